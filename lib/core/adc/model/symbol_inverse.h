/* Undoes the mismatch on one FFT window by iteration, for any number of lanes.
 *
 * Gain and offset are removed directly. Skew is removed by adding, again and again, what skewing
 * the current guess would miss. That converges for skews within 1/4 (Kadec's bound). */
#ifndef MCLAB_ADC_MODEL_SYMBOL_INVERSE_H
#define MCLAB_ADC_MODEL_SYMBOL_INVERSE_H

#include "adc/model/symbol_skew.h"

#define LARGEST_INVERTIBLE_SKEW 0.25

typedef struct {
    symbol_skew skew;
    mclab_adc adc;
    mclab_cf32 *target, *trial;
} symbol_inverse;

bool mclab_symbol_inverse_suits(const mclab_adc *adc);

/* Release a zeroed or failed one too. */
bool mclab_symbol_inverse_init(symbol_inverse *self, size_t fft_size, mclab_error *error);
void mclab_symbol_inverse_release(symbol_inverse *self);
void mclab_symbol_inverse_set(symbol_inverse *self, const mclab_adc *adc);

/* in may equal out. */
void mclab_symbol_inverse_apply(symbol_inverse *self, size_t first_lane, const mclab_cf32 *in,
                                mclab_cf32 *out);

#endif
