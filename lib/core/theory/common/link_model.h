/* A link as the predictors see it: by FFT bin. */
#ifndef MCLAB_THEORY_COMMON_LINK_MODEL_H
#define MCLAB_THEORY_COMMON_LINK_MODEL_H

#include "base/object.h"

#include <complex.h>
#include <mclab/predictor.h>
#include <mclab/qam.h>

typedef struct {
    const mclab_settings *settings; /* valid only while a method is made */
    mclab_qam qam;
    size_t size, prefix, n_active;
    size_t *bins;  /* of the active carriers */
    bool *active;  /* by bin */
    mclab_adc adc; /* one faultless lane if the receiver meets no mismatch */
    bool has_mismatch;

    /* The channel is its mean plus a Gaussian part of power `scattered`. */
    double complex *mean;        /* by bin: a fixed channel, or the line of sight */
    double complex *correlation; /* [d] is E[H[k + d] conj H[k]] of the Gaussian part */
    double scattered;
} link_model;

/* Refuses a link whose channel and equalizer do not act on each bin alone, as the formulas need. */
bool mclab_check_by_bin(const mclab_link_config *config, mclab_error *error);

/* Release a zeroed or failed one too. */
bool mclab_model_init(link_model *self, const mclab_link_config *config, mclab_error *error);
void mclab_model_release(link_model *self);

/* Every method's state starts with this. sigma is the noise's deviation on each rail. */
typedef struct predictor_method predictor_method;
struct predictor_method {
    void (*release)(predictor_method *self);
    const char *warning; /* as from mclab_link_warning() */

    /* A method has either this, or `run` if it is sampled. `conditional` is Huynh's alone. */
    bool (*by_carrier)(predictor_method *self, double sigma, double *ber, mclab_error *error);
    double (*run)(predictor_method *self, double sigma, uint64_t number);
    double (*conditional)(predictor_method *self, double sigma, const uint16_t *labels,
                          const mclab_cf32 *channel);
};

/* Keeps the pointer to the model. On failure, *method is still released if it is set. */
typedef bool method_maker(const link_model *model, const mclab_link_config *config,
                          mclab_prediction kind, predictor_method **method, mclab_error *error);
method_maker mclab_make_summed_mismatch, mclab_make_sampled_mismatch, mclab_make_analytic,
    mclab_make_probed, mclab_make_sampled_link;

static inline void *new_method(size_t size, predictor_method functions, predictor_method **method,
                               mclab_error *error)
{
    *method = mclab_alloc(1, size, error);
    if (*method)
        **method = functions;
    return *method;
}

#endif
