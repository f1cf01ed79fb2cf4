#include "base/phase.h"
#include "receiver/estimate/interpolator.h"
#include "receiver/estimate/tracking.h"

#include <mclab/channel_estimator.h>

/* In samples, before the first tap and after the last: room for a drift, and for a fraction. */
#define MARGIN 1.0

/* Where the noise cannot be measured. A Wiener filter loses little when the ratio is lower than it
 * was made for, and has a floor when it is higher, so this is on the high side. */
#define ASSUMED_SNR 1000.0

struct mclab_channel_estimator {
    mclab_pilots *grid;
    interpolator across;
    bool tracking;
    double symbol_length; /* over the FFT size */
    double longest;       /* the last delay that it expects, and that the pilots resolve */

    sample *table;          /* [symbol][column] */
    sample *mean;           /* by column */
    sample *steady, *moved; /* by carrier, rising */
    double *phases;         /* by symbol */
    uint32_t *angles;       /* by carrier */
    mclab_channel_report report;
};

static bool init(mclab_channel_estimator *self, const mclab_channel_estimator_config *config,
                 mclab_error *error)
{
    const mclab_ofdm_layout *layout = &config->pilots.layout;
    const double size = (double)layout->fft_size;
    const mclab_pilots *grid = self->grid = mclab_pilots_create(&config->pilots, error);
    if (!grid ||
        !mclab_check_range("the estimator", config->method, 0, MCLAB_ESTIMATOR_MMSE, error) ||
        !mclab_check_range("the estimator's taps", (double)config->taps, 0, size, error))
        return false;
    self->tracking = config->tracking;
    self->symbol_length = 1 + (double)layout->prefix / size;
    self->longest = fmax(0, fmin((double)(config->taps ? config->taps - 1 : layout->prefix),
                                 size / (double)grid->spacing - 2 * MARGIN));
    const double span = config->method == MCLAB_ESTIMATOR_MMSE ? self->longest + 2 * MARGIN : 0;
    self->table = mclab_alloc(grid->n_symbols * grid->n_columns, sizeof *self->table, error);
    self->mean = mclab_alloc(grid->n_columns, sizeof *self->mean, error);
    self->steady = mclab_alloc(grid->n_active, sizeof *self->steady, error);
    self->moved = mclab_alloc(grid->n_active, sizeof *self->moved, error);
    self->phases = mclab_alloc(grid->n_symbols, sizeof *self->phases, error);
    self->angles = mclab_alloc(grid->n_active, sizeof *self->angles, error);
    return self->table && self->mean && self->steady && self->moved && self->phases &&
           self->angles && mclab_interpolator_init(&self->across, grid, span / size, error);
}

mclab_channel_estimator *
mclab_channel_estimator_create(const mclab_channel_estimator_config *config, mclab_error *error)
{
    mclab_channel_estimator *self = mclab_alloc_object(sizeof *self, error);
    if (self && init(self, config, error))
        return self;
    mclab_channel_estimator_destroy(self);
    return NULL;
}

void mclab_channel_estimator_destroy(mclab_channel_estimator *self)
{
    if (!self)
        return;
    mclab_interpolator_release(&self->across);
    mclab_pilots_destroy(self->grid);
    mclab_free(self->table);
    mclab_free(self->mean);
    mclab_free(self->steady);
    mclab_free(self->moved);
    mclab_free(self->phases);
    mclab_free(self->angles);
    mclab_free(self);
}

const mclab_pilots *mclab_channel_estimator_pilots(const mclab_channel_estimator *self)
{
    return self->grid;
}

static uint32_t angle_of(double cycles)
{
    return isfinite(cycles) ? (uint32_t)(phase_of(remainder(cycles, 1)) >> 32) : 0;
}

/* Gives n carriers of these frequencies a further phase and delay. */
static void turn(const mclab_channel_estimator *self, const int *frequencies, size_t n,
                 double phase, double delay, sample *values)
{
    const uint32_t common = angle_of(phase), step = angle_of(-delay / (double)self->grid->fft_size);
    uint32_t *angles = self->angles;
    for (size_t i = 0; i < n; i++)
        angles[i] = common + (uint32_t)frequencies[i] * step;
    PICK_PATH(self->across.path, mclab_rotate)(angles, as_cf32(values), n, as_cf32(values));
}

static void turn_row(const mclab_channel_estimator *self, size_t symbol, double phase, double delay)
{
    const size_t n = self->grid->n_columns;
    turn(self, self->grid->column_frequencies, n, phase, delay, self->table + symbol * n);
}

static double from_middle(const mclab_pilots *grid, size_t symbol)
{
    return (double)symbol - (double)(grid->n_symbols - 1) / 2;
}

/* Takes the drift and the common phases out of the table, and returns the drift. */
static double track(mclab_channel_estimator *self)
{
    const mclab_pilots *grid = self->grid;
    const size_t last = grid->n_symbols - 1;
    const double drift = mclab_track_drift(grid, self->table, self->mean);
    for (size_t s = 0; s <= last; s++)
        turn_row(self, s, 0, -drift * from_middle(grid, s));
    mclab_track_phases(grid, self->table, self->mean, self->phases);
    for (size_t s = 0; s <= last; s++)
        turn_row(self, s, -self->phases[s], 0);
    self->report.offset = self->phases[last] / (double)last / self->symbol_length;
    self->report.clock = drift / (self->symbol_length * (double)grid->fft_size);
    return drift;
}

static void fill_in_time(const mclab_pilots *grid, sample *table)
{
    const size_t n = grid->n_columns;
    for (size_t c = 0; c < n; c++) {
        for (size_t s = 1, before = 0; !grid->is_continual[c] && s < grid->n_symbols; s++) {
            if (!has_pilot(grid, s, c))
                continue;
            const sample step = (table[s * n + c] - table[before * n + c]) / (float)(s - before);
            for (size_t between = before + 1; between < s; between++)
                table[between * n + c] = table[(between - 1) * n + c] + step;
            before = s;
        }
    }
}

/* The delay about which to interpolate. MMSE's range moves only if the channel lies outside it. */
static double central_delay(const mclab_channel_estimator *self)
{
    const mclab_pilots *grid = self->grid;
    const bool is_mmse = self->across.span > 0;
    if (!self->tracking)
        return is_mmse ? self->longest / 2 : 0;
    /* Most channels start strong, so a quarter of the range that the pilots resolve is late. */
    const double expected =
        fmin(self->longest / 2, (double)grid->fft_size / (double)grid->spacing / 4);
    const double mean = mclab_track_delay(grid, self->table, expected);
    return is_mmse ? self->longest / 2 + fmin(mean, 0) + fmax(mean - self->longest, 0) : mean;
}

/* The power of the continual pilots' differences in time, scaled to that of white noise. */
static double difference_power(const mclab_pilots *grid, const sample *table, const float *weights,
                               size_t n_weights)
{
    const size_t n = grid->n_columns;
    if (grid->n_symbols < n_weights)
        return NAN;
    const size_t n_rows = grid->n_symbols - (n_weights - 1);
    double sum = 0, gain = 0;
    for (size_t c = 0; c < n; c++) {
        for (size_t s = 0; grid->is_continual[c] && s < n_rows; s++) {
            sample difference = 0;
            for (size_t i = 0; i < n_weights; i++)
                difference += weights[i] * table[(s + i) * n + c];
            sum += squared_magnitude(difference);
        }
    }
    for (size_t i = 0; i < n_weights; i++)
        gain += weights[i] * weights[i];
    return sum / (gain * (double)(n_rows * grid->n_continual));
}

/* The noise on a continual pilot. A Doppler of 0.1 adds -16 dB to second differences, and -46 dB to
 * sixth ones. Those scatter more, so they count only where they are clearly lower. */
static double measure_noise(const mclab_pilots *grid, const sample *table)
{
    static const float second[] = {1, -2, 1}, sixth[] = {1, -6, 15, -20, 15, -6, 1};
    const double usual = difference_power(grid, table, second, 3);
    const double finer = difference_power(grid, table, sixth, 7);
    return finer < usual / 2 ? finer : usual;
}

/* Moves the table's mean over the symbols to `mean`. Returns the variance of the continual pilots.
 */
static double split_off_mean(const mclab_pilots *grid, sample *table, sample *mean)
{
    const size_t n = grid->n_columns, n_symbols = grid->n_symbols;
    const float share = 1 / (float)n_symbols;
    memset(mean, 0, n * sizeof *mean);
    for (size_t s = 0; s < n_symbols; s++)
        for (size_t c = 0; c < n; c++)
            mean[c] += share * table[s * n + c];
    double sum = 0;
    for (size_t s = 0; s < n_symbols; s++) {
        for (size_t c = 0; c < n; c++) {
            table[s * n + c] -= mean[c];
            if (grid->is_continual[c])
                sum += squared_magnitude(table[s * n + c]);
        }
    }
    return n_symbols > 1 ? sum / (double)((n_symbols - 1) * grid->n_continual) : 0;
}

/* Interpolates the mean into `steady`, and leaves the rest in the table. Returns the rest's ratio
 * of signal to noise. */
static double interpolate_mean(mclab_channel_estimator *self)
{
    const mclab_pilots *grid = self->grid;
    const double measured = measure_noise(grid, self->table);
    const double variance = split_off_mean(grid, self->table, self->mean);
    const double power = energy_of(self->mean, grid->n_columns) / (double)grid->n_columns;
    const double noise = isnan(measured) ? (power + variance) / ASSUMED_SNR : measured;
    const double pilots_per_column = (double)grid->n_pilots / (double)grid->n_columns;
    const double total = power + variance * (1 - 1 / (double)grid->n_symbols);
    self->report.snr_db = ratio_db(total / measured - 1);
    mclab_interpolate(&self->across, power / noise * pilots_per_column, self->mean, self->steady);
    return variance / noise - 1;
}

const mclab_channel_report *mclab_channel_estimator_process(mclab_channel_estimator *self,
                                                            const mclab_cf32 *frame,
                                                            mclab_cf32 *gains)
{
    const mclab_pilots *grid = self->grid;
    const size_t n = grid->n_active;
    memset(self->table, 0, grid->n_symbols * grid->n_columns * sizeof *self->table);
    for (const pilot *p = grid->pilots; p < grid->pilots + grid->n_pilots; p++)
        self->table[p->slot] = times_conjugate(as_samples(frame)[p->place], p->value);

    self->report = (mclab_channel_report){NAN, NAN, NAN};
    const double drift = self->tracking && grid->n_symbols > 1 ? track(self) : 0;
    fill_in_time(grid, self->table);
    const double delay = central_delay(self);
    for (size_t s = 0; s < grid->n_symbols; s++)
        turn_row(self, s, 0, -delay);

    const double snr = interpolate_mean(self);
    const bool moves = self->across.span == 0 || ratio_db(snr) > LOWEST_SNR_DB;
    memset(self->moved, 0, n * sizeof *self->moved);
    for (size_t s = 0; s < grid->n_symbols; s++) {
        sample *row = (sample *)gains + s * n;
        if (moves)
            mclab_interpolate(&self->across, snr, self->table + s * grid->n_columns, self->moved);
        for (size_t k = 0; k < n; k++)
            row[grid->rising[k]] = self->steady[k] + self->moved[k];
        turn(self, grid->frequencies, n, self->phases[s], delay + drift * from_middle(grid, s),
             row);
    }
    return &self->report;
}
