/* An equalizer cut down to its largest coefficients (Ponnuru sec. VI-C). It sees the N bins as 2N
 * real numbers, and each output keeps `n_kept` of them. */
#ifndef MCLAB_ADC_EQUALIZE_ZF_SPARSE_H
#define MCLAB_ADC_EQUALIZE_ZF_SPARSE_H

#include "adc/equalize/zf_table.h"

typedef struct {
    uint32_t input;
    float weight;
} zf_term;

/* Each row is a bias, as the weight of its first term, and then n_kept terms. */
static inline size_t zf_sparse_terms(size_t fft_size, size_t n_kept)
{
    return 2 * fft_size * (1 + n_kept);
}

/* `table` is the whole equalizer, made with `gains`. With `optimize`, the kept weights are then
 * chosen anew for the least mean square error, given that the signal at each bin has the power
 * 1/|gain|^2. */
bool mclab_zf_truncate(const zf_shape *shape, const zf_row *table, const mclab_adc *adc,
                       size_t first_lane, const double complex *gains, size_t n_kept, bool optimize,
                       zf_term *terms, mclab_error *error);

void mclab_zf_sparse_apply(const zf_term *terms, size_t fft_size, size_t n_kept,
                           const mclab_cf32 *in, mclab_cf32 *out);

#endif
