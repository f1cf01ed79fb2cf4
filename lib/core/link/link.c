#include "link/stages.h"

#include <mclab/awgn.h>

static size_t symbols_for(size_t n_samples, const link_frame *frame)
{
    return (n_samples + frame->symbol_length - 1) / frame->symbol_length;
}

static bool init_frame(link_frame *frame, const chain_setup *setup, mclab_error *error)
{
    const mclab_link_config *config = setup->config;
    if (!mclab_carriers_init(&frame->carriers, &config->layout, error))
        return false;
    frame->path = mclab_simd_current();
    frame->fft_size = config->layout.fft_size;
    frame->prefix = config->layout.prefix;
    frame->symbol_length = frame->prefix + frame->fft_size;
    frame->symbol_energy = 1;
    frame->n_training =
        config->receiver == MCLAB_RECEIVER_ZF_ESTIMATED ? config->training_symbols : 0;
    const chain_reach reach = mclab_chain_reach(setup);
    const size_t n_tail = symbols_for(reach.future, frame);
    frame->n_lead =
        symbols_for(reach.past - mclab_min(reach.past, frame->prefix), frame) + frame->n_training;
    frame->n_data = config->frame_symbols;
    const double n_samples = ((double)frame->n_lead + (double)frame->n_data + (double)n_tail) *
                             (double)frame->symbol_length;
    if (!mclab_check_range("frame_symbols", (double)config->frame_symbols, 1, MCLAB_LINK_MAX_FRAME,
                           error) ||
        !mclab_check_range("the number of samples in a frame", n_samples, 1, MCLAB_LINK_MAX_FRAME,
                           error))
        return false;
    frame->n_symbols = frame->n_lead + frame->n_data + n_tail;
    frame->n_samples = frame->n_symbols * frame->symbol_length;
    frame->n_payload = frame->n_data * frame->carriers.n_active;

    const size_t n_points = frame->n_symbols * frame->carriers.n_active;
    frame->points = mclab_alloc(n_points, sizeof *frame->points, error);
    frame->gains = mclab_alloc(n_points, sizeof *frame->gains, error);
    frame->weights = mclab_alloc(n_points, sizeof *frame->weights, error);
    frame->samples = mclab_alloc(frame->n_samples, sizeof *frame->samples, error);
    return frame->points && frame->gains && frame->weights && frame->samples;
}

static bool init_chain(mclab_link *self, chain_setup *setup, mclab_error *error)
{
    const chain_entry *entry;
    for (size_t i = 0; (entry = mclab_entry_at(i)); i++)
        self->is_bursty |= !entry->is_steady && mclab_entry_is_on(entry, setup);
    setup->power = mclab_signal_power(setup);
    if (!setup->config->efdom)
        return mclab_chain_init(&self->chain, setup, error);
    const bool made = mclab_make_equivalent(setup, &self->chain.stages[0], error);
    self->chain.n_stages = self->chain.stages[0] != NULL;
    return made;
}

mclab_link *mclab_link_create_with(const mclab_link_config *config, const mclab_settings *settings,
                                   mclab_error *error)
{
    mclab_link *self = mclab_alloc_object(sizeof *self, error);
    if (!self)
        return NULL;
    chain_setup setup = {config, settings, &self->frame, .ratio = 1};
    if (init_frame(&self->frame, &setup, error) && init_chain(self, &setup, error) &&
        mclab_payload_init(&self->payload, config, &self->frame, error))
        return self;
    mclab_link_destroy(self);
    return NULL;
}

mclab_link *mclab_link_create(const mclab_link_config *config, mclab_error *error)
{
    return mclab_link_create_with(config, NULL, error);
}

void mclab_link_destroy(mclab_link *self)
{
    if (!self)
        return;
    mclab_chain_release(&self->chain);
    mclab_payload_release(&self->payload);
    mclab_carriers_release(&self->frame.carriers);
    mclab_free(self->frame.points);
    mclab_free(self->frame.gains);
    mclab_free(self->frame.weights);
    mclab_free(self->frame.samples);
    mclab_free(self);
}

size_t mclab_link_frame_bits(const mclab_link *self)
{
    return self->payload.n_bits;
}

bool mclab_link_is_bursty(const mclab_link *self)
{
    return self->is_bursty;
}

const char *mclab_link_warning(const mclab_link *self)
{
    return self->frame.warning;
}

bool mclab_link_run(mclab_link *self, double ebn0_db, uint64_t first, uint64_t n,
                    mclab_link_counts *counts, mclab_error *error)
{
    link_frame *frame = &self->frame;
    const mclab_noise_level level = {
        ebn0_db, (double)self->payload.n_bits / (double)self->payload.n_data, frame->symbol_energy};
    double sigma;
    if (!mclab_noise_sigma(&level, &sigma, error))
        return false;
    frame->sigma = (float)sigma;
    frame->failed = false;
    frame->error = error;
    for (uint64_t i = 0; i < n; i++) {
        frame->number = first + i;
        frame->has_gains = false;
        mclab_payload_send(&self->payload, frame);
        for (size_t s = 0; s < self->chain.n_stages; s++)
            self->chain.stages[s]->run(self->chain.stages[s], frame);
        if (frame->failed)
            return false;
        mclab_payload_count(&self->payload, frame, counts);
    }
    return true;
}
