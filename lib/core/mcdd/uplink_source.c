#include "base/object.h"
#include "mcdd/shaper.h"

#include <mclab/prbs.h>
#include <mclab/qam.h>
#include <string.h>

typedef struct {
    mclab_carrier wanted;
    double timing;  /* as it has reached so far */
    uint64_t phase; /* of the oscillator, without the carrier's own */
    mclab_prbs prbs;
    size_t in_burst; /* the next symbol's place */
    carrier_piece piece;
} transmitter;

struct mclab_uplink_source {
    shaper shaper;
    mclab_qam qpsk;
    mclab_cf32 word[MCLAB_UNIQUE_WORD];
    transmitter *transmitters;
    size_t room;         /* symbols that reach a chunk */
    mclab_cf32 *symbols; /* so many for each carrier */
    mclab_cf32 chunk[SHAPER_CHUNK];
    size_t n_left;
};

static bool build(mclab_uplink_source *self, const mclab_uplink *uplink, uint64_t seed,
                  unsigned pattern, mclab_error *error)
{
    if (!mclab_shaper_init(&self->shaper, uplink, error) ||
        !mclab_qam_init(&self->qpsk, "4", error))
        return false;
    mclab_unique_word(self->word);
    /* A chunk's symbols, the tails on both sides, and three more on each for rounding and for a
     * change of timing. */
    self->room =
        (size_t)(SHAPER_CHUNK / self->shaper.samples_per_symbol) + 2 * MCLAB_PULSE_REACH + 6;
    self->transmitters = mclab_alloc(uplink->n_carriers, sizeof *self->transmitters, error);
    self->symbols = mclab_alloc(uplink->n_carriers * self->room, sizeof *self->symbols, error);
    if (!self->transmitters || !self->symbols)
        return false;
    for (size_t k = 0; k < uplink->n_carriers; k++) {
        transmitter *one = self->transmitters + k;
        one->wanted = carrier_of(uplink, k);
        one->timing = one->wanted.timing;
        one->piece.symbols = self->symbols + k * self->room;
        one->piece.first_peak = (MCLAB_PULSE_REACH + one->timing) * self->shaper.samples_per_symbol;
        const unsigned own = pattern < MCLAB_PRBS_RANDOM ? pattern : pattern + (unsigned)k;
        if (!mclab_prbs_init(&one->prbs, own, seed + k, error))
            return false;
    }
    return true;
}

mclab_uplink_source *mclab_uplink_source_create(const mclab_uplink *uplink, uint64_t seed,
                                                mclab_error *error)
{
    return mclab_uplink_source_create_with_pattern(uplink, seed, 23, error);
}

mclab_uplink_source *mclab_uplink_source_create_with_pattern(const mclab_uplink *uplink,
                                                             uint64_t seed, unsigned pattern,
                                                             mclab_error *error)
{
    mclab_uplink_source *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, uplink, seed, pattern, error))
        return self;
    mclab_uplink_source_destroy(self);
    return NULL;
}

void mclab_uplink_source_destroy(mclab_uplink_source *self)
{
    if (!self)
        return;
    mclab_shaper_release(&self->shaper);
    mclab_free(self->transmitters);
    mclab_free(self->symbols);
    mclab_free(self);
}

bool mclab_uplink_source_set(mclab_uplink_source *self, const mclab_carrier *carriers,
                             mclab_error *error)
{
    mclab_uplink changed = self->shaper.uplink;
    changed.carriers = carriers;
    if (!mclab_uplink_check(&changed, error))
        return false;
    for (size_t k = 0; k < changed.n_carriers; k++)
        self->transmitters[k].wanted = carrier_of(&changed, k);
    return true;
}

static mclab_cf32 next_symbol(const mclab_uplink_source *self, transmitter *one)
{
    const mclab_uplink *uplink = &self->shaper.uplink;
    const size_t place = one->in_burst;
    mclab_cf32 symbol = {0, 0};
    one->in_burst = (place + 1) % (MCLAB_UNIQUE_WORD + uplink->payload + uplink->gap);
    if (uplink->payload && place < MCLAB_UNIQUE_WORD)
        return self->word[place];
    if (place < MCLAB_UNIQUE_WORD + uplink->payload) {
        uint8_t bits[2];
        mclab_prbs_bits(&one->prbs, 2, bits);
        mclab_qam_map_bits(&self->qpsk, bits, 1, &symbol);
    }
    return symbol;
}

static void add_carrier(mclab_uplink_source *self, size_t k)
{
    transmitter *one = self->transmitters + k;
    carrier_piece *piece = &one->piece;
    mclab_cf32 *symbols = self->symbols + k * self->room;
    const double per_symbol = self->shaper.samples_per_symbol,
                 limit = fmin(1, SHAPER_CHUNK / per_symbol),
                 moved = fmax(-limit, fmin(limit, one->wanted.timing - one->timing));
    one->timing += moved;
    piece->first_peak += moved * per_symbol;

    const size_t past = (size_t)fmax(0, -piece->first_peak / per_symbol - MCLAB_PULSE_REACH - 2);
    piece->n_symbols -= past;
    piece->first_peak += (double)past * per_symbol;
    memmove(symbols, symbols + past, piece->n_symbols * sizeof *symbols);
    while (piece->n_symbols < self->room)
        symbols[piece->n_symbols++] = next_symbol(self, one);

    piece->amplitude = mclab_shaper_amplitude(&self->shaper, one->wanted.power_db);
    piece->step = phase_of(remainder(
        mclab_uplink_center(&self->shaper.uplink, k) + one->wanted.frequency / per_symbol, 1));
    piece->phase = one->phase + phase_of(remainder(one->wanted.phase / (2 * M_PI), 1));
    one->phase += SHAPER_CHUNK * piece->step;
    mclab_shaper_add(&self->shaper, piece, SHAPER_CHUNK, self->chunk);
}

void mclab_uplink_source_process(mclab_uplink_source *self, size_t n, void *out)
{
    for (size_t done = 0, run; done < n; done += run) {
        if (!self->n_left) {
            memset(self->chunk, 0, sizeof self->chunk);
            for (size_t k = 0; k < self->shaper.uplink.n_carriers; k++)
                add_carrier(self, k);
            self->n_left = SHAPER_CHUNK;
        }
        run = mclab_min(n - done, self->n_left);
        const mclab_cf32 *from = self->chunk + SHAPER_CHUNK - self->n_left;
        if (self->shaper.uplink.kind == MCLAB_INPUT_REAL)
            for (size_t i = 0; i < run; i++)
                ((float *)out)[done + i] = from[i].re;
        else
            memcpy((mclab_cf32 *)out + done, from, run * sizeof *from);
        self->n_left -= run;
    }
}
