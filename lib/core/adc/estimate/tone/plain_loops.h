/* The loops of loops.h, but for the product and the dot. A sum is kept as partial sums, since the
 * compiler may not reorder one by itself. */
#ifndef MCLAB_ADC_ESTIMATE_TONE_PLAIN_LOOPS_H
#define MCLAB_ADC_ESTIMATE_TONE_PLAIN_LOOPS_H

#include "adc/estimate/tone/loops.h"
#include "base/object.h"

#include <math.h>
#include <string.h>

enum { WAYS = 8 };

static inline double total_of(const double *parts, size_t n)
{
    double sum[WAYS] = {0};
    for (size_t i = 0; i < n; i += WAYS)
        for (size_t way = 0; way < WAYS; way++)
            sum[way] += parts[i + way];
    return ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
}

static inline void plain_multiples(tone_row *table, size_t last)
{
    for (size_t m = 2; m <= last; m++)
        for (size_t i = 0; i < TONE_SPAN; i++) {
            const double c = table[2 * m - 3][i], s = table[2 * m - 2][i];
            table[2 * m - 1][i] = c * table[1][i] - s * table[2][i];
            table[2 * m][i] = c * table[2][i] + s * table[1][i];
        }
}

static inline double plain_add_samples(tone_row *restrict rows, size_t width,
                                       const float *restrict record, size_t n, float low,
                                       float high)
{
    tone_row squares = {0};
    for (size_t first = 0; first < n; first += width, rows++) {
        const size_t count = mclab_min(width, n - first);
        for (size_t i = 0; i < count; i++)
            (*rows)[i] += record[first + i];
        for (size_t i = 0; i < count && (isfinite(low) || isfinite(high)); i++)
            (*rows)[i] *= (record[first + i] > low) & (record[first + i] < high);
        for (size_t i = count; i < width; i++)
            (*rows)[i] = 0;
        for (size_t i = 0; i < count; i++)
            squares[i] += (*rows)[i] * (*rows)[i];
    }
    return total_of(squares, TONE_SPAN);
}

static inline double plain_sum(const float *record, size_t n)
{
    tone_row sums = {0};
    for (size_t first = 0; first < n; first += TONE_SPAN)
        for (size_t i = 0, count = mclab_min(TONE_SPAN, n - first); i < count; i++)
            sums[i] += record[first + i];
    return total_of(sums, TONE_SPAN);
}

/* The highest of sign * record that is below `limit`. */
static inline float highest_below(const float *record, size_t n, float sign, float limit)
{
    float tops[TONE_SPAN], top = -INFINITY;
    for (size_t i = 0; i < TONE_SPAN; i++)
        tops[i] = -INFINITY;
    for (size_t first = 0; first < n; first += TONE_SPAN)
        for (size_t i = 0, count = mclab_min(TONE_SPAN, n - first); i < count; i++) {
            const float value = sign * record[first + i], old = tops[i];
            tops[i] = ((value < limit) & (value > old)) ? value : old;
        }
    for (size_t i = 0; i < TONE_SPAN; i++)
        top = tops[i] > top ? tops[i] : top;
    return top;
}

static inline tone_top plain_top(const float *record, size_t n, float sign)
{
    const float first = highest_below(record, n, sign, INFINITY),
                second = highest_below(record, n, sign, first);
    uint32_t at_first = 0, at_second = 0;
    for (size_t i = 0; i < n; i++) {
        at_first += sign * record[i] == first;
        at_second += sign * record[i] == second;
    }
    return (tone_top){{first, second}, {at_first, at_second}};
}

static inline double plain_taper(const float *restrict record, size_t n, float mean, float scale,
                                 const float *restrict window, float *restrict out)
{
    tone_row squares = {0};
    for (size_t first = 0; first < n; first += TONE_SPAN)
        for (size_t i = 0, count = mclab_min(TONE_SPAN, n - first); i < count; i++) {
            const float value = (record[first + i] - mean) * scale;
            squares[i] += value * value;
            out[first + i] = value * window[first + i];
        }
    return total_of(squares, TONE_SPAN);
}

/* The even samples' transform is the part that is conjugate-symmetric, and the odd ones' the rest.
 */
static inline void plain_powers(const mclab_cf32 *restrict packed, const mclab_cf32 *restrict turns,
                                size_t n, mclab_cf32 *restrict mirrored, float *restrict out)
{
    for (size_t k = 0; k < n; k++) {
        uint64_t pair; /* moved as one, or the reversal would not be vectorized */
        memcpy(&pair, packed + n - k, sizeof pair);
        memcpy(mirrored + k, &pair, sizeof pair);
    }
    for (size_t k = 0; k < n; k++) {
        const mclab_cf32 a = packed[k], b = mirrored[k], turn = turns[k];
        const float odd_re = a.im + b.im, odd_im = b.re - a.re;
        const float re = a.re + b.re + odd_re * turn.re - odd_im * turn.im;
        const float im = a.im - b.im + odd_re * turn.im + odd_im * turn.re;
        out[k] = 0.25F * (re * re + im * im);
    }
}

/* The table of one path, given its product and its dot. */
#define TONE_LOOPS(add_product, dot)                                                             \
    {                                                                                            \
        add_product, dot, plain_multiples, plain_add_samples, plain_sum, plain_top, plain_taper, \
            plain_powers                                                                         \
    }

#endif
