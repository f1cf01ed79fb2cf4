#include "adc/estimate/tone/plain_loops.h"

static void add_product(tone_row *sums, size_t n_sums, const double *weights, size_t row_step,
                        size_t term_step, const tone_row *terms, size_t n_terms)
{
    for (size_t row = 0; row < n_sums; row++)
        for (size_t k = 0; k < n_terms; k++) {
            const double weight = weights[row * row_step + k * term_step];
            for (size_t i = 0; i < TONE_SPAN; i++)
                sums[row][i] += weight * terms[k][i];
        }
}

static double dot(const double *a, const double *b, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

const tone_loops *mclab_tone_loops_generic(void)
{
    static const tone_loops loops = TONE_LOOPS(add_product, dot);
    return &loops;
}
