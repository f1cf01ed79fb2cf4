#include "base/object.h"
#include "base/quadrature.h"
#include "theory/common/gray_thresholds.h"

#include <mclab/awgn.h>
#include <mclab/ideal_ber.h>

typedef struct {
    const gray_terms *terms;
    double snr, rice_k;
} fading_link;

/* Craig's form of Q turns its mean into the moment generating function of the power. */
static double craig_integrand(double angle, void *context)
{
    const fading_link *link = context;
    const double k = link->rice_k, base = 2 * (1 + k) * pow(sin(angle), 2);
    double sum = 0;
    for (size_t i = 0; i < link->terms->n; i++) {
        const double snr = link->terms->factors[i] * link->snr;
        sum += link->terms->weights[i] * base / (base + snr) * exp(-k * snr / (base + snr));
    }
    return sum / M_PI;
}

bool mclab_ideal_ber(const mclab_qam *qam, double rice_k, const double *ebn0_db, size_t n,
                     double *ber, mclab_error *error)
{
    gray_terms terms = {0};
    quadrature *workspace = mclab_quadrature_create(error);
    bool ok = workspace && mclab_check_range("rice_k", rice_k, 0, INFINITY, error) &&
              mclab_gray_terms_init(&terms, qam, error);
    for (size_t i = 0; ok && i < n; i++) {
        double sigma;
        ok = mclab_noise_sigma(&(mclab_noise_level){ebn0_db[i], mclab_qam_bits(qam), 1}, &sigma,
                               error);
        if (!ok)
            break;
        fading_link link = {&terms, 0.5 / (sigma * sigma), rice_k};
        ber[i] = isinf(rice_k)
                     ? mclab_gray_ber(&terms, link.snr)
                     : mclab_integrate(workspace, craig_integrand, &link, 0, M_PI_2, 1e-12);
        ok = mclab_quadrature_check_ber(workspace, &ber[i], 1, error);
    }
    mclab_gray_terms_release(&terms);
    mclab_quadrature_destroy(workspace);
    return ok;
}
