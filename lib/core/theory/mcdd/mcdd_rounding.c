/* Salhany ch. 4. The errors change the signal, the interference and the noise together, so the
 * moments are those of the decision variable over its own noise, averaged over Sobol points. */
#include "base/object.h"
#include "mcdd/chain.h"
#include "theory/mcdd/gram_charlier.h"
#include "theory/mcdd/variants.h"

#include <gsl/gsl_qrng.h>
#include <mclab/random.h>

enum { MAX_ERRORS = 40 }; /* GSL's Sobol points have so many dimensions */

/* Sobol's sequence starts on the corner where every error is greatest, which would outweigh all
 * other points at a low BER. So its binary digits are flipped at random, which makes each point
 * uniform and keeps the points evenly spread. Several copies, flipped differently, show the error.
 * Their length doubles, from level to level, until that error is small. */
enum { COPIES = 8, FIRST_LENGTH = 32, LEVELS = 7 };
static const double wanted_error = 0.02, tolerated_error = 0.05; /* deviations, over the BER */

/* Sums over the first points of each copy. */
typedef struct {
    moment_series sums[LEVELS][COPIES];
    size_t n_levels; /* that have been found */
} sampled_moments;

struct mclab_mcdd_rounding {
    mclab_mcdd_config config;
    chain_pulses pulses;
    bool random_timing;
    size_t wanted, n_errors;
    mclab_carrier carriers[MCLAB_MCDD_STUDY_MAX_CARRIERS];
    float taps[MCLAB_HALFBAND_MAX_TAPS];
    double step;
    double origin;            /* the signal without errors */
    moment_series plain;      /* of the decision variable without errors, about the origin */
    sampled_moments whole;    /* the same with errors */
    sampled_moments change;   /* of the difference: the thesis's quantization noise */
    double least;             /* the plain variable's lowest value */
    double peak, change_peak; /* (3-44) and (4-63); the latter is 0 until it is needed */
};

/* Each of `places` is from 0 to 1. Analyzes the chain, or only the change that the errors make. */
static mclab_mcdd_analysis *with_errors(const mclab_mcdd_rounding *self, const double *places,
                                        bool change, mclab_error *error)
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
    return mclab_mcdd_variant(&self->pulses, &config, change ? &self->config : NULL,
                              self->random_timing, error);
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
    if (!mclab_pulses_init(&self->pulses, &self->config, error))
        return false;
    mclab_mcdd_analysis *plain =
        mclab_mcdd_variant(&self->pulses, &self->config, NULL, self->random_timing, error);
    if (!plain)
        return false;
    size_t n_rails;
    const interference *rails = mclab_mcdd_rails(plain, &n_rails);
    self->origin = self->least = rails->signal;
    for (size_t i = 0; i < n_rails; i++) {
        self->peak = fmax(self->peak, rails[i].peak);
        self->least = fmin(self->least, rails[i].signal - rails[i].peak);
    }
    mclab_add_moments(&self->plain, plain, self->origin);
    mclab_mcdd_analysis_destroy(plain);
    return true;
}

mclab_mcdd_rounding *mclab_mcdd_rounding_create(const mclab_mcdd_config *config, bool random_timing,
                                                mclab_error *error)
{
    mclab_mcdd_rounding *self = mclab_alloc_object(sizeof *self, error);
    if (!self)
        return NULL;
    self->random_timing = random_timing;
    if (build(self, config, error))
        return self;
    mclab_mcdd_rounding_destroy(self);
    return NULL;
}

void mclab_mcdd_rounding_destroy(mclab_mcdd_rounding *self)
{
    if (self)
        mclab_pulses_release(&self->pulses);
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
    return with_errors(self, places, false, error);
}

/* Adds the analysis at one of Sobol's points to each copy's sum. */
static bool add_point(const mclab_mcdd_rounding *self, const double *point, bool change,
                      moment_series sums[COPIES], mclab_error *error)
{
    for (size_t copy = 0; copy < COPIES; copy++) {
        /* These streams lie far past those of any draw. */
        const mclab_random random =
            mclab_random_stream(0, MCLAB_RANDOM_ROUNDING, UINT32_MAX - copy);
        uint32_t flips[MAX_ERRORS];
        double places[MAX_ERRORS] = {0};
        mclab_random_words(&random, 0, MAX_ERRORS, flips);
        for (size_t i = 0; i < self->n_errors; i++)
            places[i] = ((uint32_t)(point[i] * 0x1p32) ^ flips[i]) * 0x1p-32;
        mclab_mcdd_analysis *analysis = with_errors(self, places, change, error);
        if (!analysis)
            return false;
        mclab_add_moments(sums + copy, analysis, change ? 0 : self->origin);
        mclab_mcdd_analysis_destroy(analysis);
    }
    return true;
}

/* The levels must be asked for in order. */
static bool find_level(mclab_mcdd_rounding *self, size_t level, bool change, mclab_error *error)
{
    sampled_moments *moments = change ? &self->change : &self->whole;
    if (level < moments->n_levels)
        return true;
    gsl_qrng *sobol = gsl_qrng_alloc(gsl_qrng_sobol, (unsigned)self->n_errors);
    if (!sobol) {
        mclab_set_out_of_memory(error);
        return false;
    }
    for (size_t copy = 0; copy < COPIES; copy++)
        moments->sums[level][copy] = level ? moments->sums[level - 1][copy] : (moment_series){0};
    const size_t length = (size_t)FIRST_LENGTH << level;
    double point[MAX_ERRORS] = {0}; /* GSL leaves out the first */
    bool good = true;
    for (size_t i = 0; good && i < length; i++, gsl_qrng_get(sobol, point))
        good = (level && i < length / 2) ||
               add_point(self, point, change, moments->sums[level], error);
    gsl_qrng_free(sobol);
    moments->n_levels += good;
    return good;
}

/* (4-63), to first order in the errors: the sum of the most that each tap's error can do. */
static bool find_change_peak(mclab_mcdd_rounding *self, mclab_error *error)
{
    double sum = 0;
    for (size_t tap = 0; tap < self->n_errors; tap++) {
        double places[MAX_ERRORS], most = 0;
        for (int end = 0; end < 2; end++) {
            for (size_t i = 0; i < MAX_ERRORS; i++)
                places[i] = i == tap ? end : 0.5;
            mclab_mcdd_analysis *change = with_errors(self, places, true, error);
            if (!change)
                return false;
            size_t n_rails;
            const interference *rails = mclab_mcdd_rails(change, &n_rails);
            for (size_t i = 0; i < n_rails; i++)
                most = fmax(most, fabs(rails[i].signal) + rails[i].peak);
            mclab_mcdd_analysis_destroy(change);
        }
        sum += most;
    }
    self->change_peak = sum;
    return true;
}

/* The sum of a level's copies, without one unless that is COPIES. */
static moment_series pooled(const sampled_moments *moments, size_t level, size_t without)
{
    moment_series sum = {0};
    for (size_t copy = 0; copy < COPIES; copy++)
        if (copy != without)
            mclab_add_series(&sum, &moments->sums[level][copy]);
    return sum;
}

/* Sums the series on those copies. Returns the correlation if it is `joint`, else 0. */
static double sum_series(const mclab_mcdd_rounding *self, bool joint, size_t level, size_t without,
                         double sigma, mclab_mcdd_result *result)
{
    moment_series moments = pooled(&self->whole, level, without);
    double correlation = 0;
    if (joint) {
        const moment_series change = pooled(&self->change, level, without);
        correlation = mclab_correlation(&self->plain, &change, &moments);
        moments = mclab_joint_moments(&self->plain, &change, correlation);
    }
    mclab_gram_charlier_sum(&moments, joint ? N_MOMENTS - JOINT_ORDERS : N_MOMENTS, self->origin,
                            sigma, result);
    return correlation;
}

/* The deviation of the BER, by the jackknife over the copies. */
static double sampling_error(const mclab_mcdd_rounding *self, bool joint, size_t level,
                             double sigma, double ber)
{
    double squares = 0;
    for (size_t copy = 0; copy < COPIES; copy++) {
        mclab_mcdd_result without;
        sum_series(self, joint, level, copy, sigma, &without);
        squares += pow(without.ber - ber, 2);
    }
    return sqrt(squares * (COPIES - 1) / COPIES);
}

bool mclab_mcdd_rounding_series(mclab_mcdd_rounding *self, bool joint, double ebn0_db,
                                mclab_mcdd_result *result, mclab_mcdd_rounding_bounds *bounds,
                                mclab_error *error)
{
    if (!mclab_check_range("Eb/N0", ebn0_db, -100, 300, error) ||
        (self->change_peak == 0 && !find_change_peak(self, error)))
        return false;
    const double sigma = pow(10, -ebn0_db / 20);
    size_t level = 0;
    for (;; level++) {
        if (!find_level(self, level, false, error) ||
            (joint && !find_level(self, level, true, error)))
            return false;
        bounds->correlation = sum_series(self, joint, level, COPIES, sigma, result);
        bounds->sampling_error = sampling_error(self, joint, level, sigma, result->ber);
        /* More points do not help a series that does not converge. */
        if (bounds->sampling_error <= fmax(wanted_error * result->ber, result->series_error) ||
            level + 1 == LEVELS)
            break;
    }
    result->at_limit |= bounds->sampling_error > tolerated_error * result->ber;
    mclab_mcdd_result direct;
    sum_series(self, false, level, COPIES, sigma, &direct);
    result->at_limit |= fabs(result->ber - direct.ber) > tolerated_error * direct.ber;
    const moment_series whole = pooled(&self->whole, level, COPIES);
    bounds->truncation_bound = mclab_truncation_bound(
        &whole, self->origin, self->least - self->change_peak, sigma, result->ber);
    bounds->interference_peak = self->peak / self->origin;
    bounds->rounding_peak = self->change_peak / self->origin;
    return true;
}

bool mclab_mcdd_gram_charlier(mclab_mcdd_rounding *self, double ebn0_db, mclab_mcdd_result *result,
                              mclab_error *error)
{
    mclab_mcdd_rounding_bounds unused;
    return mclab_mcdd_rounding_series(self, false, ebn0_db, result, &unused, error);
}
