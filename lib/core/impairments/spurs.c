/* What is added to the signal at one frequency: carrier leakage, an interfering tone, and DC. */
#include "chain/entry.h"

#include <mclab/random.h>
#include <mclab/spur.h>

#define LEVEL                                                                                      \
    .low = MCLAB_SPUR_MIN_DBC, .high = MCLAB_SPUR_MAX_DBC, .by_default = NAN, .search_from = -100, \
    .search_to = 20

static const mclab_parameter of_leakage[] = {
    {"leakage_dbc", "DB", "the carrier's leakage, over the signal's power", LEVEL},
};

static const mclab_parameter of_tone[] = {
    {"tone_dbc", "DB", "an interfering tone, over the signal's power", LEVEL},
    {"tone_at", "SPACINGS", "its frequency (default: a tenth of the sample rate)",
     .flags = MCLAB_PARAMETER_FREQUENCY, .low = -MAX_SPACINGS, .high = MAX_SPACINGS,
     .by_default = NAN, .needs = "tone_dbc"},
};

static const mclab_parameter of_dc[] = {
    {"dc_dbc", "DB", "a DC offset on I, over the signal's power", LEVEL},
};

typedef struct {
    link_stage stage;
    mclab_spur *spur;
    mclab_random random;
} spur;

static size_t process(link_stage *stage, mclab_cf32 *samples, size_t n)
{
    mclab_spur_process(((spur *)stage)->spur, samples, n, samples);
    return n;
}

static void run(link_stage *stage, link_frame *frame)
{
    process(stage, frame->samples, frame->n_samples);
}

/* Another transmitter's phase has nothing to do with the frames. */
static void run_at_random_phase(link_stage *stage, link_frame *frame)
{
    spur *self = (spur *)stage;
    uint32_t word;
    mclab_random_words(&self->random, frame->number, 1, &word);
    mclab_spur_set_phase(self->spur, word * 0x1p-32 - 0.5);
    run(stage, frame);
}

static void release(link_stage *stage)
{
    mclab_spur_destroy(((spur *)stage)->spur);
}

static bool make(const chain_setup *setup, mclab_spur_config config, link_stage **stage,
                 mclab_error *error)
{
    spur *self = mclab_new_stage(sizeof *self, (link_stage){run, release, process}, stage, error);
    if (self)
        self->random = mclab_random_stream(setup->config->seed, MCLAB_RANDOM_TONE, 0);
    return self && (self->spur = mclab_spur_create(&config, error));
}

/* It loads the amplifier, but carries no data, so it does not count in Eb/N0. */
static bool make_leakage(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const mclab_spur_config config = {mclab_value_of(setup, of_leakage), setup->power, 0};
    setup->power *= 1 + pow(10, config.level_dbc / 10);
    return make(setup, config, stage, error);
}

static bool make_tone(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const double at = mclab_value_of(setup, &of_tone[1]);
    mclab_spur_config config = {
        mclab_value_of(setup, of_tone),
        setup->stream ? mclab_two_rail_power(setup->stream) : mclab_signal_power(setup), 0.1};
    if (isnan(config.level_dbc))
        return mclab_fail(error, "tone_at has no effect without tone_dbc");
    if (!(isnan(at) || mclab_to_cycles(setup, "tone_at", at, 0.5, &config.frequency, error)) ||
        !make(setup, config, stage, error))
        return false;
    (*stage)->run = run_at_random_phase;
    return true;
}

static bool make_dc(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const mclab_spur_config config = {mclab_value_of(setup, of_dc), mclab_signal_power(setup), 0};
    return make(setup, config, stage, error);
}

const chain_entry mclab_entry_leakage = {
    {"leakage", "carrier leakage", "transmitter's mixer", .in_streams = true},
    .place = PLACE_TRANSMITTER,
    PARAMETERS(of_leakage),
    .make = make_leakage,
    .is_steady = true,
};

const chain_entry mclab_entry_tone = {
    {"tone", "interfering tone", "interference", .in_streams = true},
    .place = PLACE_INTERFERER,
    PARAMETERS(of_tone),
    .make = make_tone,
    .takes_real = true,
};

const chain_entry mclab_entry_dc = {
    {"dc", "DC offset", "receiver's mixer", .in_streams = true},
    .place = PLACE_MIXER,
    PARAMETERS(of_dc),
    .make = make_dc,
    .is_steady = true,
    .takes_real = true,
};
