#include "base/fft.h"
#include "ofdm/carriers.h"
#include "receiver/estimate/grid.h"

#include <mclab/random.h>

/* 802.11a has 4 continual pilots on 52 carriers, and DVB-T one in 38. */
enum { FEWEST_CONTINUAL = 4, CARRIERS_PER_CONTINUAL = 32 };

/* Any seed would do, but both ends must agree on it for ever. */
#define PILOT_SEED UINT64_C(0x70696C6F7473)

int *mclab_active_frequencies(const mclab_ofdm_layout *layout, size_t *n_active, mclab_error *error)
{
    carrier_map map = {0};
    int *frequencies = mclab_carriers_init(&map, layout, error)
                           ? mclab_alloc(map.n_active, sizeof *frequencies, error)
                           : NULL;
    *n_active = 0;
    for (size_t r = 0; frequencies && r < map.n_runs; r++)
        for (size_t i = 0; i < map.runs[r].length; i++)
            frequencies[(*n_active)++] =
                (int)mclab_signed_bin(map.runs[r].first_bin + i, layout->fft_size);
    mclab_carriers_release(&map);
    return frequencies;
}

static bool sort_carriers(mclab_pilots *self, mclab_error *error)
{
    uint32_t *by_frequency = mclab_alloc(self->fft_size, sizeof *by_frequency, error);
    if (!by_frequency)
        return false;
    for (size_t k = 0; k < self->n_active; k++)
        by_frequency[self->frequencies[k] + (int)(self->fft_size / 2)] = (uint32_t)k + 1;
    for (size_t bin = 0, n = 0; bin < self->fft_size; bin++)
        if (by_frequency[bin])
            self->rising[n++] = by_frequency[bin] - 1;
    mclab_free(by_frequency);
    return true;
}

/* Writes the active carrier of each column. A wide gap in the band has one on either side. */
static void choose_columns(mclab_pilots *self, uint32_t *carriers)
{
    const int spacing = (int)self->spacing;
    size_t n = 0;
    for (size_t i = 0; i < self->n_active; i++) {
        const int frequency = self->frequencies[self->rising[i]];
        if (n == 0 || i + 1 == self->n_active ||
            frequency - self->column_frequencies[n - 1] >= spacing ||
            self->frequencies[self->rising[i + 1]] - frequency > spacing) {
            self->column_frequencies[n] = frequency;
            carriers[n++] = self->rising[i];
        }
    }
    self->n_columns = n;
    const size_t wanted = mclab_max(FEWEST_CONTINUAL, self->n_active / CARRIERS_PER_CONTINUAL);
    self->n_continual = self->pattern == MCLAB_PILOTS_COMB ? n : mclab_min(n, wanted);
    for (size_t i = 0; i < self->n_continual; i++)
        self->is_continual[(2 * i + 1) * n / (2 * self->n_continual)] = true;
}

/* `signs` has a random word for each point of the frame. */
static void place_pilots(mclab_pilots *self, const uint32_t *carriers, uint32_t *signs)
{
    const size_t n_points = self->n_symbols * self->n_active;
    const uint32_t taken = 4;
    for (size_t i = 0; i < n_points; i++)
        signs[i] %= taken;
    for (size_t s = 0; s < self->n_symbols; s++) {
        for (size_t c = 0; c < self->n_columns; c++) {
            if (!has_pilot(self, s, c))
                continue;
            const size_t place = s * self->n_active + carriers[c];
            self->pilots[self->n_pilots++] =
                (pilot){(uint32_t)place, (uint32_t)(s * self->n_columns + c),
                        (sample)phasor((2 * signs[place] + 1) / 8.0)};
            signs[place] = taken;
        }
    }
    for (size_t i = 0; i < n_points; i++)
        if (signs[i] != taken)
            self->data_places[self->n_data++] = (uint32_t)i;
}

static bool lay_out(mclab_pilots *self, mclab_error *error)
{
    const size_t n = self->n_active, n_points = self->n_symbols * n;
    uint32_t *scratch = mclab_alloc(n + n_points, sizeof *scratch, error);
    self->rising = mclab_alloc(n, sizeof *self->rising, error);
    self->column_frequencies = mclab_alloc(n, sizeof *self->column_frequencies, error);
    self->is_continual = mclab_alloc(n, sizeof *self->is_continual, error);
    self->pilots = mclab_reserve(n_points, sizeof *self->pilots, error);
    self->data_places = mclab_reserve(n_points, sizeof *self->data_places, error);
    const bool ok = scratch && self->rising && self->column_frequencies && self->is_continual &&
                    self->pilots && self->data_places && sort_carriers(self, error);
    if (ok) {
        const mclab_random random = mclab_random_stream(PILOT_SEED, MCLAB_RANDOM_DATA, 0);
        mclab_random_words(&random, 0, n_points, scratch + n);
        choose_columns(self, scratch);
        place_pilots(self, scratch, scratch + n);
    }
    mclab_free(scratch);
    return ok && (self->n_data > 0 ||
                  mclab_fail(error, "the pilots fill the frame: it needs more symbols or carriers, "
                                    "or a wider pilot spacing"));
}

static bool init(mclab_pilots *self, const mclab_pilot_config *config, mclab_error *error)
{
    const mclab_ofdm_layout *layout = &config->layout;
    if (!(self->frequencies = mclab_active_frequencies(layout, &self->n_active, error)) ||
        !mclab_check_range("with pilots, the number of active carriers", (double)self->n_active, 2,
                           MCLAB_PILOTS_MAX_CARRIERS, error) ||
        !mclab_check_range("the number of symbols in a frame", (double)config->n_symbols, 1,
                           floor((double)MCLAB_PILOTS_MAX_POINTS / (double)self->n_active),
                           error) ||
        !mclab_check_range("the pilot pattern", config->pattern, 0, MCLAB_PILOTS_SCATTERED,
                           error) ||
        !mclab_check_range("the pilot spacing", (double)config->spacing, 0, 1024, error) ||
        !mclab_check_range("the pilot period", (double)config->period,
                           config->pattern == MCLAB_PILOTS_COMB ? 0 : 2, 1024, error))
        return false;
    const size_t suited = mclab_max(2, mclab_min(8, layout->fft_size / (2 * (layout->prefix + 1))));
    self->fft_size = layout->fft_size;
    self->n_symbols = config->n_symbols;
    self->pattern = config->pattern;
    self->spacing = config->pattern == MCLAB_PILOTS_BLOCK ? 1
                    : config->spacing                     ? config->spacing
                                                          : suited;
    self->period = config->pattern == MCLAB_PILOTS_COMB ? 1 : config->period;
    return lay_out(self, error);
}

mclab_pilots *mclab_pilots_create(const mclab_pilot_config *config, mclab_error *error)
{
    mclab_pilots *self = mclab_alloc_object(sizeof *self, error);
    if (self && init(self, config, error))
        return self;
    mclab_pilots_destroy(self);
    return NULL;
}

void mclab_pilots_destroy(mclab_pilots *self)
{
    if (!self)
        return;
    mclab_free(self->frequencies);
    mclab_free(self->rising);
    mclab_free(self->column_frequencies);
    mclab_free(self->is_continual);
    mclab_free(self->pilots);
    mclab_free(self->data_places);
    mclab_free(self);
}

size_t mclab_pilots_data(const mclab_pilots *self)
{
    return self->n_data;
}

size_t mclab_pilots_points(const mclab_pilots *self)
{
    return self->n_symbols * self->n_active;
}

size_t mclab_pilots_spacing(const mclab_pilots *self)
{
    return self->spacing;
}

void mclab_pilots_restore(const mclab_pilots *self, sample *frame)
{
    for (const pilot *p = self->pilots, *end = p + self->n_pilots; p < end; p++)
        frame[p->place] = p->value;
}

void mclab_pilots_insert(const mclab_pilots *self, const mclab_cf32 *data, mclab_cf32 *frame)
{
    const uint32_t *places = self->data_places;
    for (size_t i = self->n_data; i-- > 0;)
        frame[places[i]] = data[i];
    mclab_pilots_restore(self, (sample *)frame);
}

void mclab_pilots_remove(const mclab_pilots *self, const mclab_cf32 *frame, mclab_cf32 *data)
{
    gather(as_samples(frame), self->data_places, self->n_data, (sample *)data);
}
