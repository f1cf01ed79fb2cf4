#include "link/table.h"
#include "theory/common/link_model.h"

#include <mclab/awgn.h>

struct mclab_predictor {
    link_model model;
    predictor_method *method;
    double *by_carrier;
};

/* What each family of methods models, by the names of the table's entries. Mismatch ahead of the
 * equalizer is no mismatch. */
#define STILL_LINK PLAIN_LINK "multipath fading mismatch zf "
static const char mismatch_models[] = STILL_LINK;
static const char analytic_models[] = STILL_LINK "amplifier doppler cfo";

/* The methods in stages/ need no formula. An entry may join `exact` if it is linear in the rails of
 * its input, apart from a constant, and the same in every frame. It may join `sa-link` if that is
 * so, or if it comes before the noise. */
#define LINEAR_LINK STILL_LINK "truncation cfo tx_iq rx_iq leakage dc clock timing "
static const char exact_models[] = LINEAR_LINK;
static const char sampled_models[] =
    LINEAR_LINK "amplifier memory oversample doppler tone linewidth phase_noise";

static const char *models_of(mclab_prediction kind)
{
    switch (kind) {
    case MCLAB_PREDICT_EXACT:
        return exact_models;
    case MCLAB_PREDICT_SA_LINK:
        return sampled_models;
    default:
        return kind < MCLAB_PREDICT_ANALYTIC ? mismatch_models : analytic_models;
    }
}

/* Formulas come first, for their double precision and their speed. Fading alone is the simplest
 * case of the analytic model, and there that is exact. */
static method_maker *choose_exact(const link_model *model, const mclab_link_config *config,
                                  mclab_error *error)
{
    mclab_error why;
    const bool has_formula = mclab_check_modelled(config, model->settings, mismatch_models, &why) &&
                             mclab_check_by_bin(config, &why);
    if (model->scattered == 0)
        return has_formula ? mclab_make_summed_mismatch : mclab_make_probed;
    if (has_formula && !model->has_mismatch)
        return mclab_make_analytic;
    if (has_formula)
        mclab_set_error(error, "assumes a channel that does not fade, when there is mismatch");
    else
        mclab_set_error(error, "%s, when the channel fades", why.message);
    return NULL;
}

static method_maker *choose_maker(const link_model *model, const mclab_link_config *config,
                                  mclab_prediction kind, mclab_error *error)
{
    if (kind == MCLAB_PREDICT_EXACT)
        return choose_exact(model, config, error);
    if (kind == MCLAB_PREDICT_SA_LINK)
        return mclab_make_sampled_link;
    if (!mclab_check_by_bin(config, error))
        return NULL;
    if (kind == MCLAB_PREDICT_GAUSSIAN)
        return mclab_make_summed_mismatch;
    if (kind < MCLAB_PREDICT_ANALYTIC)
        return mclab_make_sampled_mismatch;
    if (!model->has_mismatch)
        return mclab_make_analytic;
    mclab_set_error(error, "assumes no converter mismatch");
    return NULL;
}

static bool init(mclab_predictor *self, const mclab_link_config *config,
                 const mclab_settings *settings, mclab_prediction kind, mclab_error *error)
{
    self->model.settings = settings;
    if (!mclab_check_range("method", kind, 0, MCLAB_PREDICT_SA_LINK, error) ||
        !mclab_check_modelled(config, settings, models_of(kind), error) ||
        !mclab_model_init(&self->model, config, error))
        return false;
    method_maker *make = choose_maker(&self->model, config, kind, error);
    return make && make(&self->model, config, kind, &self->method, error) &&
           (self->by_carrier = mclab_alloc(self->model.n_active, sizeof *self->by_carrier, error));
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
    mclab_predictor *self = mclab_alloc_object(sizeof *self, error);
    if (self && init(self, config, settings, method, error))
        return self;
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

const char *mclab_predictor_warning(const mclab_predictor *self)
{
    return self->method->warning;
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
    if (!find_sigma(self, false, ebn0_db, &sigma, error) ||
        !self->method->by_carrier(self->method, sigma, values, error))
        return false;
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
    if (!self->method->conditional)
        return mclab_fail(error, "only sa-mc and sa-is give a conditional BER");
    *ber = self->method->conditional(self->method, sigma, labels, channel);
    return true;
}
