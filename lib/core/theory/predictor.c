#include "link/table.h"
#include "theory/common/link_model.h"

#include <mclab/awgn.h>

struct mclab_predictor {
    link_model model;
    predictor_method *method;
    double *by_carrier;
};

/* What each family of methods models. Mismatch ahead of the equalizer is no mismatch. */
#define STILL_LINK PLAIN_LINK "multipath fading mismatch zf "
static const char mismatch_models[] = STILL_LINK;
static const char analytic_models[] = STILL_LINK "amplifier doppler cfo";

static bool make_method(mclab_predictor *self, const mclab_link_config *config,
                        mclab_prediction kind, mclab_error *error)
{
    const bool of_mismatch = kind < MCLAB_PREDICT_ANALYTIC;
    if (!of_mismatch && self->model.has_mismatch)
        return mclab_fail(error, "assumes no converter mismatch");
    method_maker *make = kind <= MCLAB_PREDICT_GAUSSIAN ? mclab_make_summed_mismatch
                         : of_mismatch                  ? mclab_make_sampled_mismatch
                                                        : mclab_make_analytic;
    /* Fading alone is the simplest case of the analytic model, and there that is exact. */
    if (kind == MCLAB_PREDICT_EXACT && self->model.scattered > 0) {
        if (self->model.has_mismatch)
            return mclab_fail(error,
                              "assumes a channel that does not fade, when there is mismatch");
        make = mclab_make_analytic;
    }
    return make(&self->model, config, kind, &self->method, error);
}

mclab_predictor *mclab_predictor_create(const mclab_link_config *config, mclab_prediction method,
                                        mclab_error *error)
{
    return mclab_predictor_create_with(config, NULL, method, error);
}

mclab_predictor *mclab_predictor_create_with(const mclab_link_config *config,
                                             const mclab_settings *settings,
                                             mclab_prediction method, mclab_error *error)
{
    const char *models = method < MCLAB_PREDICT_ANALYTIC ? mismatch_models : analytic_models;
    mclab_predictor *self = mclab_alloc_object(sizeof *self, error);
    if (self)
        self->model.settings = settings;
    if (self && mclab_check_range("method", method, 0, MCLAB_PREDICT_ANALYTIC_INDEPENDENT, error) &&
        mclab_check_modelled(config, settings, models, error) &&
        mclab_model_init(&self->model, config, error) && make_method(self, config, method, error)) {
        self->by_carrier = mclab_alloc(self->model.n_active, sizeof *self->by_carrier, error);
        if (self->by_carrier)
            return self;
    }
    mclab_predictor_destroy(self);
    return NULL;
}

void mclab_predictor_destroy(mclab_predictor *self)
{
    if (!self)
        return;
    if (self->method)
        self->method->release(self->method);
    mclab_model_release(&self->model);
    mclab_free(self->method);
    mclab_free(self->by_carrier);
    mclab_free(self);
}

size_t mclab_predictor_carriers(const mclab_predictor *self)
{
    return self->model.n_active;
}

static bool find_sigma(const mclab_predictor *self, bool sampled, double ebn0_db, double *sigma,
                       mclab_error *error)
{
    if (sampled != (self->method->run != NULL))
        return mclab_fail(error, "this method is %ssampled", sampled ? "not " : "");
    return mclab_noise_sigma(&(mclab_noise_level){ebn0_db, mclab_qam_bits(&self->model.qam), 1},
                             sigma, error);
}

bool mclab_predictor_ber(mclab_predictor *self, double ebn0_db, double *ber, double *by_carrier,
                         mclab_error *error)
{
    double sigma, *values = by_carrier ? by_carrier : self->by_carrier;
    if (!find_sigma(self, false, ebn0_db, &sigma, error))
        return false;
    self->method->by_carrier(self->method, sigma, values);
    long double sum = 0;
    for (size_t i = 0; i < self->model.n_active; i++)
        sum += values[i];
    *ber = (double)(sum / (long double)self->model.n_active);
    return true;
}

bool mclab_predictor_sample(mclab_predictor *self, double ebn0_db, uint64_t first, uint64_t n,
                            mclab_run_sums *sums, mclab_error *error)
{
    double sigma;
    if (!find_sigma(self, true, ebn0_db, &sigma, error))
        return false;
    for (uint64_t i = 0; i < n; i++) {
        const double ber = self->method->run(self->method, sigma, first + i);
        *sums = (mclab_run_sums){sums->runs + 1, sums->sum + ber, sums->squares + ber * ber};
    }
    return true;
}

bool mclab_predictor_conditional(mclab_predictor *self, double ebn0_db, const uint16_t *labels,
                                 const mclab_cf32 *channel, double *ber, mclab_error *error)
{
    double sigma;
    if (!find_sigma(self, true, ebn0_db, &sigma, error))
        return false;
    *ber = self->method->conditional(self->method, sigma, labels, channel);
    return true;
}
