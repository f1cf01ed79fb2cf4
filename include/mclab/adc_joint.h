/* Estimates converter mismatch and the channel together, from training symbols (Ponnuru sec. V).
 *
 * It alternates a least-squares fit of the channel's taps with a fit of each lane. A gain or skew
 * common to all lanes cannot be told from the channel, so both come out with a mean of zero. */
#ifndef MCLAB_ADC_JOINT_H
#define MCLAB_ADC_JOINT_H

#include <mclab/adc.h>
#include <mclab/ofdm.h>

MCLAB_BEGIN_DECLS

/* Solving for the taps takes time that grows as their number cubed. */
enum { MCLAB_JOINT_MAX_TAPS = 1025, MCLAB_JOINT_MAX_SYMBOLS = 256 };

/* Fills n carriers with the library's training symbol: QPSK of unit energy, from PRBS-23. */
MCLAB_API void mclab_training_symbol(size_t n, mclab_cf32 *carriers);

typedef struct mclab_adc_joint mclab_adc_joint;

/* Skew is sought within +-0.25 samples and gain within +-0.75. */
typedef struct {
    size_t lanes;
    mclab_ofdm_layout layout;
    const mclab_cf32
        *training;     /* the active carriers of the repeated symbol; NULL for the library's */
    size_t n_symbols;  /* enough for four samples a lane */
    size_t n_taps;     /* of the channel; 0 for prefix + 1 */
    size_t iterations; /* 0 to 1000; with 0 it estimates the channel alone */
    double tolerance;  /* stops early when no gain or skew moves this much; 0 for never */
    /* 0 to 0.9999: the weight that the mismatch of earlier packets keeps. With 0 each packet stands
     * alone; with 0.9 the estimate follows a drift over about ten packets. */
    double memory;
} mclab_adc_joint_config;

typedef struct {
    mclab_adc adc;
    const mclab_cf32 *channel;  /* fft_size taps, circular; these two hold until the next call */
    const mclab_cf32 *response; /* by FFT bin */
    double residual;            /* the power that the fit leaves, over the signal's */
    size_t iterations;
} mclab_adc_joint_result;

/* Makes an estimator, and copies the training symbol. Returns NULL, with the reason in `error`, if
 * a setting is out of range or the training has no energy. */
MCLAB_API mclab_adc_joint *mclab_adc_joint_create(const mclab_adc_joint_config *config,
                                                  mclab_error *error);

/* Frees the estimator. NULL is allowed. */
MCLAB_API void mclab_adc_joint_destroy(mclab_adc_joint *self);

/* Reads n_symbols symbols with their prefixes; the first sample is number `position` of the stream.
 * Fills `result`: gain as a fraction, skew in samples, offset in the signal's units.
 * Returns false, and keeps what it knew, if they hold no signal or are not finite. */
MCLAB_API bool mclab_adc_joint_estimate(mclab_adc_joint *self, const mclab_cf32 *samples,
                                        uint64_t position, mclab_adc_joint_result *result);

MCLAB_END_DECLS
#endif
