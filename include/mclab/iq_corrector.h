/* Finds a receiver's IQ imbalance, and undoes it. An imbalance of G dB and P degrees is
 *
 *     y = g exp(-jP/2) Re x + j exp(jP/2) Im x / g,  g = 10^(G/40).
 *
 * The blind estimate needs a circular signal, E x^2 = 0: noise, QAM, OFDM, or anything that is off
 * frequency. From n independent samples it leaves an image of 1 / 2n on average.
 *
 * The estimate from training fits the imbalance, DC, a frequency offset and a short channel to a
 * known waveform. It leaves an image of 1 / (n SNR). */
#ifndef MCLAB_IQ_CORRECTOR_H
#define MCLAB_IQ_CORRECTOR_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

enum { MCLAB_IQ_MAX_TRAINING = 16384, MCLAB_IQ_MAX_TAPS = 64 };

typedef struct {
    double gain_db, phase_deg;
    double image_db; /* the image's power over the signal's */
    double offset;   /* of the frequency, in cycles per sample; NaN from a blind estimate */
} mclab_iq_estimate;

/* Estimates from n samples, which may hold DC. Refuses an image above -10 dB, since the signal is
 * then more likely real-valued than the radio that bad. */
MCLAB_API bool mclab_iq_estimate_blindly(const mclab_cf32 *in, size_t n,
                                         mclab_iq_estimate *estimate, mclab_error *error);

typedef struct {
    const mclab_cf32 *training; /* as it was sent */
    size_t n_training;
    size_t taps; /* of the channel; the training needs 4 samples for each, and at least 16 */
} mclab_iq_training;

/* Estimates from the n_training samples in which the training came. Refuses them if they do not
 * hold it, or if they cannot tell the image from the signal. */
MCLAB_API bool mclab_iq_estimate_from_training(const mclab_iq_training *training,
                                               const mclab_cf32 *in, mclab_iq_estimate *estimate,
                                               mclab_error *error);

/* Undoes an imbalance of up to 6 dB and 45 degrees in n samples. in may equal out. */
MCLAB_API bool mclab_iq_correct(double gain_db, double phase_deg, const mclab_cf32 *in, size_t n,
                                mclab_cf32 *out, mclab_error *error);

/* Estimates again and again from a stream. Any split of the input gives the same estimates. */
typedef struct mclab_iq_tracker mclab_iq_tracker;

/* Makes a tracker, which copies the training. With training, each `interval` samples start with it.
 * With NULL it is blind, and each estimate comes from the samples since the last: 4096 at first,
 * and twice as many each time, up to `interval`. That is 64 to 2^32. */
MCLAB_API mclab_iq_tracker *mclab_iq_tracker_create(const mclab_iq_training *training,
                                                    size_t interval, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_iq_tracker_destroy(mclab_iq_tracker *self);

/* Takes up to n samples, and stops after one that completes an estimate. Returns how many it took,
 * and sets *is_complete. */
MCLAB_API size_t mclab_iq_tracker_process(mclab_iq_tracker *self, const mclab_cf32 *in, size_t n,
                                          bool *is_complete);

/* Writes the estimate that has just been completed, or fails as the two functions above do. */
MCLAB_API bool mclab_iq_tracker_estimate(mclab_iq_tracker *self, mclab_iq_estimate *estimate,
                                         mclab_error *error);

MCLAB_END_DECLS
#endif
