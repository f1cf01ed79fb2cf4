#include "analysis/collect/alphabet.h"

#include "analysis/arithmetic.h"

alphabet mclab_alphabet_of_qam(const mclab_qam *qam)
{
    return (alphabet){.levels_i = (float)(1 << qam->bits_i),
                      .levels_q = (float)(1 << qam->bits_q),
                      .spacing = 2 * qam->half_spacing,
                      .energy = 1};
}

alphabet mclab_alphabet_of_points(mclab_constellation constellation)
{
    const mclab_cf32 *points = constellation.points;
    const size_t n = constellation.n_points;
    float closest = INFINITY, reach_i = 0, reach_q = 0;
    for (size_t i = 0; i < n; i++) {
        reach_i = fmaxf(reach_i, points[i].re);
        reach_q = fmaxf(reach_q, points[i].im);
        for (size_t j = 0; j < i; j++)
            closest = fminf(closest, power_of(minus(points[i], points[j])));
    }
    alphabet self = {.spacing = sqrtf(closest),
                     .energy = (float)(energy_of(points, n) / (double)n)};
    self.levels_i = rintf(2 * reach_i / self.spacing) + 1;
    self.levels_q = rintf(2 * reach_q / self.spacing) + 1;
    bool is_grid = self.levels_i * self.levels_q == (float)n;
    for (size_t i = 0; is_grid && i < n; i++)
        is_grid =
            power_of(minus(mclab_alphabet_nearest(&self, points[i]), points[i])) < 1e-8F * closest;
    if (!is_grid)
        self.list = constellation;
    return self;
}

static float nearest_level(float value, float levels, float spacing)
{
    const float middle = (levels - 1) / 2, place = value / spacing + middle + 0.5F;
    const float index = place > 0 ? (place < levels ? (float)(int)place : levels - 1) : 0;
    return (index - middle) * spacing;
}

mclab_cf32 mclab_alphabet_nearest(const alphabet *self, mclab_cf32 z)
{
    if (!self->list.n_points)
        return (mclab_cf32){nearest_level(z.re, self->levels_i, self->spacing),
                            nearest_level(z.im, self->levels_q, self->spacing)};
    size_t best = 0;
    float least = INFINITY;
    for (size_t i = 0; i < self->list.n_points; i++) {
        const float distance = power_of(minus(z, self->list.points[i]));
        best = distance < least ? i : best;
        least = distance < least ? distance : least;
    }
    return self->list.points[best];
}
