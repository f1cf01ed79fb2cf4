/* Complex arithmetic on samples, without the checks for infinities that slow C's own. */
#ifndef MCLAB_ANALYSIS_ARITHMETIC_H
#define MCLAB_ANALYSIS_ARITHMETIC_H

#include "base/numbers.h"
#include "base/object.h"

#include <volk/volk.h>

static inline mclab_cf32 plus(mclab_cf32 a, mclab_cf32 b)
{
    return (mclab_cf32){a.re + b.re, a.im + b.im};
}

static inline mclab_cf32 minus(mclab_cf32 a, mclab_cf32 b)
{
    return (mclab_cf32){a.re - b.re, a.im - b.im};
}

static inline mclab_cf32 times(mclab_cf32 a, mclab_cf32 b)
{
    return (mclab_cf32){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline mclab_cf32 conjugate(mclab_cf32 a)
{
    return (mclab_cf32){a.re, -a.im};
}

static inline mclab_cf32 scaled(mclab_cf32 a, float factor)
{
    return (mclab_cf32){a.re * factor, a.im * factor};
}

static inline float power_of(mclab_cf32 a)
{
    return a.re * a.re + a.im * a.im;
}

/* a / b, or 0 where b is 0. */
static inline mclab_cf32 over(mclab_cf32 a, mclab_cf32 b)
{
    const float power = power_of(b);
    return scaled(times(a, conjugate(b)), power > 1e-30F ? 1 / power : 0);
}

static inline double ratio(double a, double b)
{
    return b > 0 ? a / b : 0;
}

/* The sum of a conj(b). */
static inline double complex inner(const mclab_cf32 *a, const mclab_cf32 *b, size_t n)
{
    lv_32fc_t sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, (const lv_32fc_t *)a, (const lv_32fc_t *)b,
                                         (unsigned)n);
    return sum;
}

static inline double energy_of(const mclab_cf32 *a, size_t n)
{
    return creal(inner(a, a, n));
}

/* out += factor a */
static inline void add_multiple(double complex factor, const mclab_cf32 *a, size_t n,
                                mclab_cf32 *out)
{
    const mclab_cf32 f = to_cf32(factor);
    for (size_t i = 0; i < n; i++)
        out[i] = plus(out[i], times(a[i], f));
}

static inline void clear(mclab_cf32 *a, size_t n)
{
    memset(a, 0, n * sizeof *a);
}

static inline void copy(const mclab_cf32 *from, size_t n, mclab_cf32 *to)
{
    memcpy(to, from, n * sizeof *to);
}

/* out[i] = first exp(j 2 pi cycles i) */
static inline void fill_turning(double complex first, double cycles, size_t n, mclab_cf32 *out)
{
    const double step_re = cos(2 * M_PI * cycles), step_im = sin(2 * M_PI * cycles);
    double re = creal(first), im = cimag(first);
    for (size_t i = 0; i < n; i++) {
        out[i] = (mclab_cf32){(float)re, (float)im};
        const double next = re * step_re - im * step_im;
        im = re * step_im + im * step_re;
        re = next;
    }
}

/* By FFT bin: a phase in radians at DC, and a delay in samples. */
static inline void fill_delay(double phase, double delay, size_t size, mclab_cf32 *out)
{
    const size_t half = (size + 1) / 2;
    const double step = -delay / (double)size, cycles = phase / (2 * M_PI);
    fill_turning(phasor(cycles), step, half, out);
    fill_turning(phasor(cycles - step * (double)(size - half)), step, size - half, out + half);
}

static inline size_t bin_of(int carrier, size_t size)
{
    return (size_t)(carrier < 0 ? carrier + (int)size : carrier);
}

#endif
