#include "base/quadrature.h"
#include "base/object.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <math.h>

/* Each interval has 31 nodes. The smooth integrands here need a few dozen intervals at most. */
enum { MAX_INTERVALS = 400 };

struct quadrature {
    gsl_integration_workspace *workspace;
    double doubt; /* the estimated errors of the integrals that failed since the last check */
};

quadrature *mclab_quadrature_create(mclab_error *error)
{
    mclab_quiet_gsl();
    quadrature *self = mclab_alloc(1, sizeof *self, error);
    if (self && (self->workspace = gsl_integration_workspace_alloc(MAX_INTERVALS)))
        return self;
    mclab_free(self);
    mclab_set_out_of_memory(error);
    return NULL;
}

void mclab_quadrature_destroy(quadrature *self)
{
    if (self)
        gsl_integration_workspace_free(self->workspace);
    mclab_free(self);
}

double mclab_integrate(quadrature *self, integrand *f, void *context, double from, double to,
                       double tolerance)
{
    const gsl_function function = {f, context};
    double result, estimated_error;
    const int status =
        gsl_integration_qag(&function, from, to, 0, tolerance, MAX_INTERVALS, GSL_INTEG_GAUSS31,
                            self->workspace, &result, &estimated_error);
    if (!isfinite(result) || status == GSL_EBADTOL)
        self->doubt = INFINITY;
    else if (status != GSL_SUCCESS)
        self->doubt += estimated_error;
    return result;
}

bool mclab_quadrature_check(quadrature *self, double allowed, mclab_error *error)
{
    const double doubt = self->doubt;
    self->doubt = 0;
    return (isfinite(doubt) && doubt <= allowed) ||
           mclab_fail(error,
                      "an integral did not converge: it may be off by %.1e, where %.1e is allowed",
                      doubt, allowed);
}

bool mclab_quadrature_check_ber(quadrature *self, const double *ber, size_t n, mclab_error *error)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += ber[i];
    /* Near the least double, rounding leaves no digits to check. */
    return mclab_quadrature_check(self, 1e-5 * sum + 1e-280, error);
}
