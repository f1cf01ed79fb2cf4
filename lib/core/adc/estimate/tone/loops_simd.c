#include "adc/estimate/tone/plain_loops.h"
#include "base/vector.h"

typedef double vd __attribute__((vector_size(MCLAB_VECTOR_BYTES), aligned(sizeof(double))));

/* Eight sums at a time hide the latency of two multiply-add units, and fit any set's registers. */
enum { VD = sizeof(vd) / sizeof(double), SUMS = 8 };

static void add_product(tone_row *sums, size_t n_sums, const double *weights, size_t row_step,
                        size_t term_step, const tone_row *terms, size_t n_terms)
{
    for (size_t first = 0; first < TONE_SPAN; first += (size_t)SUMS * VD)
        for (size_t row = 0; row < n_sums; row++) {
            vd sum[SUMS], *const out = (vd *)&sums[row][first];
            UNROLLED
            for (size_t i = 0; i < SUMS; i++)
                sum[i] = out[i];
            for (size_t k = 0; k < n_terms; k++) {
                const double weight = weights[row * row_step + k * term_step];
                UNROLLED
                for (size_t i = 0; i < SUMS; i++)
                    sum[i] += weight * ((const vd *)&terms[k][first])[i];
            }
            UNROLLED
            for (size_t i = 0; i < SUMS; i++)
                out[i] = sum[i];
        }
}

static double dot(const double *a, const double *b, size_t n)
{
    vd sums = {0};
    double sum = 0;
    size_t i = 0;
    for (; i + VD <= n; i += VD)
        sums += *(const vd *)(a + i) * *(const vd *)(b + i);
    for (; i < n; i++)
        sum += a[i] * b[i];
#if MCLAB_VECTOR_BYTES == 64
    return sum + (((sums[0] + sums[4]) + (sums[1] + sums[5])) +
                  ((sums[2] + sums[6]) + (sums[3] + sums[7])));
#elif MCLAB_VECTOR_BYTES == 32
    return sum + ((sums[0] + sums[2]) + (sums[1] + sums[3]));
#else
    return sum + (sums[0] + sums[1]);
#endif
}

const tone_loops *ON_THIS_PATH(mclab_tone_loops)(void)
{
    static const tone_loops loops = TONE_LOOPS(add_product, dot);
    return &loops;
}
