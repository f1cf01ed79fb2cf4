/* Adaptive quadrature from GSL, with its memory checked when the object is made. */
#ifndef MCLAB_BASE_QUADRATURE_H
#define MCLAB_BASE_QUADRATURE_H

#include <mclab/types.h>

typedef struct quadrature quadrature;
typedef double integrand(double x, void *context);

quadrature *mclab_quadrature_create(mclab_error *error);
void mclab_quadrature_destroy(quadrature *self);

/* Aims at a relative error of `tolerance`. Where GSL reports that it failed, its estimate of the
 * error is kept for the next check. */
double mclab_integrate(quadrature *self, integrand *f, void *context, double from, double to,
                       double tolerance);

/* Fails if the integrals since the last check that missed their tolerance may be off by more than
 * `allowed` together, or one was not finite. Many miss it only by rounding, or are too small to
 * matter, which the caller alone can judge. */
bool mclab_quadrature_check(quadrature *self, double allowed, mclab_error *error);

/* The same for integrals that add up to n error rates: five digits of their sum must hold. */
bool mclab_quadrature_check_ber(quadrature *self, const double *ber, size_t n, mclab_error *error);

#endif
