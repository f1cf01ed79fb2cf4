/* The transmitter's amplifier, without memory. */
#include "base/numbers.h"
#include "chain/entry.h"
#include "channel/amplifier_paths.h"

static const mclab_parameter parameters[] = {
    {"ibo", "DB", "the input back-off (default: no amplifier)", .flags = CONFIG_FIELD, .low = -30,
     .high = 60, .by_default = NAN, .search_from = 60, .search_to = -10},
    {"obo", "DB", "or the output back-off", .flags = CONFIG_FIELD, .low = -30, .high = 60,
     .by_default = NAN, .search_from = 60, .search_to = 0.1},
    {"amplifier", "NAME", "clipper, rapp or saleh", MCLAB_PARAMETER_WORD, CONFIG_FIELD,
     .choices = "clipper rapp saleh", .needs = "ibo|obo"},
    {"smoothness", "P", "Rapp's p", .flags = CONFIG_FIELD, .low = 0.5, .high = 100, .by_default = 2,
     .needs = "amplifier=rapp"},
};

typedef struct {
    link_stage stage;
    mclab_amplifier amplifier;
} amplifier;

static size_t process(link_stage *stage, mclab_cf32 *samples, size_t n)
{
    mclab_amplifier_process(&((amplifier *)stage)->amplifier, samples, n, samples);
    return n;
}

static void run(link_stage *stage, link_frame *frame)
{
    const mclab_amplifier *self = &((amplifier *)stage)->amplifier;
    process(stage, frame->samples, frame->n_samples);
    mclab_frame_scale_gains(frame, to_cf32(self->gain_re + self->gain_im * I));
}

static bool make(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    amplifier *self = mclab_new_stage(sizeof *self, (link_stage){run, NULL, process}, stage, error);
    mclab_amplifier_config wanted = *setup->config->amplifier;
    wanted.normalize = false;
    wanted.input_power = setup->power;
    if (!self || !mclab_amplifier_init(&self->amplifier, &wanted, error))
        return false;
    if (setup->frame) /* as in Rugini, the distortion counts as received energy */
        setup->frame->symbol_energy *= mclab_amplifier_output_power(&self->amplifier);
    return true;
}

static bool is_on(const chain_setup *setup)
{
    return setup->config->amplifier != NULL;
}

const chain_entry mclab_entry_amplifier = {
    {"amplifier", "amplifier", "amplifier", .in_streams = true},
    .place = PLACE_AMPLIFIER,
    PARAMETERS(parameters),
    .is_on = is_on,
    .make = make,
};
