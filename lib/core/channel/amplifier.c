#include "base/numbers.h"
#include "base/object.h"
#include "base/quadrature.h"
#include "channel/amplifier_paths.h"

static const double lowest_backoff = -30, highest_backoff = 60;

double complex mclab_amplifier_gain(const mclab_amplifier *self, double u)
{
    if (self->model == MCLAB_AMPLIFIER_SALEH)
        return cexp(SALEH_ALPHA * u / (1 + SALEH_BETA * u) * I) / (1 + u);
    const double clipped = 1 / sqrt(fmax(u, 1)), p = self->smoothness;
    return self->model == MCLAB_AMPLIFIER_CLIPPER
               ? clipped
               : clipped * pow(1 + pow(fmin(u, 1 / u), p), -0.5 / p);
}

void mclab_amplify_generic(const mclab_amplifier *self, const mclab_cf32 *in, size_t n,
                           mclab_cf32 *out)
{
    for (size_t i = 0; i < n; i++) {
        const double complex x = from_cf32(in[i]);
        out[i] = to_cf32(from_cf32(self->scale) * x *
                         mclab_amplifier_gain(self, squared_magnitude(x) / self->saturation_power));
    }
}

void mclab_amplifier_process(const mclab_amplifier *self, const mclab_cf32 *in, size_t n,
                             mclab_cf32 *out)
{
    PICK_PATH(self->path, mclab_amplify)(self, in, n, out);
}

double mclab_amplifier_output_power(const mclab_amplifier *self)
{
    return pow(self->gain_re, 2) + pow(self->gain_im, 2) + self->distortion;
}

double mclab_integrate_over_power(quadrature *workspace, integrand *f, void *context,
                                  double backoff, double tolerance)
{
    const double knee = fmin(backoff, 60);
    return mclab_integrate(workspace, f, context, 0, knee, tolerance) +
           mclab_integrate(workspace, f, context, knee, knee + 60, tolerance);
}

typedef enum { REAL_PART, IMAGINARY_PART, DISTORTION } quantity;

typedef struct {
    const mclab_amplifier *amplifier;
    double backoff;
    quantity wanted;
} average;

/* t is the input power over its mean, and is exponential. */
static double weighted(double t, void *context)
{
    const average *of = context;
    const double complex gain = mclab_amplifier_gain(of->amplifier, t / of->backoff);
    const double value =
        of->wanted == REAL_PART ? creal(gain)
        : of->wanted == IMAGINARY_PART
            ? cimag(gain)
            : squared_magnitude(gain - of->amplifier->gain_re - of->amplifier->gain_im * I);
    return t * exp(-t) * value;
}

static void characterize(mclab_amplifier *self, double ibo_db, quadrature *workspace)
{
    const double backoff = pow(10, ibo_db / 10);
    double *results[] = {&self->gain_re, &self->gain_im, &self->distortion};
    for (quantity wanted = REAL_PART; wanted <= DISTORTION; wanted++) {
        average of = {self, backoff, wanted};
        *results[wanted] = mclab_integrate_over_power(workspace, weighted, &of, backoff, 1e-11);
    }
    const double peak = self->model == MCLAB_AMPLIFIER_SALEH ? backoff / 4 : backoff;
    self->ibo_db = ibo_db;
    self->obo_db = 10 * log10(peak / mclab_amplifier_output_power(self));
}

/* Saleh's output falls again past saturation, so the search comes down from the linear side. */
static bool reach_output_backoff(mclab_amplifier *self, double obo_db, quadrature *workspace,
                                 mclab_error *error)
{
    double low = fmin(obo_db + 7, highest_backoff + 7), least = INFINITY;
    do {
        if (low <= lowest_backoff)
            return mclab_fail(error, "this amplifier's output back-off cannot be below %.2f dB",
                              least);
        low -= 1;
        characterize(self, low, workspace);
        least = fmin(least, self->obo_db);
    } while (self->obo_db > obo_db);
    double high = low + 1;
    for (int step = 0; step < 34; step++) {
        characterize(self, (low + high) / 2, workspace);
        *(self->obo_db > obo_db ? &high : &low) = self->ibo_db;
    }
    return true;
}

bool mclab_amplifier_init(mclab_amplifier *self, const mclab_amplifier_config *config,
                          mclab_error *error)
{
    if (!mclab_check_range("model", config->model, 0, MCLAB_AMPLIFIER_SALEH, error) ||
        !mclab_check_range("backoff_db", config->backoff_db, lowest_backoff, highest_backoff,
                           error) ||
        !mclab_check_range("input_power", config->input_power, 1e-24, 1e24, error) ||
        (config->model == MCLAB_AMPLIFIER_RAPP &&
         !mclab_check_range("smoothness", config->smoothness, 0.5, 100, error)) ||
        !mclab_simd_check_environment(error))
        return false;
    quadrature *workspace = mclab_quadrature_create(error);
    if (!workspace)
        return false;
    mclab_amplifier made = {
        .model = config->model, .smoothness = config->smoothness, .path = mclab_simd_current()};
    bool ok = true;
    if (config->at_output)
        ok = reach_output_backoff(&made, config->backoff_db, workspace, error);
    else
        characterize(&made, config->backoff_db, workspace);
    ok = ok && mclab_quadrature_check(workspace, 1e-8, error);
    mclab_quadrature_destroy(workspace);
    made.scale = to_cf32(config->normalize ? 1 / (made.gain_re + made.gain_im * I) : 1);
    made.saturation_power = config->input_power * pow(10, made.ibo_db / 10);
    if (ok)
        *self = made;
    return ok;
}
