/* Salhany sec. 3.3: Beaulieu's Fourier series. Lengths are in deviations of the noise. */
#include "theory/mcdd/interference.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* Bounds the time. It is reached only when signal and interference span 700 deviations of the
 * noise, and the bound on the truncation then says what was lost. */
enum { MAX_HARMONIC = 4001 };

/* Q(9) is 1e-19, which puts the truncations below the rounding of a sum that cancels against 1/2.
 */
static const double reach = 9, rounding = 1e-15;

/* The product of cosines. Small terms go through the series of log cos, which keeps their product
 * accurate: below a square of 1e-3 its fifth term is under 3e-18. */
static long double case_function(const double *terms, size_t n, double frequency)
{
    long double product = 1;
    double logarithm = 0;
    for (size_t i = 0; i < n; i++) {
        const double x = terms[i] * frequency, square = x * x;
        if (square < 1e-3)
            logarithm -=
                square * (0.5 + square * (1.0 / 12 + square * (1.0 / 45 + square * 17 / 2520)));
        else
            product *= cos(x);
    }
    return product * (1 + (long double)expm1(logarithm));
}

static long double characteristic_function(const interference *self, double frequency)
{
    long double product = 1;
    for (size_t q = 0; q < self->n_interferers; q++) {
        const interferer *one = self->interferers + q;
        long double sum = 0;
        for (size_t c = 0; c < one->n_cases; c++)
            sum += case_function(one->terms + c * one->length, one->length, frequency);
        product *= sum / (long double)one->n_cases;
    }
    return product;
}

void mclab_interference_fse(const interference *self, double sigma, mclab_mcdd_result *result)
{
    const long double pi = acosl(-1);
    const double signal = self->signal / sigma,
                 period = 2 * (fabs(signal) + self->peak / sigma + reach),
                 omega = 2 * M_PI / period;
    const size_t last = (size_t)fmin(MAX_HARMONIC, ceil(reach / omega)) | 1;
    long double sum = 0, curvature = 0;
    for (size_t m = 1; m <= last; m += 2) {
        const long double frequency = (long double)m * omega,
                          term = expl(-frequency * frequency / 2) * sinl(frequency * signal) *
                                 characteristic_function(self, (double)(frequency / sigma));
        sum += term / (long double)m;
        curvature += term * (long double)m;
    }
    *result = (mclab_mcdd_result){
        .ber = fmax(rounding, (double)(0.5L - 2 / pi * sum)),
        .series_error = fmin(1, sqrt(2 * M_PI) * period / (M_PI * M_PI * (double)last) *
                                    gsl_cdf_ugaussian_Q(omega * (double)last)),
        .symbols_error = fmin(1, omega * omega / M_PI * self->dropped / (sigma * sigma) *
                                     fabs((double)curvature)),
        .period_error = gsl_cdf_ugaussian_Q(reach),
        .terms = (last + 1) / 2};
    result->at_limit = rounding + result->series_error + result->symbols_error > 0.01 * result->ber;
}
