#include "receiver/estimate/interpolator.h"
#include "base/cholesky.h"

static int frequency_at(const mclab_pilots *grid, size_t rank)
{
    return grid->frequencies[grid->rising[mclab_min(rank, grid->n_active - 1)]];
}

static size_t filter_size(const interpolator *self)
{
    return self->n_groups * self->window * GROUP;
}

bool mclab_interpolator_init(interpolator *self, const mclab_pilots *grid, double span,
                             mclab_error *error)
{
    *self = (interpolator){grid, mclab_simd_current(), (grid->n_active + GROUP - 1) / GROUP,
                           mclab_min(WINDOW, grid->n_columns), .span = span};
    self->starts = mclab_alloc(self->n_groups, sizeof *self->starts, error);
    self->weights =
        mclab_reserve(filter_size(self) * (span > 0 ? N_FILTERS : 1), sizeof *self->weights, error);
    if (!self->starts || !self->weights)
        return false;
    for (size_t g = 0, middle = 0; g < self->n_groups; g++) {
        while (grid->column_frequencies[middle] < frequency_at(grid, g * GROUP + GROUP / 2))
            middle++;
        self->starts[g] = (uint32_t)mclab_min(middle - mclab_min(middle, self->window / 2),
                                              grid->n_columns - self->window);
    }
    return true;
}

void mclab_interpolator_release(interpolator *self)
{
    mclab_free(self->starts);
    mclab_free(self->weights);
}

static void straight_line(const int *columns, size_t n, int frequency, double *weights)
{
    size_t above = 1;
    while (above + 1 < n && columns[above] < frequency)
        above++;
    memset(weights, 0, n * sizeof *weights);
    weights[above] =
        (double)(frequency - columns[above - 1]) / (columns[above] - columns[above - 1]);
    weights[above - 1] = 1 - weights[above];
}

/* Delays that are uniform over the span give carriers d apart a correlation of sinc(span d). The
 * Wiener weights are the columns' inverse covariance times their correlation with the carrier. */
static void design_group(const interpolator *self, size_t group, double noise, float *weights)
{
    const int *columns = self->grid->column_frequencies + self->starts[group];
    const size_t n = self->window;
    double covariance[WINDOW * WINDOW] = {0}, solution[WINDOW];
    for (size_t i = 0; self->span > 0 && i < n; i++)
        for (size_t j = 0; j <= i; j++)
            covariance[i * n + j] =
                i == j ? 1 + noise : sinc(self->span * (columns[i] - columns[j]));
    const bool is_wiener = self->span > 0 && cholesky_factor(covariance, n);
    for (size_t k = 0; k < GROUP; k++) {
        const int frequency = frequency_at(self->grid, group * GROUP + k);
        if (is_wiener) {
            for (size_t m = 0; m < n; m++)
                solution[m] = sinc(self->span * (frequency - columns[m]));
            cholesky_solve(covariance, n, solution);
        }
        else {
            straight_line(columns, n, frequency, solution);
        }
        for (size_t m = 0; m < n; m++)
            weights[m * GROUP + k] = (float)solution[m];
    }
}

void mclab_weigh_groups_generic(const float *weights, const uint32_t *starts, size_t n_groups,
                                size_t window, const mclab_cf32 *columns, mclab_cf32 *carriers)
{
    for (size_t k = 0; k < n_groups * GROUP; k++) {
        const size_t g = k / GROUP;
        sample sum = 0;
        for (size_t m = 0; m < window; m++)
            sum +=
                weights[(g * window + m) * GROUP + k % GROUP] * as_samples(columns)[starts[g] + m];
        carriers[k] = to_cf32(sum);
    }
}

void mclab_interpolate(interpolator *self, double snr, const sample *columns, sample *carriers)
{
    const double nearest = round((ratio_db(snr) - LOWEST_SNR_DB) / SNR_STEP_DB);
    const size_t filter = self->span > 0 ? (size_t)fmax(0, fmin(nearest, N_FILTERS - 1)) : 0;
    float *weights = self->weights + filter * filter_size(self);
    if (!self->is_designed[filter]) {
        const double noise = pow(10, -(LOWEST_SNR_DB + SNR_STEP_DB * (double)filter) / 10);
        for (size_t g = 0; g < self->n_groups; g++)
            design_group(self, g, noise, weights + g * self->window * GROUP);
        self->is_designed[filter] = true;
    }
    PICK_PATH(self->path, mclab_weigh_groups)
    (weights, self->starts, self->n_groups, self->window, (const mclab_cf32 *)columns,
     as_cf32(carriers));
}
