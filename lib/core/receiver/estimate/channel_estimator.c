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
    watched_pilots watched;
    bool tracking;
    double symbol_length; /* over the FFT size */
    double longest;       /* the last delay that it expects, and that the pilots resolve */

    sample *table;          /* [symbol][column] */
    sample *mean;           /* by column */
    sample *steady, *moved; /* by carrier, rising */
    double *phases;         /* by symbol */
    uint32_t *angles;       /* scratch, for a frame */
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
    self->angles = mclab_alloc(mclab_pilots_points(grid), sizeof *self->angles, error);
    return self->table && self->mean && self->steady && self->moved && self->phases &&
           self->angles && mclab_watched_init(&self->watched, grid, error) &&
           mclab_interpolator_init(&self->across, grid, span / size, error);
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
    mclab_free(self->watched.values);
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
    return fabs(cycles) < 0x1p30 ? (uint32_t)(int64_t)(cycles * 0x1p32) : 0;
}

/* A phase and a delay for each symbol. Each field is 0 to leave its part out. */
typedef struct {
    double phases; /* multiplies the tracked ones */
    double delay;  /* at the frame's middle, over the FFT size */
    double drift;  /* by symbol, in the same unit */
} turning;

/* Applies them to a table of [symbol][n carriers of these frequencies]. */
static void turn(const mclab_channel_estimator *self, turning by, const int *frequencies, size_t n,
                 sample *table)
{
    const size_t n_symbols = self->grid->n_symbols;
    uint32_t *angles = self->angles;
    for (size_t s = 0; s < n_symbols; s++) {
        const uint32_t common = angle_of(by.phases * self->phases[s]);
        const uint32_t step =
            angle_of(-by.delay - by.drift * ((double)s - (double)(n_symbols - 1) / 2));
        for (size_t i = 0; i < n; i++)
            angles[s * n + i] = common + (uint32_t)frequencies[i] * step;
    }
    PICK_PATH(self->across.path, mclab_rotate)
    (angles, as_cf32(table), n_symbols * n, as_cf32(table));
}

/* Takes the drift and the common phases out of the pilots, and returns the drift. */
static double track(mclab_channel_estimator *self)
{
    const mclab_pilots *grid = self->grid;
    watched_pilots *watched = &self->watched;
    const size_t last = grid->n_symbols - 1;
    const double drift = mclab_track_drift(watched);
    turn(self, (turning){.drift = -drift}, watched->frequencies, watched->n, watched->values);
    mclab_track_phases(watched, self->phases);
    turn(self, (turning){-1, 0, -drift}, grid->column_frequencies, grid->n_columns, self->table);
    self->report.offset = self->phases[last] / (double)last / self->symbol_length;
    self->report.clock = drift / self->symbol_length;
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

/* Interpolates the table's mean into `steady`, and leaves the rest in the table. Returns the rest's
 * ratio of signal to noise. */
static double interpolate_mean(mclab_channel_estimator *self)
{
    const mclab_pilots *grid = self->grid;
    double variance, measured;
    mclab_measure_noise(&self->watched, &variance, &measured);
    mclab_split_off_mean(self->table, grid->n_symbols, grid->n_columns, self->mean);
    const double power = energy_of(self->mean, grid->n_columns) / (double)grid->n_columns;
    const double noise = isnan(measured) ? (power + variance) / ASSUMED_SNR : measured;
    const double pilots_per_column = (double)grid->n_pilots / (double)grid->n_columns;
    const double total = power + variance * (1 - 1 / (double)grid->n_symbols);
    self->report.snr_db = ratio_db(total / measured - 1);
    mclab_interpolate(&self->across, power / noise * pilots_per_column, self->mean, self->steady);
    return variance / noise - 1;
}

/* Writes `steady` plus each symbol's own part, unless that is lost in the noise. */
static void write_gains(mclab_channel_estimator *self, double snr, sample *gains)
{
    const mclab_pilots *grid = self->grid;
    const size_t n = grid->n_active;
    const uint32_t *rising = grid->rising;
    const sample *steady = self->steady;
    sample *moved = memset(self->moved, 0, n * sizeof *moved);
    const bool moves = self->across.span == 0 || ratio_db(snr) > LOWEST_SNR_DB;
    for (size_t s = 0; s < grid->n_symbols; s++) {
        sample *row = gains + s * n;
        if (!moves && s > 0) {
            memcpy(row, gains, n * sizeof *row);
            continue;
        }
        if (moves)
            mclab_interpolate(&self->across, snr, self->table + s * grid->n_columns, moved);
        for (size_t k = 0; k < n; k++)
            moved[k] += steady[k];
        for (size_t k = 0; k < n; k++)
            memcpy(row + rising[k], moved + k, sizeof *row);
    }
}

const mclab_channel_report *mclab_channel_estimator_process(mclab_channel_estimator *self,
                                                            const mclab_cf32 *frame,
                                                            mclab_cf32 *gains)
{
    const mclab_pilots *grid = self->grid;
    sample *table = self->table;
    for (const pilot *p = grid->pilots, *end = p + grid->n_pilots; p < end; p++)
        table[p->slot] = times_conjugate(as_samples(frame)[p->place], p->value);
    mclab_watched_take(&self->watched, table, grid->n_columns);

    self->report = (mclab_channel_report){NAN, NAN, NAN};
    const double drift = self->tracking && grid->n_symbols > 1 ? track(self) : 0;
    fill_in_time(grid, table);
    const double delay = central_delay(self) / (double)grid->fft_size;
    turn(self, (turning){.delay = -delay}, grid->column_frequencies, grid->n_columns, table);
    write_gains(self, interpolate_mean(self), (sample *)gains);
    turn(self, (turning){1, delay, drift}, grid->frequencies, grid->n_active, (sample *)gains);
    return &self->report;
}
