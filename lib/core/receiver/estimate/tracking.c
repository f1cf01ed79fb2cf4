#include "receiver/estimate/tracking.h"

/* A symbol's phase is taken against a running mean of those before it. A weight of 1/4 leaves that
 * mean a seventh of one symbol's noise, and lets it follow a channel that lasts some ten symbols.
 */
#define NEWEST_WEIGHT 0.25F

bool mclab_watched_init(watched_pilots *self, const mclab_pilots *grid, mclab_error *error)
{
    const size_t n = mclab_min(MOST_WATCHED, grid->n_continual);
    *self = (watched_pilots){.n_symbols = grid->n_symbols};
    for (size_t c = 0, seen = 0; self->n < n; c++) {
        if (grid->is_continual[c] && seen++ == (2 * self->n + 1) * grid->n_continual / (2 * n)) {
            self->columns[self->n] = (uint32_t)c;
            self->frequencies[self->n++] = grid->column_frequencies[c];
        }
    }
    self->values = mclab_alloc(n * grid->n_symbols, sizeof *self->values, error);
    return self->values != NULL;
}

void mclab_watched_take(watched_pilots *self, const sample *table, size_t n_columns)
{
    for (size_t s = 0; s < self->n_symbols; s++)
        gather(table + s * n_columns, self->columns, self->n, self->values + s * self->n);
}

/* A drift turns each carrier from one symbol to the next by an angle that is proportional to its
 * frequency. This fits a line to those angles, and weighs each by its carrier's power. */
double mclab_track_drift(const watched_pilots *self)
{
    const size_t n = self->n;
    sample steps[MOST_WATCHED] = {0}, common = 0;
    for (const sample *row = self->values + n; row < self->values + self->n_symbols * n; row += n)
        for (size_t c = 0; c < n; c++)
            steps[c] += times_conjugate(row[c], (row - n)[c]);
    for (size_t c = 0; c < n; c++)
        common += steps[c];
    common /= cabsf(common);

    double total = 0, sum_f = 0, sum_ff = 0, sum_a = 0, sum_fa = 0;
    for (size_t c = 0; c < n; c++) {
        const double weight = sqrt(squared_magnitude(steps[c])), f = self->frequencies[c];
        const double angle = cargf(times_conjugate(steps[c], common));
        total += weight;
        sum_f += weight * f;
        sum_ff += weight * f * f;
        sum_a += weight * angle;
        sum_fa += weight * f * angle;
    }
    const double slope = (total * sum_fa - sum_f * sum_a) / (total * sum_ff - sum_f * sum_f);
    return isfinite(slope) ? -slope / (2 * M_PI) : 0;
}

void mclab_track_phases(watched_pilots *self, double *phases)
{
    const size_t n = self->n;
    sample reference[MOST_WATCHED];
    memcpy(reference, self->values, n * sizeof *reference);
    phases[0] = 0;
    for (size_t s = 1; s < self->n_symbols; s++) {
        sample *row = self->values + s * n;
        const double complex sum = correlation(row, reference, n);
        const double size = sqrt(squared_magnitude(sum));
        const sample turn = size > 0 ? (sample)(sum / size) : 1;
        const double phase = cargf(turn) / (2 * M_PI);
        phases[s] = phase + rint(phases[s - 1] - phase);
        const float weight = fmaxf(NEWEST_WEIGHT, 1 / (float)(s + 1));
        for (size_t c = 0; c < n; c++) {
            row[c] = times_conjugate(row[c], turn);
            reference[c] += weight * (row[c] - reference[c]);
        }
    }
}

/* Replaces the first rows by second differences in time. Returns their mean power, or NaN. */
static double difference_twice(const watched_pilots *self, size_t n_rows)
{
    if (n_rows < 3)
        return NAN;
    const size_t n = self->n, count = (n_rows - 2) * n;
    sample *x = self->values;
    for (size_t i = 0; i < count; i++)
        x[i] += x[i + 2 * n] - 2 * x[i + n];
    return energy_of(x, count) / (double)count;
}

/* Second differences hold 6 times the noise, and sixth ones 924 times. A Doppler of 0.1 adds -16 dB
 * to the first measure and -46 dB to the other. That scatters more, so it counts only where it is
 * clearly lower. */
void mclab_measure_noise(watched_pilots *self, double *variance, double *noise)
{
    const size_t n = self->n, n_rows = self->n_symbols;
    sample mean[MOST_WATCHED];
    mclab_split_off_mean(self->values, n_rows, n, mean);
    *variance = n_rows > 1 ? energy_of(self->values, n_rows * n) / (double)((n_rows - 1) * n) : 0;
    *noise = difference_twice(self, n_rows) / 6;
    if (n_rows >= 7) {
        difference_twice(self, n_rows - 2);
        const double finer = difference_twice(self, n_rows - 4) / 924;
        *noise = finer < *noise / 2 ? finer : *noise;
    }
}

void mclab_split_off_mean(sample *table, size_t n_rows, size_t n, sample *mean)
{
    const float share = 1 / (float)n_rows;
    memset(mean, 0, n * sizeof *mean);
    for (size_t s = 0; s < n_rows; s++)
        for (size_t c = 0; c < n; c++)
            mean[c] += share * table[s * n + c];
    for (size_t s = 0; s < n_rows; s++)
        for (size_t c = 0; c < n; c++)
            table[s * n + c] -= mean[c];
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
