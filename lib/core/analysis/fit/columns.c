/* Least squares on a frame's rows, with the channel and the common phases left free. */
#include "analysis/fit/fit.h"

/* Where mclab_prepare_projection() leaves the energies of `clean`: by bin, and by row. */
static double *bin_energies(const model *self)
{
    return self->sums;
}

static float *row_energies(const model *self)
{
    return self->by_row + 2 * self->n_rows;
}

void mclab_prepare_projection(model *self, const fit_frame *frame)
{
    const size_t size = self->size, first = place_of(self, frame, 0);
    double *energies = bin_energies(self);
    memset(energies, 0, size * sizeof *energies);
    for (size_t row = 0, i = 0; row < frame->n_rows; row++, i += size) {
        for (size_t k = 0; k < size; k++) {
            self->clean[i + k] = times(self->gain[first + i + k], self->sent[first + i + k]);
            energies[k] += power_of(self->clean[i + k]);
        }
        row_energies(self)[row] = (float)energy_of(self->clean + i, size);
    }
}

void mclab_project(model *self, const fit_frame *frame, bool gains, mclab_cf32 *rows)
{
    const size_t size = self->size, n = frame->n_rows * size;
    const mclab_cf32 *clean = self->clean;
    mclab_cf32 *along = self->line;
    clear(along, size);
    for (size_t i = 0; i < n; i += size)
        for (size_t k = 0; k < size; k++)
            along[k] = plus(along[k], times(rows[i + k], conjugate(clean[i + k])));
    for (size_t k = 0; k < size; k++)
        along[k] = scaled(along[k], (float)ratio(1, bin_energies(self)[k] - 1e-30));
    for (size_t row = 0, i = 0; row < frame->n_rows; row++, i += size) {
        for (size_t k = 0; k < size; k++)
            rows[i + k] = minus(rows[i + k], times(along[k], clean[i + k]));
        const double complex common =
            inner(rows + i, clean + i, size) * ratio(1, row_energies(self)[row]);
        add_multiple(gains ? -common : -I * cimag(common), clean + i, size, rows + i);
    }
}

void mclab_add_columns(model *self, const fit_frame *frame, normal_equations *equations)
{
    const size_t n = frame->n_rows * self->size;
    const size_t run = 1024; /* short enough to sum in floats, and for the cache to hold them all */
    mclab_prepare_projection(self, frame);
    mclab_project(self, frame, true, self->target);
    for (size_t a = 0; a < equations->n; a++)
        mclab_project(self, frame, true, self->columns[a]);
    for (size_t i = 0; i < n; i += run) {
        const size_t length = mclab_min(run, n - i);
        equations->energy += energy_of(self->target + i, length);
        for (size_t a = 0; a < equations->n; a++) {
            equations->right[a] += inner(self->target + i, self->columns[a] + i, length);
            for (size_t b = 0; b <= a; b++)
                equations->gram[a][b] += inner(self->columns[b] + i, self->columns[a] + i, length);
        }
    }
}

/* Cholesky's method. Unlike GSL's, it passes over a column that the earlier ones explain. */
double mclab_solve(const normal_equations *equations, uint32_t mask, double complex *weights)
{
    const size_t n = equations->n;
    double complex factor[MAX_COLUMNS][MAX_COLUMNS], solution[MAX_COLUMNS];
    double inverse[MAX_COLUMNS], explained = 0;
    for (size_t a = 0; a < n; a++) {
        const double whole = creal(equations->gram[a][a]);
        double rest = whole;
        solution[a] = equations->right[a];
        for (size_t b = 0; b < a; b++) {
            double complex sum = equations->gram[a][b];
            for (size_t c = 0; c < b; c++)
                sum -= factor[a][c] * conj(factor[b][c]);
            factor[a][b] = sum * inverse[b];
            rest -= squared_magnitude(factor[a][b]);
            solution[a] -= factor[a][b] * solution[b];
        }
        const double rounding = 1e-5; /* of the sums in floats */
        inverse[a] = (mask >> a & 1) && rest > rounding * whole + 1e-9 ? 1 / sqrt(rest) : 0;
        solution[a] *= inverse[a];
        explained += squared_magnitude(solution[a]);
    }
    for (size_t a = n; weights && a-- > 0;) {
        for (size_t b = a + 1; b < n; b++)
            solution[a] -= conj(factor[b][a]) * weights[b];
        weights[a] = solution[a] * inverse[a];
    }
    return explained;
}
