/* phi is a sum of independent exponentials, one for each tap and each eigenvalue of the symbols'
 * covariance. Its density is the inverse Laplace transform of a product, taken along two rays from
 * the saddle point. Eq. 42 is the sum of that product's residues, and fails where two poles meet.
 */
#include "base/numbers.h"
#include "base/object.h"
#include "base/quadrature.h"
#include "channel/jakes.h"
#include "channel/profile.h"

typedef struct {
    double *means; /* of the exponentials */
    size_t n;
    double phi, saddle;
} mixture;

static double moment_at(const mixture *of, double s, int order)
{
    double sum = 0;
    for (size_t i = 0; i < of->n; i++)
        sum += pow(of->means[i] / (1 + of->means[i] * s), order);
    return sum;
}

/* The ray leans 18 degrees to the left of the vertical: enough for exp(s phi) to decay along it,
 * while it stays far from the poles on the negative axis. */
static double along_ray(double t, void *context)
{
    const mixture *of = context;
    const double complex direction = phasor(0.3), s = of->saddle + t * direction;
    double complex exponent = s * of->phi;
    for (size_t i = 0; i < of->n; i++)
        exponent -= clog(1 + of->means[i] * s);
    return cimag(cexp(exponent) * direction) / M_PI;
}

static double density_at(mixture *of, quadrature *workspace)
{
    double largest = 0;
    for (size_t i = 0; i < of->n; i++)
        largest = fmax(largest, of->means[i]);
    if (!(of->phi > 0) || isinf(of->phi))
        return of->phi == 0 && of->n == 1 ? 1 / largest : 0;
    double low = -1 / largest, high = (double)of->n / of->phi;
    for (int step = 0; step < 60; step++) {
        of->saddle = (low + high) / 2;
        *(moment_at(of, of->saddle, 1) > of->phi ? &low : &high) = of->saddle;
    }
    /* Twelve widths of the peak, and then until exp(s phi) has fallen by 120 sin 18 = 37 nepers. */
    const double reach = 12 / sqrt(moment_at(of, of->saddle, 2)) + 120 / of->phi;
    return fmax(0, mclab_integrate(workspace, along_ray, of, 0, reach, 1e-10));
}

/* Paths on the same sample make one tap. */
static void list_means(mixture *of, const mclab_profile *profile, const double *eigenvalues,
                       size_t n_symbols)
{
    double scattered = 0;
    for (size_t p = 0; p < profile->n_paths; p++)
        scattered += profile->paths[p].power;
    for (size_t p = 0; p < profile->n_paths; p++) {
        const double power = mclab_tap_power(profile, p) / scattered;
        for (size_t k = 0; k < n_symbols; k++)
            if (power * eigenvalues[k] > 1e-12)
                of->means[of->n++] = power * eigenvalues[k] / (double)n_symbols;
    }
}

bool mclab_phi_density(const mclab_superblock *block, const mclab_profile *profile,
                       const double *phi, size_t n, double *density, mclab_error *error)
{
    if (!mclab_superblock_check(block, error) || !mclab_profile_check(profile, error))
        return false;
    double *eigenvalues =
        mclab_alloc((1 + profile->n_paths) * block->n_symbols, sizeof *eigenvalues, error);
    quadrature *workspace = mclab_quadrature_create(error);
    bool ok =
        eigenvalues && workspace && mclab_symbol_covariance(block, false, eigenvalues, NULL, error);
    if (ok) {
        mixture of = {.means = eigenvalues + block->n_symbols};
        list_means(&of, profile, eigenvalues, block->n_symbols);
        ok = of.n > 0 || mclab_fail(error, "the paths have no scattered power");
        for (size_t i = 0; ok && i < n; i++) {
            of.phi = phi[i];
            density[i] = density_at(&of, workspace);
            ok = mclab_quadrature_check(workspace, 1e-6 * density[i] + 1e-12, error);
        }
    }
    mclab_quadrature_destroy(workspace);
    mclab_free(eigenvalues);
    return ok;
}
