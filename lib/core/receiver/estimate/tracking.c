#include "receiver/estimate/tracking.h"

/* A symbol's phase is taken against a running mean of those before it. A weight of 1/4 leaves that
 * mean a seventh of one symbol's noise, and lets it follow a channel that lasts some ten symbols.
 */
#define NEWEST_WEIGHT 0.25F

/* A drift turns each carrier from one symbol to the next by an angle that is proportional to its
 * frequency. This fits a line to those angles, and weighs each by its carrier's power. */
double mclab_track_drift(const mclab_pilots *grid, const sample *table, sample *steps)
{
    const size_t n = grid->n_columns;
    memset(steps, 0, n * sizeof *steps);
    for (size_t s = 1; s < grid->n_symbols; s++)
        for (size_t c = 0; c < n; c++)
            if (grid->is_continual[c])
                steps[c] += times_conjugate(table[s * n + c], table[(s - 1) * n + c]);
    sample common = 0;
    for (size_t c = 0; c < n; c++)
        common += steps[c];
    common /= cabsf(common);

    double total = 0, sum_f = 0, sum_ff = 0, sum_a = 0, sum_fa = 0;
    for (size_t c = 0; c < n; c++) {
        if (!grid->is_continual[c])
            continue;
        const double weight = sqrt(squared_magnitude(steps[c])), f = grid->column_frequencies[c];
        const double angle = cargf(times_conjugate(steps[c], common));
        total += weight;
        sum_f += weight * f;
        sum_ff += weight * f * f;
        sum_a += weight * angle;
        sum_fa += weight * f * angle;
    }
    const double slope = (total * sum_fa - sum_f * sum_a) / (total * sum_ff - sum_f * sum_f);
    return isfinite(slope) ? -slope * (double)grid->fft_size / (2 * M_PI) : 0;
}

void mclab_track_phases(const mclab_pilots *grid, const sample *table, sample *reference,
                        double *phases)
{
    const size_t n = grid->n_columns;
    for (size_t c = 0; c < n; c++)
        reference[c] = grid->is_continual[c] ? table[c] : 0;
    phases[0] = 0;
    for (size_t s = 1; s < grid->n_symbols; s++) {
        const sample *row = table + s * n;
        const double phase = carg(correlation(row, reference, n)) / (2 * M_PI);
        phases[s] = phases[s - 1] + remainder(phase - phases[s - 1], 1);
        const float weight = fmaxf(NEWEST_WEIGHT, 1 / (float)(s + 1));
        const sample turn = (sample)phasor(phase);
        for (size_t c = 0; c < n; c++)
            if (grid->is_continual[c])
                reference[c] += weight * (times_conjugate(row[c], turn) - reference[c]);
    }
}

double mclab_track_delay(const mclab_pilots *grid, const sample *table, double expected)
{
    const size_t n = grid->n_columns;
    const int *frequencies = grid->column_frequencies;
    double complex sum = 0;
    for (size_t first = 0, last; first + 1 < n; first = last + 1) { /* runs of even spacing */
        for (last = first; last + 1 < n; last++)
            if (frequencies[last + 1] - frequencies[last] != (int)grid->spacing)
                break;
        for (size_t s = 0; s < grid->n_symbols; s++)
            sum += correlation(table + s * n + first, table + s * n + first + 1, last - first);
    }
    const double period = (double)grid->fft_size / (double)grid->spacing;
    return expected + remainder(carg(sum) / (2 * M_PI) * period - expected, period);
}
