#include "adc/estimate/lane_fit.h"

#include <gsl/gsl_poly.h>
#include <math.h>

void mclab_lane_sums_add(lane_sums *self, const double terms[TAYLOR_TERMS], double y)
{
    self->count++;
    self->y += y;
    self->yy += y * y;
    for (size_t a = 0; a < TAYLOR_TERMS; a++) {
        self->x[a] += terms[a];
        self->xy[a] += terms[a] * y;
        for (size_t b = 0; b < TAYLOR_TERMS; b++)
            self->xx[a + b] += terms[a] * terms[b];
    }
}

typedef struct {
    double x, xy, xx;
} moments;

static moments at_skew(const lane_sums *sums, double skew)
{
    return (moments){gsl_poly_eval(sums->x, TAYLOR_TERMS, skew),
                     gsl_poly_eval(sums->xy, TAYLOR_TERMS, skew),
                     gsl_poly_eval(sums->xx, 2 * TAYLOR_TERMS - 1, skew)};
}

static double error_of(const lane_sums *sums, moments m, double scale, double offset)
{
    return sums->yy - 2 * scale * m.xy - 2 * offset * sums->y + scale * scale * m.xx +
           2 * scale * offset * m.x + offset * offset * sums->count;
}

double mclab_lane_error(const lane_sums *sums, double gain, double skew, double offset)
{
    return error_of(sums, at_skew(sums, skew), 1 + gain, offset);
}

static lane_fit fit_at(const lane_sums *sums, double skew)
{
    const moments m = at_skew(sums, skew);
    const double spread = m.xx - m.x * m.x / sums->count;
    const double slope = spread > 0 ? (m.xy - m.x * sums->y / sums->count) / spread : 1;
    /* A gain within +-0.75 keeps a lane that saw only noise invertible. */
    const double scale = fmin(fmax(slope, 0.25), 1.75),
                 offset = (sums->y - scale * m.x) / sums->count;
    return (lane_fit){scale - 1, skew, offset, error_of(sums, m, scale, offset)};
}

/* Halves a three-point stencil around the best skew. The error has one minimum in so small a range.
 * 22 halvings of a quarter sample end at 6e-8, the precision of the samples. */
lane_fit mclab_fit_lane(const lane_sums *sums, double largest_skew)
{
    lane_fit best = fit_at(sums, 0);
    for (int level = 1; level <= 22; level++) {
        const double step = ldexp(largest_skew, -level), center = best.skew;
        for (int side = -1; side <= 1; side += 2) {
            const lane_fit trial = fit_at(sums, center + side * step);
            if (trial.squared_error < best.squared_error)
                best = trial;
        }
    }
    return best;
}
