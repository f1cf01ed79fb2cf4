/* For an input with autocorrelation r, the distortion's is the sum over k >= 1 of c[k] r |r|^2k,
 * where c[k] = |E[t g(t) L_k^1(t)]|^2 / (k + 1) and t is the input's power. */
#include "theory/fading/distortion.h"
#include "base/fft.h"
#include "base/numbers.h"
#include "channel/amplifier_paths.h"

#include <gsl/gsl_sf_laguerre.h>

enum { ORDERS = 40 }; /* the higher ones are nearly white, and are taken as white */

typedef struct {
    const mclab_amplifier *amplifier;
    double backoff;
    int order;
    bool imaginary;
} projection;

static double projected(double t, void *context)
{
    const projection *of = context;
    const double complex gain = mclab_amplifier_gain(of->amplifier, t / of->backoff) -
                                of->amplifier->gain_re - of->amplifier->gain_im * I;
    return t * exp(-t) * gsl_sf_laguerre_n(of->order, 1, t) *
           (of->imaginary ? cimag(gain) : creal(gain));
}

static double coefficient(const mclab_amplifier *amplifier, int order, quadrature *workspace)
{
    const double backoff = pow(10, amplifier->ibo_db / 10);
    double sum = 0;
    for (int part = 0; part < 2; part++) {
        projection of = {amplifier, backoff, order, part == 1};
        sum += pow(mclab_integrate_over_power(workspace, projected, &of, backoff, 1e-7), 2);
    }
    return sum / (order + 1);
}

bool mclab_distortion_spectrum(const link_model *model, const mclab_amplifier *amplifier,
                               quadrature *workspace, double *power, mclab_error *error)
{
    mclab_fft fft = {0};
    const bool ok = mclab_fft_init(&fft, model->size, FFTW_FORWARD, error);
    if (ok) {
        double coefficients[ORDERS];
        for (int k = 0; k < ORDERS; k++)
            coefficients[k] = coefficient(amplifier, k + 1, workspace);
        for (size_t bin = 0; bin < model->size; bin++)
            fft.in[bin].re = model->active[bin] ? 1 / (float)model->n_active : 0;
        mclab_fft_run(&fft);
        for (size_t lag = 0; lag < model->size; lag++) {
            const double complex r = conj(from_cf32(fft.out[lag]));
            double sum = 0;
            for (int k = ORDERS; k-- > 0;)
                sum = (sum + coefficients[k]) * squared_magnitude(r);
            fft.in[lag] = to_cf32(lag ? sum * r : amplifier->distortion);
        }
        mclab_fft_run(&fft);
        for (size_t bin = 0; bin < model->size; bin++)
            power[bin] = fmax(0, fft.out[bin].re) * (double)model->n_active / (double)model->size;
    }
    mclab_fft_release(&fft);
    /* The integrals are amplitudes. Below 1e-12 the gain's own rounding shows. */
    return ok &&
           mclab_quadrature_check(workspace, 1e-4 * sqrt(amplifier->distortion) + 1e-12, error);
}
