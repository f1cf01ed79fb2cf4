#include "base/numbers.h"
#include "base/object.h"
#include "link/records.h"
#include "mcdd/chain.h"
#include "mcdd/matched.h"
#include "mcdd/shaper.h"

#include <mclab/awgn.h>
#include <mclab/mcdd_study.h>
#include <mclab/qam.h>
#include <mclab/random.h>

/* Symbols in a frame: many against the margins of about 25 on each side, and few enough that a
 * point averages over many phases and timings. */
enum { COUNTED = 1024 };

struct mclab_mcdd_link {
    shaper shaper;
    mclab_demultiplexer *demultiplexer;
    mclab_demultiplexer_shape shape;
    pulse_table pulse;
    dot_fn *dot;
    mclab_qam qpsk;
    uint64_t seed;
    size_t wanted;
    bool random_timing;
    /* Symbols on each side that are not counted. They outlast the chain's memory, so that frames
     * follow each other through one demultiplexer and are still independent. */
    size_t margin, n_symbols, n_samples;
    double wanted_power;
    carrier_piece *pieces;
    uint32_t *words;
    uint16_t *labels;
    mclab_cf32 *symbols, *channel, chunk[SHAPER_CHUNK];
    float real_chunk[SHAPER_CHUNK];
};

static bool build(mclab_mcdd_link *self, const mclab_mcdd_config *config, mclab_error *error)
{
    const mclab_uplink *uplink = &config->uplink;
    if (!mclab_chain_check_study(config, error) ||
        !(self->demultiplexer = mclab_chain_demultiplexer(config, error)) ||
        !mclab_shaper_init(&self->shaper, uplink, error) ||
        !mclab_chain_pulse(&self->pulse, config, error) || !mclab_qam_init(&self->qpsk, "4", error))
        return false;
    self->shape = *mclab_demultiplexer_describe(self->demultiplexer);
    self->dot = PICK_PATH(mclab_simd_current(), mclab_dot);
    self->wanted = config->selected[0];
    self->wanted_power = pow(10, carrier_of(uplink, self->wanted).power_db / 10);
    const size_t memory = self->shape.delay + config->detection_taps * self->shape.decimation / 2;
    self->margin =
        (size_t)((double)memory / self->shaper.samples_per_symbol) + MCLAB_PULSE_REACH + 2;
    self->n_symbols = COUNTED + 2 * self->margin;
    self->n_samples = mclab_round_up(
        (size_t)((double)self->n_symbols * self->shaper.samples_per_symbol) + self->shape.delay,
        SHAPER_CHUNK);
    self->pieces = mclab_alloc(uplink->n_carriers, sizeof *self->pieces, error);
    self->words = mclab_alloc(self->n_symbols / 16 + 3, sizeof *self->words, error);
    self->labels = mclab_alloc(self->n_symbols, sizeof *self->labels, error);
    self->symbols = mclab_alloc(uplink->n_carriers * self->n_symbols, sizeof *self->symbols, error);
    self->channel =
        mclab_alloc(self->n_samples / self->shape.decimation, sizeof *self->channel, error);
    if (!self->pieces || !self->words || !self->labels || !self->symbols || !self->channel)
        return false;
    for (size_t k = 0; k < uplink->n_carriers; k++)
        self->pieces[k] = (carrier_piece){
            .symbols = self->symbols + k * self->n_symbols,
            .n_symbols = self->n_symbols,
            .amplitude = mclab_shaper_amplitude(&self->shaper, carrier_of(uplink, k).power_db),
            .step = phase_of(mclab_uplink_center(uplink, k))};
    return true;
}

mclab_mcdd_link *mclab_mcdd_link_create(const mclab_mcdd_config *config, bool random_timing,
                                        uint64_t seed, mclab_error *error)
{
    mclab_mcdd_link *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, config, error)) {
        self->random_timing = random_timing;
        self->seed = seed;
        return self;
    }
    mclab_mcdd_link_destroy(self);
    return NULL;
}

void mclab_mcdd_link_destroy(mclab_mcdd_link *self)
{
    if (!self)
        return;
    mclab_shaper_release(&self->shaper);
    mclab_demultiplexer_destroy(self->demultiplexer);
    mclab_pulse_release(&self->pulse);
    mclab_free(self->pieces);
    mclab_free(self->words);
    mclab_free(self->labels);
    mclab_free(self->symbols);
    mclab_free(self->channel);
    mclab_free(self);
}

size_t mclab_mcdd_link_frame_bits(const mclab_mcdd_link *self)
{
    (void)self;
    return (size_t)2 * COUNTED;
}

static void draw_carriers(mclab_mcdd_link *self, uint64_t frame)
{
    const mclab_random data = mclab_random_stream(self->seed, MCLAB_RANDOM_DATA, frame);
    const size_t n_words = self->n_symbols / 16 + 3;
    const double steps = 2 * self->shaper.uplink.spacing;
    double timing = 0;
    for (size_t k = 0; k < self->shaper.uplink.n_carriers; k++) {
        mclab_random_words(&data, k * n_words, n_words, self->words);
        for (size_t i = 0; i < self->n_symbols; i++)
            self->labels[i] = self->words[2 + i / 16] >> 2 * (i % 16) & 3;
        mclab_qam_map(&self->qpsk, self->labels, self->n_symbols,
                      self->symbols + k * self->n_symbols);
        /* Symbols that can fall on the channel's samples do so. */
        if (self->random_timing || (k == 0 && steps != rint(steps)))
            timing = k == self->wanted && steps == rint(steps) ? 0 : self->words[0] * 0x1p-32;
        self->pieces[k].first_peak = timing * self->shaper.samples_per_symbol;
        self->pieces[k].phase = (uint64_t)self->words[1] << 32;
    }
}

static void receive(mclab_mcdd_link *self, uint64_t frame, float sigma)
{
    const mclab_random noise = mclab_random_stream(self->seed, MCLAB_RANDOM_NOISE, frame);
    const bool real = self->shaper.uplink.kind == MCLAB_INPUT_REAL;
    mclab_cf32 *to = self->channel;
    for (size_t done = 0; done < self->n_samples; done += SHAPER_CHUNK) {
        mclab_random_gaussian(&noise, done, sigma, SHAPER_CHUNK, self->chunk);
        for (size_t k = 0; k < self->shaper.uplink.n_carriers; k++)
            mclab_shaper_add(&self->shaper, self->pieces + k, SHAPER_CHUNK, self->chunk);
        for (size_t i = 0; real && i < SHAPER_CHUNK; i++)
            self->real_chunk[i] = self->chunk[i].re;
        to += mclab_demultiplexer_process(
            self->demultiplexer, real ? (void *)self->real_chunk : self->chunk, SHAPER_CHUNK, &to);
    }
}

static void count(const mclab_mcdd_link *self, const carrier_piece *sent, mclab_link_counts *counts)
{
    const double complex back = phasor(-cycles_of(sent->phase));
    uint64_t errors = 0, symbol_errors = 0;
    for (size_t i = self->margin; i < self->margin + COUNTED; i++) {
        const double peak = sent->first_peak + (double)i * self->shaper.samples_per_symbol +
                            (double)self->shape.delay;
        int64_t first;
        const float *taps =
            mclab_pulse_at(&self->pulse, peak / (double)self->shape.decimation, &first);
        mclab_cf32 sum;
        self->dot(taps, self->channel + first, self->pulse.n_taps, &sum);
        const double complex point = from_cf32(sum) * back;
        const unsigned wrong = (unsigned)(creal(point) * sent->symbols[i].re <= 0) +
                               (cimag(point) * sent->symbols[i].im <= 0);
        errors += wrong;
        symbol_errors += wrong > 0;
    }
    count_frame(counts, mclab_mcdd_link_frame_bits(self), errors, COUNTED, symbol_errors);
}

bool mclab_mcdd_link_run(mclab_mcdd_link *self, double ebn0_db, uint64_t first, uint64_t n,
                         mclab_link_counts *counts, mclab_error *error)
{
    double sigma;
    if (!mclab_noise_sigma(&(mclab_noise_level){ebn0_db, 2, 1}, &sigma, error))
        return false;
    for (uint64_t frame = first; frame < first + n; frame++) {
        draw_carriers(self, frame);
        const carrier_piece sent = self->pieces[self->wanted];
        receive(self, frame,
                (float)(sigma * sqrt(self->wanted_power * self->shaper.samples_per_symbol)));
        count(self, &sent, counts);
    }
    return true;
}
