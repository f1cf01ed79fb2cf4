#include "theory/fading/faded_ber.h"
#include "base/numbers.h"

/* Along the arc the density is a Gaussian cut at 9 deviations. The midpoint rule then has two
 * points to a deviation, which is exact to rounding. */
enum { ANGLES = 32 };

typedef struct {
    const faded_carrier *carrier;
    const gray_terms *terms;
} ring;

static double sinr_at(const faded_carrier *carrier, double complex gain)
{
    const double complex s = gain - carrier->los;
    const double power = squared_magnitude(gain);
    return carrier->useful * power /
           fmax(carrier->own * power + carrier->alpha * squared_magnitude(s) +
                    2 * creal(carrier->rho * s) + carrier->rest,
                1e-300);
}

/* The circle |g| = radius, over the arc on which the density is above exp(-40) of its peak. */
static double on_ring(double radius, void *context)
{
    const ring *at = context;
    const faded_carrier *carrier = at->carrier;
    const size_t n = carrier->los > 0 ? ANGLES : 1;
    const double reach =
        carrier->los > 0
            ? 2 * asin(fmin(1, sqrt(10 * carrier->scattered / (radius * carrier->los))))
            : M_PI;
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        const double complex gain =
            radius * cexp(reach * ((double)(2 * i + 1) / (double)n - 1) * I);
        const double density = exp(-squared_magnitude(gain - carrier->los) / carrier->scattered);
        sum += density > 0 ? density * mclab_gray_ber(at->terms, sinr_at(carrier, gain)) : 0;
    }
    return sum / (double)n * 2 * reach * radius / (M_PI * carrier->scattered);
}

/* At high Eb/N0 the errors come from a tiny disc around zero, so the rings shrink towards it by
 * steps. Seven deviations out the density is exp(-49); a step of 4 in radius is one that the
 * adaptive rule resolves at once; and 60 of them pass any Eb/N0 that is accepted. */
double mclab_faded_ber(const faded_carrier *carrier, const gray_terms *terms, quadrature *workspace)
{
    if (carrier->scattered == 0)
        return mclab_gray_ber(terms, sinr_at(carrier, carrier->los));
    ring at = {carrier, terms};
    const double spread = 7 * sqrt(carrier->scattered),
                 smallest = sqrt(carrier->rest / (terms->factors[0] * carrier->useful));
    const double tolerance = carrier->los > 0 ? 1e-8 : 1e-11;
    double outer = carrier->los + spread, inner = fmax(carrier->los - spread, outer / 4), ber = 0;
    for (int step = 0; outer > 0; step++) {
        ber += mclab_integrate(workspace, on_ring, &at, inner, outer, tolerance);
        outer = inner;
        inner = outer > 2 * smallest && step < 60 ? outer / 4 : 0;
    }
    return ber;
}

typedef struct {
    double a, nu;
} tricomi;

static double tricomi_integrand(double u, void *context)
{
    const tricomi *of = context;
    return M_2_SQRTPI * exp(-u * u - of->a * log1p(pow(of->nu * u, 2)));
}

/* 2F0(k + 3/2, 1/2;; -nu^2) diverges as a series. It is U(1/2, -k, 1/nu^2) / nu, from U's integral.
 */
static double hypergeometric(double k, double nu, quadrature *workspace)
{
    tricomi of = {k + 1.5, nu};
    /* The integrand ends at u = 7, where it is exp(-49), but a large nu narrows its peak. */
    double sum = 0, from = 0, to = fmin(7, 7 / sqrt(1 + of.a * nu * nu));
    while (from < 7 && tricomi_integrand(from, &of) * to > 1e-18 * sum) {
        sum += mclab_integrate(workspace, tricomi_integrand, &of, from, to, 1e-13);
        from = to;
        to = fmin(7, 8 * to);
    }
    return sum;
}

/* The terms have Poisson weights around r. The paper's rule (eqs. 36 to 39) keeps three deviations
 * of them, which leaves up to 1e-3 of the 1/2 behind. So it sets the first range, and that is then
 * widened until the weights vanish. */
static double mean_q_by_series(double mu, double nu, quadrature *workspace)
{
    const double r = mu * mu / (2 * nu * nu), mode = floor(r), scale = M_SQRT2 * mu / 4;
    if (!(r < 1e8)) /* the interference is 80 dB down, and plain Rayleigh fading is left */
        return (1 - mu / sqrt(2 + mu * mu)) / 2;
    const double central = hypergeometric(mode, nu, workspace);
    const double reach =
        3 / (2 * sqrt(2 * M_PI) * scale * exp(mode * log(r) - r - lgamma(mode + 1)) * central);
    double sum = central, weights = 1;
    for (int side = -1; side <= 1; side += 2) {
        double weight = 1;
        for (int step = 1; mode + side * step >= 0 && weight > (step <= reach ? 1e-30 : 1e-17);
             step++) {
            const double k = mode + side * step;
            weight *= side > 0 ? r / k : (k + 1) / r;
            sum += weight * hypergeometric(k, nu, workspace);
            weights += weight;
        }
    }
    return 0.5 - scale * sum / weights;
}

double mclab_faded_ber_by_series(const faded_carrier *carrier, const gray_terms *terms,
                                 quadrature *workspace)
{
    const double nu = sqrt(carrier->scattered * (carrier->own + carrier->alpha) / carrier->rest);
    double ber = 0;
    for (size_t i = 0; i < terms->n; i++)
        ber += terms->weights[i] * mean_q_by_series(sqrt(terms->factors[i] * carrier->scattered *
                                                         carrier->useful / carrier->rest),
                                                    nu, workspace);
    return fmax(ber, 0);
}
