#include "multirate/polyphase/dual.h"

#include "base/numbers.h"
#include "base/object.h"

enum {
    MAX_ROWS = 2 * (MCLAB_BAND_MAX_FRAMES + 1),
    MAX_LAGS = 2 * MCLAB_BAND_MAX_FRAMES + 5,
    /* A filter whose channels overlap well needs five. One that needs more has gaps between its
     * channels, and further steps would only amplify what little is left there. */
    MAX_STEPS = 30
};
static const double enough = 1e-10; /* error power; -100 dB is far below any channel's rejection */

/* The equations of one p. Entry (lag, row) of their matrix is taps[row + lag oversample]. */
typedef struct {
    size_t n_rows, n_lags, oversample;
    double taps[MAX_ROWS + 2 * MAX_LAGS];
} equations;

static double dot(const double *a, const double *b, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

static void multiply(const equations *system, const double *by_row, double *by_lag)
{
    for (size_t lag = 0; lag < system->n_lags; lag++)
        by_lag[lag] = dot(system->taps + lag * system->oversample, by_row, system->n_rows);
}

static void multiply_transposed(const equations *system, const double *by_lag, double *by_row)
{
    memset(by_row, 0, system->n_rows * sizeof *by_row);
    for (size_t lag = 0; lag < system->n_lags; lag++)
        for (size_t row = 0; row < system->n_rows; row++)
            by_row[row] += system->taps[row + lag * system->oversample] * by_lag[lag];
}

/* Least squares by conjugate gradients. Returns the error's power. */
static double refine(const equations *system, double *g, size_t n_steps)
{
    const size_t n_rows = system->n_rows, n_lags = system->n_lags;
    double residual[MAX_LAGS] = {0}, change[MAX_LAGS] = {0}, slope[MAX_ROWS],
           direction[MAX_ROWS] = {0}, earlier = INFINITY;
    multiply(system, g, change);
    for (size_t lag = 0; lag < n_lags; lag++)
        residual[lag] = (lag == n_lags / 2) - change[lag];
    for (; n_steps > 0 && dot(residual, residual, n_lags) > enough; n_steps--) {
        multiply_transposed(system, residual, slope);
        const double steepness = dot(slope, slope, n_rows);
        for (size_t row = 0; row < n_rows; row++)
            direction[row] = slope[row] + steepness / earlier * direction[row];
        multiply(system, direction, change);
        const double length = steepness / dot(change, change, n_lags);
        if (!(length > 0 && isfinite(length)))
            break;
        for (size_t row = 0; row < n_rows; row++)
            g[row] += length * direction[row];
        for (size_t lag = 0; lag < n_lags; lag++)
            residual[lag] -= length * change[lag];
        earlier = steepness;
    }
    return dot(residual, residual, n_lags);
}

/* At `spacings` from the centre. */
static double complex gain_at(const prototype *filter, size_t frame, double spacings)
{
    double complex sum = 0;
    for (long i = -filter->reach / 2; i <= filter->reach / 2; i++)
        sum += prototype_at(filter, 2 * i) * phasor(-spacings * (double)i / (double)frame);
    return sum;
}

/* The product of both filters must add up to 1 over the channels. A sinc that is cut off at half a
 * spacing does so; it suits a wide analysis filter, and a wide one suits a narrow one. */
static lowpass first_guess(const prototype *analysis, const band_grid *grid, double gain)
{
    const bool narrow =
        grid->oversample == 1 || cabs(gain_at(analysis, grid->frame, 0.6)) > 0.9 * fabs(gain);
    const lowpass_spec spec = {narrow ? 0.4 : 0.6, narrow ? 0.6 : 1.4, 80, 0.1,
                               (double)grid->frame};
    lowpass guess;
    mclab_lowpass_design(&guess, &spec, MCLAB_BAND_MAX_FRAMES / 2.0);
    return guess;
}

static void solve(dual_filter *self, const prototype *analysis, const band_grid *grid,
                  const lowpass *guess, double gain)
{
    const long frame = (long)grid->frame, oversample = (long)grid->oversample,
               step = 2 * frame / oversample, /* D, in half samples */
        farthest = (long)self->reach + analysis->reach / (2 * frame) + 2,
               first = -(long)self->reach * oversample;
    equations system = {self->n_rows, 2 * (size_t)farthest + 1, grid->oversample, {0}};
    double power = 0;
    for (long p = 0; p < frame; p++) {
        for (long j = 0; j < (long)self->n_rows + 2 * farthest * oversample; j++)
            system.taps[j] =
                (double)frame *
                prototype_at(analysis, (first + j - farthest * oversample) * step - 2 * p);
        double g[MAX_ROWS] = {0};
        for (long row = 0; row < (long)self->n_rows; row++)
            g[row] = mclab_lowpass_at(guess, (double)(2 * p - (first + row) * step) /
                                                 (double)(2 * frame)) /
                     ((double)oversample * gain);
        power += refine(&system, g, oversample == 2 ? MAX_STEPS : 0);
        for (long row = 0; row < (long)self->n_rows; row++)
            self->weights[2 * (row * frame + p)] = self->weights[2 * (row * frame + p) + 1] =
                (float)g[row];
    }
    self->error_db = 10 * log10(fmax(power / (double)frame, enough));
}

bool mclab_dual_init(dual_filter *self, const prototype *analysis, const band_grid *grid,
                     mclab_error *error)
{
    const double gain = creal(gain_at(analysis, grid->frame, 0));
    if (!(fabs(gain) > 1e-12))
        return mclab_fail(error, "the taps must be a low-pass filter, but their sum is zero");
    const lowpass guess = first_guess(analysis, grid, gain);
    /* Where the first guess's length leaves more than -80 dB, try twice the length. */
    for (size_t reach = (size_t)ceil(guess.reach + 1 / (double)grid->oversample);
         reach <= MCLAB_BAND_MAX_FRAMES / 2; reach *= 2) {
        mclab_free(self->weights);
        self->reach = reach;
        self->n_rows = (2 * reach + 1) * grid->oversample;
        if (!(self->weights = mclab_alloc(self->n_rows * grid->frame, 2 * sizeof(float), error)))
            return false;
        solve(self, analysis, grid, &guess, gain);
        if (self->error_db < -80 || grid->oversample == 1)
            break;
    }
    return true;
}
