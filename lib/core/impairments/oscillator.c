/* The receiver's oscillator: a frequency offset, and Wiener phase noise. */
#include "chain/entry.h"

#include <mclab/oscillator.h>

static const mclab_parameter of_offset[] = {
    {"cfo", "SPACINGS", "the frequency offset", .flags = CONFIG_FIELD | MCLAB_PARAMETER_FREQUENCY,
     .low = -0.95, .high = 0.95, .search_to = 0.5},
};

static const mclab_parameter of_noise[] = {
    {"linewidth", "SPACINGS", "of the Wiener phase noise",
     .flags = CONFIG_FIELD | MCLAB_PARAMETER_FREQUENCY, .high = MAX_SPACINGS, .search_to = 0.1},
};

typedef struct {
    link_stage stage;
    mclab_oscillator *oscillator;
    bool is_noisy;
    mclab_cf32 *phasors; /* by sample of a frame */
    mclab_cf32 *means;   /* over each FFT window: the common phase, and the gain m_1 */
} oscillator;

static size_t process(link_stage *stage, mclab_cf32 *samples, size_t n)
{
    mclab_oscillator_process(((oscillator *)stage)->oscillator, samples, n, samples);
    return n;
}

static void draw_phasors(oscillator *self, const link_frame *frame)
{
    for (size_t n = 0; n < frame->n_samples; n++)
        self->phasors[n] = (mclab_cf32){1, 0};
    mclab_oscillator_restart(self->oscillator, frame->number);
    process(&self->stage, self->phasors, frame->n_samples);
    mclab_frame_window_means(frame, self->phasors, self->means);
}

static void run(link_stage *stage, link_frame *frame)
{
    oscillator *self = (oscillator *)stage;
    if (self->is_noisy)
        draw_phasors(self, frame);
    mclab_frame_turn(frame, self->phasors, self->means);
}

static void release(link_stage *stage)
{
    mclab_oscillator_destroy(((oscillator *)stage)->oscillator);
    mclab_free(((oscillator *)stage)->phasors);
}

static bool make(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const mclab_link_config *config = setup->config;
    const link_frame *frame = setup->frame;
    double offset, linewidth;
    oscillator *self =
        mclab_new_stage(sizeof *self, (link_stage){run, release, process}, stage, error);
    if (!self || !mclab_to_cycles(setup, "cfo", config->cfo, 0.5, &offset, error) ||
        !mclab_to_cycles(setup, "linewidth", config->linewidth, 0.01, &linewidth, error) ||
        !(self->oscillator = mclab_oscillator_create(offset, linewidth, config->seed, error)))
        return false;
    if (!frame)
        return true;
    self->phasors = mclab_alloc(frame->n_samples + frame->n_symbols, sizeof *self->phasors, error);
    if (!self->phasors)
        return false;
    self->means = self->phasors + frame->n_samples;
    self->is_noisy = linewidth > 0;
    draw_phasors(self, frame);
    return true;
}

static bool is_off_frequency(const chain_setup *setup)
{
    return setup->config->cfo != 0;
}

static bool is_noisy(const chain_setup *setup)
{
    return setup->config->linewidth != 0;
}

const chain_entry mclab_entry_cfo = {
    {"cfo", "frequency offset", "oscillator", .in_streams = true},
    .place = PLACE_OSCILLATOR,
    PARAMETERS(of_offset),
    .is_on = is_off_frequency,
    .make = make,
    .is_steady = true,
};

const chain_entry mclab_entry_linewidth = {
    {"linewidth", "phase noise", "oscillator", .in_streams = true},
    .place = PLACE_OSCILLATOR,
    PARAMETERS(of_noise),
    .is_on = is_noisy,
    .make = make,
};
