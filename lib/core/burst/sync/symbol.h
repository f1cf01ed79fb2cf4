/* The loops over one symbol that the tracker runs. All arrays but `in` are padded memory, and an
 * output's padding may be overwritten. */
#ifndef MCLAB_BURST_SYNC_SYMBOL_H
#define MCLAB_BURST_SYNC_SYMBOL_H

#include "base/dispatch.h"

#include <mclab/qam.h>

/* out = (in - dc) ramp */
typedef void symbol_shift_fn(const mclab_cf32 *in, mclab_cf32 dc, const mclab_cf32 *ramp, size_t n,
                             mclab_cf32 *out);

/* out = in factors gain, turned by first + numbers step, in units of 2^-32 of a cycle. */
typedef void symbol_turn_fn(const mclab_cf32 *in, const mclab_cf32 *factors, float gain,
                            const int *numbers, uint32_t first, uint32_t step, size_t n,
                            mclab_cf32 *out);

/* Sums over points z and their decisions d. All but the last are weighted. */
typedef struct {
    float along, across; /* the parts of z conj(d) */
    float slope;         /* `across` times the carrier's number */
    float size, error;   /* |d|^2 and |z - d|^2 */
} decision_sums;

/* Compares in times *factor with the nearest points. */
typedef void symbol_compare_fn(const mclab_cf32 *in, const mclab_cf32 *factor, const mclab_qam *qam,
                               const float *weights, const int *numbers, size_t n,
                               decision_sums *sums);

/* out = in times *factor */
typedef void symbol_scale_fn(const mclab_cf32 *in, const mclab_cf32 *factor, size_t n,
                             mclab_cf32 *out);

DECLARE_PATHS(symbol_shift_fn, mclab_symbol_shift);
DECLARE_PATHS(symbol_turn_fn, mclab_symbol_turn);
DECLARE_PATHS(symbol_compare_fn, mclab_symbol_compare);
DECLARE_PATHS(symbol_scale_fn, mclab_symbol_scale);

static inline mclab_cf32 times(mclab_cf32 a, mclab_cf32 b)
{
    return (mclab_cf32){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline mclab_cf32 times_conjugate(mclab_cf32 a, mclab_cf32 b)
{
    return (mclab_cf32){a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
}

static inline float power_of(mclab_cf32 z)
{
    return z.re * z.re + z.im * z.im;
}

static inline mclab_cf32 mean_of(const mclab_cf32 *x, size_t n)
{
    mclab_cf32 sum = {0, 0};
    for (size_t i = 0; i < n; i++)
        sum = (mclab_cf32){sum.re + x[i].re, sum.im + x[i].im};
    return (mclab_cf32){sum.re / (float)n, sum.im / (float)n};
}

/* Adds one point and its decision to the sums. */
static inline void add_decision(decision_sums *sums, mclab_cf32 z, mclab_cf32 d, float weight,
                                int number)
{
    const mclab_cf32 product = times_conjugate(z, d);
    sums->along += weight * product.re;
    sums->across += weight * product.im;
    sums->slope += weight * product.im * (float)number;
    sums->size += weight * power_of(d);
    sums->error += power_of((mclab_cf32){z.re - d.re, z.im - d.im});
}

#endif
