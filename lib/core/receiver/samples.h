/* Samples as C's own complex type, which has the layout of mclab_cf32. */
#ifndef MCLAB_RECEIVER_SAMPLES_H
#define MCLAB_RECEIVER_SAMPLES_H

#include "base/numbers.h"
#include "base/object.h"

typedef float complex sample;

static inline mclab_cf32 *as_cf32(sample *values)
{
    return (mclab_cf32 *)values;
}

static inline const sample *as_samples(const mclab_cf32 *values)
{
    return (const sample *)values;
}

/* a conj(b), without the operator's care for infinities, which keeps loops from being vectorized.
 */
static inline sample times_conjugate(sample a, sample b)
{
    const union {
        float rails[2];
        sample whole;
    } product = {{crealf(a) * crealf(b) + cimagf(a) * cimagf(b),
                  cimagf(a) * crealf(b) - crealf(a) * cimagf(b)}};
    return product.whole;
}

static inline sample times(sample a, sample b)
{
    return times_conjugate(a, conjf(b));
}

/* out[i] = from[places[i]], from the first to the last. */
static inline void gather(const sample *from, const uint32_t *places, size_t n, sample *out)
{
    for (size_t i = 0; i < n; i++)
        memmove(out + i, from + places[i], sizeof *out); /* one move, and not one for each rail */
}

/* The sum of a[i] conj(b[i]). */
static inline double complex correlation(const sample *a, const sample *b, size_t n)
{
    double re = 0, im = 0;
    for (size_t i = 0; i < n; i++) {
        re += (double)crealf(a[i]) * crealf(b[i]) + (double)cimagf(a[i]) * cimagf(b[i]);
        im += (double)cimagf(a[i]) * crealf(b[i]) - (double)crealf(a[i]) * cimagf(b[i]);
    }
    return re + im * I;
}

static inline double energy_of(const sample *values, size_t n)
{
    return creal(correlation(values, values, n));
}

/* A ratio of powers in dB. Zero gives -300, so that a plot can show it, and NaN stays. */
static inline double ratio_db(double ratio)
{
    return ratio < 1e-30 ? -300 : 10 * log10(ratio);
}

#endif
