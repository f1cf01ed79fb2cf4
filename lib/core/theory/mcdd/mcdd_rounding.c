/* Salhany ch. 4. The errors change the signal, the interference and the noise together, so the
 * moments are those of the decision variable over its own noise, averaged over Sobol points. */
#include "base/object.h"
#include "mcdd/chain.h"
#include "mcdd/shaper.h"
#include "theory/mcdd/interference.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_qrng.h>
#include <gsl/gsl_randist.h>
#include <mclab/random.h>

enum { SOBOL_POINTS = 256, MAX_ERRORS = 40 }; /* GSL's Sobol points have 40 dimensions */

struct mclab_mcdd_rounding {
    mclab_mcdd_config config;
    bool random_timing;
    size_t wanted, n_errors;
    mclab_carrier carriers[MCLAB_MCDD_STUDY_MAX_CARRIERS];
    float taps[MCLAB_HALFBAND_MAX_TAPS];
    double step;
    double origin;                 /* the signal without errors */
    long double series[N_MOMENTS]; /* moments about it over k!, or zeros until they are needed */
};

/* Each of `places` is from 0 to 1. */
static mclab_mcdd_analysis *with_errors(const mclab_mcdd_rounding *self, const double *places,
                                        mclab_error *error)
{
    mclab_mcdd_config config = self->config;
    float taps[MCLAB_HALFBAND_MAX_TAPS] = {0};
    const size_t center = config.filter.n_taps / 2;
    for (size_t i = 0; i < self->n_errors; i++) {
        const size_t away = i ? 2 * i - 1 : 0;
        taps[center - away] = taps[center + away] =
            (float)(self->taps[center + away] + (places[i] - 0.5) * self->step);
    }
    config.filter.taps = taps;
    return mclab_mcdd_analysis_create(&config, self->random_timing, error);
}

static bool build(mclab_mcdd_rounding *self, const mclab_mcdd_config *config, mclab_error *error)
{
    if (config->structure != MCLAB_MULTISTAGE || !config->filter.bits)
        return mclab_fail(error, "assumes the multistage structure, and a number of bits");
    self->config = *config;
    self->config.filter.bits = 0;
    if (!mclab_chain_check_study(config, error) ||
        !mclab_check_range("bits", config->filter.bits, 2, 24, error) ||
        !(self->config.filter.n_taps =
              mclab_halfband_design(&self->config.filter, 0.5, self->taps, error)))
        return false;
    self->n_errors = (self->config.filter.n_taps + 5) / 4;
    if (self->n_errors > MAX_ERRORS)
        return mclab_fail(error, "assumes at most %d non-zero taps", 2 * MAX_ERRORS - 1);
    double energy = 0;
    for (size_t i = 0; i < self->config.filter.n_taps; i++)
        energy += self->taps[i] * self->taps[i];
    self->step = ldexp(sqrt(energy), -(int)config->filter.bits);
    for (size_t k = 0; k < config->uplink.n_carriers; k++)
        self->carriers[k] = carrier_of(&config->uplink, k);
    self->wanted = config->selected[0];
    self->config.uplink.carriers = self->carriers;
    self->config.selected = &self->wanted;
    self->config.filter.taps = self->taps;
    mclab_mcdd_analysis *plain = mclab_mcdd_analysis_create(&self->config, false, error);
    if (!plain)
        return false;
    size_t n_rails;
    self->origin = mclab_mcdd_rails(plain, &n_rails)->signal;
    mclab_mcdd_analysis_destroy(plain);
    return true;
}

mclab_mcdd_rounding *mclab_mcdd_rounding_create(const mclab_mcdd_config *config, bool random_timing,
                                                mclab_error *error)
{
    mclab_mcdd_rounding *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, config, error)) {
        self->random_timing = random_timing;
        return self;
    }
    mclab_free(self);
    return NULL;
}

void mclab_mcdd_rounding_destroy(mclab_mcdd_rounding *self)
{
    mclab_free(self);
}

mclab_mcdd_analysis *mclab_mcdd_rounding_draw(const mclab_mcdd_rounding *self, uint64_t seed,
                                              uint64_t draw, mclab_error *error)
{
    const mclab_random random = mclab_random_stream(seed, MCLAB_RANDOM_ROUNDING, draw);
    uint32_t words[MAX_ERRORS];
    double places[MAX_ERRORS];
    mclab_random_words(&random, 0, MAX_ERRORS, words);
    for (size_t i = 0; i < MAX_ERRORS; i++)
        places[i] = words[i] * 0x1p-32;
    return with_errors(self, places, error);
}

/* Multiplies by the series of exp(linear t + square t^2). */
static void times_exponential(long double series[N_MOMENTS], long double linear, long double square)
{
    long double factor[N_MOMENTS] = {1, linear};
    for (size_t k = 2; k < N_MOMENTS; k++)
        factor[k] = (linear * factor[k - 1] + 2 * square * factor[k - 2]) / (long double)k;
    mclab_series_multiply(series, factor);
}

static void add_moments(const mclab_mcdd_analysis *analysis, double origin,
                        long double sums[N_MOMENTS])
{
    size_t n_rails;
    const interference *rails = mclab_mcdd_rails(analysis, &n_rails);
    for (size_t i = 0; i < n_rails; i++) {
        long double series[N_MOMENTS], power = 1;
        for (size_t k = 0; k < N_MOMENTS; k++, power *= rails[i].scale)
            series[k] = rails[i].series[k] * power;
        times_exponential(series, rails[i].signal - origin, 0);
        for (size_t k = 0; k < N_MOMENTS; k++)
            sums[k] += series[k];
    }
}

static bool find_moments(mclab_mcdd_rounding *self, mclab_error *error)
{
    gsl_qrng *sobol = gsl_qrng_alloc(gsl_qrng_sobol, (unsigned)self->n_errors);
    if (!sobol) {
        mclab_set_out_of_memory(error);
        return false;
    }
    long double sums[N_MOMENTS] = {0};
    double corner[MAX_ERRORS] = {0}, places[MAX_ERRORS];
    bool good = true;
    for (size_t point = 0; good && point < SOBOL_POINTS; point++) {
        for (size_t i = 0; i < MAX_ERRORS; i++)
            places[i] = corner[i] + 0.5 / SOBOL_POINTS;
        mclab_mcdd_analysis *analysis = with_errors(self, places, error);
        good = analysis != NULL;
        if (good)
            add_moments(analysis, self->origin, sums);
        mclab_mcdd_analysis_destroy(analysis);
        gsl_qrng_get(sobol, corner);
    }
    gsl_qrng_free(sobol);
    for (size_t k = 0; good && k < N_MOMENTS; k++)
        self->series[k] = sums[k] / sums[0];
    return good;
}

bool mclab_mcdd_gram_charlier(mclab_mcdd_rounding *self, double ebn0_db, mclab_mcdd_result *result,
                              mclab_error *error)
{
    if (!mclab_check_range("Eb/N0", ebn0_db, -100, 300, error) ||
        (self->series[0] == 0 && !find_moments(self, error)))
        return false;
    /* Dividing out the Gaussian of the same mean and variance leaves the series' coefficients. */
    long double series[N_MOMENTS];
    for (size_t k = 0; k < N_MOMENTS; k++)
        series[k] = self->series[k];
    const long double mean = series[1], variance = 2 * series[2] - mean * mean,
                      deviation = sqrtl(variance + pow(10, -ebn0_db / 10));
    times_exponential(series, -mean, -variance / 2);

    const double t = (double)((self->origin + mean) / deviation);
    long double sum = gsl_cdf_ugaussian_Q(t), hermite = t, before = 1,
                weight = gsl_ran_ugaussian_pdf(t) / (deviation * deviation), sizes[N_MOMENTS] = {0};
    *result = (mclab_mcdd_result){.ber = (double)sum, .series_error = 1, .terms = 2};
    for (size_t k = 3; k < N_MOMENTS; k++) {
        const long double next = t * hermite - (long double)(k - 2) * before;
        before = hermite;
        hermite = next;
        weight /= -deviation;
        sum += weight * series[k] * hermite;
        sizes[k] = fabsl(weight * series[k] * hermite);
        /* One term can be small by chance. */
        const double last =
            k < 6 ? 1 : (double)(sizes[k] + sizes[k - 1] + sizes[k - 2] + sizes[k - 3]);
        if (last < result->series_error && sum > 0 && sum < 1)
            *result = (mclab_mcdd_result){.ber = (double)sum, .series_error = last, .terms = k};
    }
    result->at_limit = result->series_error > 0.01 * result->ber;
    return true;
}
