/* Rugini's model. Given a carrier's own gain, the interference splits into a part that fades with
 * it and a part that does not, and both are taken as Gaussian. Doppler adds only to the second. */
#include "base/fft.h"
#include "base/numbers.h"
#include "channel/amplifier_paths.h"
#include "channel/jakes.h"
#include "theory/fading/distortion.h"
#include "theory/fading/faded_ber.h"

/* When the carriers differ, the sums have N^2 terms: 3e8 at this size, which takes seconds. */
enum { MAX_UNEVEN_SIZE = 16384 };

typedef struct {
    predictor_method method;
    const link_model *model;
    bool by_series;
    gray_terms terms;
    quadrature *workspace;
    double symbol_energy;
    faded_carrier *carriers; /* without the noise */
    size_t n_carriers;       /* 1 if all are alike */
} analytic;

/* By bin, or by the distance between two bins. */
typedef struct {
    double *sent, *distortion; /* powers */
    double *offset_leak;       /* |m|^2 of eq. 14 */
    double *doppler_leak;      /* the share of the scattered power */
    double linear;             /* |A_0|^2 */
} spectra;

static void leak_of_offset(double *leak, size_t size, double cfo)
{
    for (size_t d = 0; d < size; d++)
        leak[d] = cfo == 0 ? d == 0
                           : pow(sin(M_PI * cfo) /
                                     ((double)size * sin(M_PI * ((double)d + cfo) / (double)size)),
                                 2);
}

/* The transform of J0 under a triangle. J0 - 1 is used, so that single precision holds a small
 * leak. */
static bool leak_of_doppler(double *leak, const mclab_superblock *block, mclab_error *error)
{
    const size_t size = block->fft_size;
    mclab_fft fft = {0};
    const bool ok =
        mclab_superblock_check(block, error) && mclab_fft_init(&fft, size, FFTW_FORWARD, error);
    if (ok) {
        for (size_t lag = 1; lag < size; lag++)
            fft.in[lag].re =
                (float)(2 * (double)(size - lag) * mclab_decorrelation(block, (double)lag) /
                        pow((double)size, 2));
        mclab_fft_run(&fft);
        for (size_t d = 0; d < size; d++)
            leak[d] = fmax(0, (d == 0) + (double)fft.out[d].re);
    }
    mclab_fft_release(&fft);
    return ok;
}

static bool find_spectra(analytic *self, const mclab_link_config *config, mclab_prediction kind,
                         spectra *found, mclab_error *error)
{
    const link_model *model = self->model;
    const double load = (double)model->n_active / (double)model->size;
    mclab_amplifier amplifier = {.gain_re = 1};
    if (config->amplifier) {
        mclab_amplifier_config wanted = *config->amplifier;
        wanted.input_power = load;
        if (!mclab_amplifier_init(&amplifier, &wanted, error))
            return false;
    }
    found->linear = pow(amplifier.gain_re, 2) + pow(amplifier.gain_im, 2);
    self->symbol_energy = mclab_amplifier_output_power(&amplifier);
    for (size_t bin = 0; bin < model->size; bin++)
        found->distortion[bin] = amplifier.distortion * load;
    if (config->amplifier && kind == MCLAB_PREDICT_ANALYTIC_FULL &&
        !mclab_distortion_spectrum(model, &amplifier, self->workspace, found->distortion, error))
        return false;
    for (size_t bin = 0; bin < model->size; bin++)
        found->sent[bin] = found->distortion[bin] + (model->active[bin] ? found->linear : 0);
    leak_of_offset(found->offset_leak, model->size, config->cfo);
    return leak_of_doppler(found->doppler_leak,
                           &(mclab_superblock){config->doppler, model->size, model->prefix, 1},
                           error);
}

/* Another bin's gain is its mean, plus its regression on this one's scatter, plus an independent
 * rest. */
static faded_carrier describe(const link_model *model, const spectra *of, size_t bin,
                              bool independent, bool leaks)
{
    const double scattered = model->scattered * of->doppler_leak[0];
    const double complex los = model->mean[bin], turn = los != 0 ? los / cabs(los) : 1;
    faded_carrier carrier = {of->linear * of->offset_leak[0],
                             cabs(los),
                             scattered,
                             of->distortion[bin] * of->offset_leak[0],
                             0,
                             0,
                             0};
    for (size_t d = 1; leaks && d < model->size; d++) {
        const size_t other = bin + d < model->size ? bin + d : bin + d - model->size;
        const double power = of->sent[other] * of->offset_leak[d];
        const double complex regression =
            independent || scattered == 0 ? 0 : model->correlation[d] / model->scattered;
        carrier.alpha += power * squared_magnitude(regression);
        carrier.rho += power * regression * conj(model->mean[other]);
        carrier.rest += power * (squared_magnitude(model->mean[other]) +
                                 scattered * fmax(0, 1 - squared_magnitude(regression))) +
                        of->sent[other] * of->doppler_leak[d] * model->scattered;
    }
    carrier.rho *= turn;
    return carrier;
}

static bool near(double a, double b, double tolerance)
{
    return fabs(a - b) <= tolerance * fabs(a);
}

/* Quadrature is slow, and carriers away from the edges hardly differ. In fading the BER follows
 * these powers about in proportion, so 1e-4 keeps four digits of a model that is good to two. */
static bool nearly_alike(const faded_carrier *a, const faded_carrier *b)
{
    return a->scattered > 0 && near(a->los, b->los, 1e-12) && near(a->own, b->own, 1e-4) &&
           near(a->alpha, b->alpha, 1e-4) && near(a->rest, b->rest, 1e-4) &&
           cabs(a->rho - b->rho) <= 1e-4 * cabs(a->rho);
}

static bool by_carrier(predictor_method *method, double sigma, double *ber, mclab_error *error)
{
    const analytic *self = (analytic *)method;
    for (size_t i = 0, last = 0; i < self->model->n_active; i++) {
        if (i > 0 &&
            (i >= self->n_carriers || nearly_alike(&self->carriers[last], &self->carriers[i]))) {
            ber[i] = ber[last];
            continue;
        }
        faded_carrier carrier = self->carriers[last = i];
        carrier.rest += 2 * sigma * sigma * self->symbol_energy;
        ber[i] = (self->by_series ? mclab_faded_ber_by_series
                                  : mclab_faded_ber)(&carrier, &self->terms, self->workspace);
    }
    return mclab_quadrature_check_ber(self->workspace, ber, self->model->n_active, error);
}

static void release(predictor_method *method)
{
    analytic *self = (analytic *)method;
    mclab_gray_terms_release(&self->terms);
    mclab_quadrature_destroy(self->workspace);
    mclab_free(self->carriers);
}

static bool check_channel(const link_model *model, const mclab_link_config *config,
                          mclab_prediction kind, bool *alike, mclab_error *error)
{
    size_t lines = 0;
    for (size_t p = 0; p < config->profile.n_paths; p++) {
        const mclab_path *path = &config->profile.paths[p];
        lines += path->los_power > 0;
        if (config->doppler > 0 &&
            (path->spectrum != MCLAB_SPECTRUM_JAKES || path->los_doppler != 0))
            return mclab_fail(error,
                              "assumes Jakes's spectrum on every path, and a still line of sight");
    }
    if (kind == MCLAB_PREDICT_ANALYTIC_SERIES && (lines > 0 || model->scattered == 0))
        return mclab_fail(error, "assumes Rayleigh fading");
    *alike = model->n_active == model->size && lines <= 1 && config->n_taps <= 1;
    return *alike || (config->cfo == 0 && config->doppler == 0) || model->size <= MAX_UNEVEN_SIZE ||
           mclab_fail(error, "assumes an FFT of at most %d, unless all carriers are alike",
                      MAX_UNEVEN_SIZE);
}

bool mclab_make_analytic(const link_model *model, const mclab_link_config *config,
                         mclab_prediction kind, predictor_method **method, mclab_error *error)
{
    bool alike;
    if (!mclab_check_range("cfo", config->cfo, -0.95, 0.95, error) ||
        !check_channel(model, config, kind, &alike, error))
        return false;
    analytic *self =
        new_method(sizeof *self, (predictor_method){.release = release, .by_carrier = by_carrier},
                   method, error);
    if (!self)
        return false;
    const size_t size = model->size;
    self->model = model;
    self->by_series = kind == MCLAB_PREDICT_ANALYTIC_SERIES;
    self->n_carriers = alike ? 1 : model->n_active;
    self->workspace = mclab_quadrature_create(error);
    self->carriers = mclab_alloc(self->n_carriers, sizeof *self->carriers, error);
    double *arrays = mclab_alloc(4 * size, sizeof *arrays, error);
    bool ok = self->workspace && self->carriers && arrays &&
              mclab_gray_terms_init(&self->terms, &model->qam, error);
    if (ok) {
        spectra found = {arrays, arrays + size, arrays + 2 * size, arrays + 3 * size, 1};
        ok = find_spectra(self, config, kind, &found, error);
        for (size_t i = 0; ok && i < self->n_carriers; i++)
            self->carriers[i] =
                describe(model, &found, model->bins[i], kind == MCLAB_PREDICT_ANALYTIC_INDEPENDENT,
                         config->cfo != 0 || config->doppler != 0);
    }
    mclab_free(arrays);
    return ok;
}
