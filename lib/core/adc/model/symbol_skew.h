/* Samples one OFDM symbol at skewed instants, exactly.
 *
 * x(n + skew) is summed as a Taylor series, until the next term is below single precision. Each
 * derivative costs one inverse FFT, whatever the number of lanes; 10% skew needs six. */
#ifndef MCLAB_ADC_MODEL_SYMBOL_SKEW_H
#define MCLAB_ADC_MODEL_SYMBOL_SKEW_H

#include "base/fft.h"

#include <mclab/adc.h>

typedef struct {
    size_t size, prefix, width, n_terms;
    mclab_fft forward, inverse;
    float *omega;       /* by bin */
    mclab_cf32 *skews;  /* (I, Q) by sample, for a symbol that starts on any lane */
    mclab_cf32 *weight; /* skew^k / k! by sample */
    mclab_cf32 *sum;
} symbol_skew;

/* Release a zeroed or failed one too. */
bool mclab_symbol_skew_init(symbol_skew *self, size_t fft_size, size_t prefix, size_t width,
                            mclab_error *error);
void mclab_symbol_skew_release(symbol_skew *self);
void mclab_symbol_skew_set(symbol_skew *self, const mclab_adc *adc);

/* Works in place on prefix + fft_size samples. A sample of the prefix changes by as much as its
 * twin in the FFT window would on that lane. */
void mclab_symbol_skew_apply(symbol_skew *self, size_t first_lane, float *symbol);

#endif
