/* Estimates converter mismatch from an ordinary signal, without training.
 *
 * A stationary signal has uncorrelated frequencies. Mismatch correlates those that lie a multiple
 * of fs/L apart, and the estimate is the mismatch whose removal leaves the least correlation. Each
 * pair is weighted by its own accuracy.
 *
 * What it cannot tell: gain and skew common to all lanes, which come out with a mean of zero; the
 * signal's own DC, which counts as offset; and a delay between all of I and all of Q when the
 * spectrum is symmetric, which is then taken as zero. Unfiltered OFDM symbols whose length shares a
 * factor with L, from a transmitter on the same clock, bias the skew; the standard error shows it.
 */
#ifndef MCLAB_ADC_BLIND_H
#define MCLAB_ADC_BLIND_H

#include <mclab/adc.h>

MCLAB_BEGIN_DECLS

typedef struct mclab_adc_blind mclab_adc_blind;

typedef enum {
    MCLAB_BLIND_GOOD,
    MCLAB_BLIND_NO_SIGNAL,
    MCLAB_BLIND_UNCERTAIN,      /* too few samples so far, or too narrow a signal */
    MCLAB_BLIND_NOT_STATIONARY, /* the signal has a pattern of its own in step with the lanes */
} mclab_blind_status;

typedef struct {
    mclab_adc adc; /* the last good estimate; no faults before the first */
    mclab_blind_status status;
    double standard_error; /* of one lane's gain or skew, whichever is larger */
} mclab_adc_blind_result;

/* Makes an estimator for a converter of 1 to 64 lanes, and a `real` or complex signal whose first
 * sample is from lane 0. `memory`, 0 to 1, is the weight that earlier samples keep at each update.
 * Returns NULL, with the reason in `error`, if a setting is out of range. */
MCLAB_API mclab_adc_blind *mclab_adc_blind_create(size_t lanes, bool real, double memory,
                                                  mclab_error *error);

/* Frees the estimator. NULL is allowed. */
MCLAB_API void mclab_adc_blind_destroy(mclab_adc_blind *self);

/* Gathers the next n samples of the stream: floats if `real`, else mclab_cf32, at any level.
 * Stretches that are not finite are left out. */
MCLAB_API void mclab_adc_blind_process(mclab_adc_blind *self, const void *in, size_t n);

/* Takes in the samples since the last update, unless they are silent or not stationary, and fills
 * `result`: gain as a fraction, skew in samples, offset in the signal's units. It needs about 550
 * new samples a lane; fewer wait for the next update. */
MCLAB_API void mclab_adc_blind_update(mclab_adc_blind *self, mclab_adc_blind_result *result);

/* The status in words, for a message. The string is static. */
MCLAB_API const char *mclab_blind_status_text(mclab_blind_status status);

MCLAB_END_DECLS
#endif
