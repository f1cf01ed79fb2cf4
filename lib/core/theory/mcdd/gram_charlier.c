#include "theory/mcdd/gram_charlier.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

/* Multiplies by the series of exp(linear t + square t^2). */
static void times_exponential(moment_series *series, long double linear, long double square)
{
    long double factor[N_MOMENTS] = {1, linear};
    for (size_t k = 2; k < N_MOMENTS; k++)
        factor[k] = (linear * factor[k - 1] + 2 * square * factor[k - 2]) / (long double)k;
    mclab_series_multiply(series->of, factor);
}

void mclab_add_series(moment_series *sum, const moment_series *more)
{
    for (size_t k = 0; k < N_MOMENTS; k++)
        sum->of[k] += more->of[k];
}

void mclab_add_moments(moment_series *sum, const mclab_mcdd_analysis *analysis, double origin)
{
    size_t n_rails;
    const interference *rails = mclab_mcdd_rails(analysis, &n_rails);
    for (size_t i = 0; i < n_rails; i++) {
        moment_series one;
        long double power = 1;
        for (size_t k = 0; k < N_MOMENTS; k++, power *= rails[i].scale)
            one.of[k] = rails[i].series[k] * power;
        times_exponential(&one, rails[i].signal - origin, 0);
        mclab_add_series(sum, &one);
    }
}

typedef struct {
    long double mean, variance;
    moment_series central;
} centered;

static centered center(const moment_series *sum)
{
    centered made = {.mean = sum->of[1] / sum->of[0]};
    for (size_t k = 0; k < N_MOMENTS; k++)
        made.central.of[k] = sum->of[k] / sum->of[0];
    times_exponential(&made.central, -made.mean, 0);
    made.variance = 2 * made.central.of[2];
    return made;
}

/* Term k of the mean of Q((mean + x) / deviation), if x has this series. */
static void tail_terms(const moment_series *series, long double mean, long double deviation,
                       long double terms[N_MOMENTS])
{
    const double t = (double)(mean / deviation);
    long double hermite = 1, before = 0, weight = gsl_ran_ugaussian_pdf(t);
    terms[0] = gsl_cdf_ugaussian_Q(t);
    for (size_t k = 1; k < N_MOMENTS; k++) {
        weight /= -deviation;
        terms[k] = weight * series->of[k] * hermite;
        const long double next = t * hermite - (long double)(k - 1) * before;
        before = hermite;
        hermite = next;
    }
}

void mclab_gram_charlier_sum(const moment_series *moments, size_t n_moments, double origin,
                             double sigma, mclab_mcdd_result *result)
{
    /* Dividing out the Gaussian of the same mean and variance leaves the series' coefficients. */
    centered x = center(moments);
    times_exponential(&x.central, 0, -x.variance / 2);
    long double terms[N_MOMENTS];
    tail_terms(&x.central, origin + x.mean, sqrtl(x.variance + sigma * sigma), terms);
    long double sum = terms[0];
    *result = (mclab_mcdd_result){.ber = (double)sum, .series_error = 1, .terms = 2};
    for (size_t k = 3; k < n_moments; k++) {
        sum += terms[k];
        double last = k < 6; /* of four terms, since one can be small by chance */
        for (size_t i = k - 3; k >= 6 && i <= k; i++)
            last += (double)fabsl(terms[i]);
        if (last < result->series_error && sum > 0 && sum < 1)
            *result = (mclab_mcdd_result){.ber = (double)sum, .series_error = last, .terms = k};
    }
    result->at_limit = result->series_error > 0.01 * result->ber;
}

double mclab_correlation(const moment_series *a, const moment_series *b, const moment_series *sum)
{
    const long double first = center(a).variance, second = center(b).variance;
    if (!(first > 0 && second > 0))
        return 0;
    return (double)((center(sum).variance - first - second) / (2 * sqrtl(first * second)));
}

/* Entry n is the series of E[H_n(u) exp(t x)], where u is x standardized and H_n is Hermite's
 * polynomial (4-28). Multiplying by x differentiates a series. */
static void hermite_weighted(const centered *x, moment_series weighted[JOINT_ORDERS + 1])
{
    const long double deviation = sqrtl(fmaxl(x->variance, 1e-60L));
    weighted[0] = x->central;
    for (size_t n = 1; n <= JOINT_ORDERS; n++) {
        weighted[n] = (moment_series){0};
        for (size_t k = 0; k + n < N_MOMENTS; k++)
            weighted[n].of[k] = (long double)(k + 1) * weighted[n - 1].of[k + 1] / deviation -
                                (n > 1 ? (long double)(n - 1) * weighted[n - 2].of[k] : 0);
    }
}

moment_series mclab_joint_moments(const moment_series *a, const moment_series *b,
                                  double correlation)
{
    const centered x = center(a), y = center(b);
    moment_series of_x[JOINT_ORDERS + 1], of_y[JOINT_ORDERS + 1], sum = {0};
    hermite_weighted(&x, of_x);
    hermite_weighted(&y, of_y);
    long double coefficient = 1; /* (4-26) */
    for (size_t n = 0; n <= JOINT_ORDERS; n++, coefficient *= correlation / (long double)n) {
        mclab_series_multiply(of_x[n].of, of_y[n].of);
        for (size_t k = 0; k < N_MOMENTS; k++)
            sum.of[k] += coefficient * of_x[n].of[k];
    }
    times_exponential(&sum, x.mean + y.mean, 0);
    return sum;
}

/* The form of (4-71) to (4-73) bounds Taylor's series of Q about the mean: what remains before an
 * even term k is at most moment k over k!, times the largest derivative k within the variable's
 * range, which Cramer's inequality limits. The distance from that series to `ber` is then added. */
double mclab_truncation_bound(const moment_series *moments, double origin, double least,
                              double sigma, double ber)
{
    const centered x = center(moments);
    const double eye = fmax(0, least) / sigma;
    long double terms[N_MOMENTS], sum = 0, bound = 1;
    tail_terms(&x.central, origin + x.mean, sigma, terms);
    for (size_t k = 2; k < N_MOMENTS; k += 2) {
        sum += terms[k - 2] + terms[k - 1];
        const long double remainder = x.central.of[k] / powl(sigma, (long double)k) * CRAMER *
                                      sqrt(tgamma((double)k) / (2 * M_PI)) * exp(-eye * eye / 4);
        bound = fminl(bound, fabsl(remainder) + fabsl(sum - ber));
    }
    return (double)bound;
}
