/* A fading channel, and its change with time. `channel`, in multipath.c, names the profile. */
#include "chain/entry.h"

static const mclab_parameter of_profile[] = {
    {"sample_rate", "HZ", "places the delays (default: 8e6 for COST 207, else 20e6)",
     .flags = CONFIG_FIELD | MCLAB_PARAMETER_LINK_ONLY, .low = 1, .high = 1e13, .by_default = NAN,
     .needs = "channel=timed"},
    {"delays", "NAME", "to the nearest sample, or kept by sinc", MCLAB_PARAMETER_WORD, CONFIG_FIELD,
     .choices = "nearest sinc", .needs = "channel=fading"},
    {"rice_k", "K", "line of sight over all scattered power (default: the profile's)",
     .flags = CONFIG_FIELD, .high = 1e12, .by_default = NAN, .needs = "channel=fading"},
};

static const mclab_parameter of_doppler[] = {
    {"doppler", "SPACINGS", "the largest Doppler frequency",
     .flags = CONFIG_FIELD | MCLAB_PARAMETER_FREQUENCY, .high = MAX_SPACINGS, .search_to = 1},
    {"spectra", "NAME", "jakes on every path, or table for COST 207's", MCLAB_PARAMETER_WORD,
     CONFIG_FIELD, .choices = "jakes table", .needs = "doppler"},
    {"efdom_without", "LIST", "leaves ingredients out of EFDOM: channel, ici, phi, rho",
     MCLAB_PARAMETER_WORDS, CONFIG_FIELD | MCLAB_PARAMETER_LINK_ONLY,
     .choices = "channel ici phi rho", .needs = "method=efdom|method=efdom-slope"},
};

typedef struct {
    link_stage stage;
    mclab_fading *fading;
    mclab_cf32 *response;
} fading;

static size_t process(link_stage *stage, mclab_cf32 *samples, size_t n)
{
    mclab_fading_process(((fading *)stage)->fading, samples, n, samples);
    return n;
}

static void run(link_stage *stage, link_frame *frame)
{
    const fading *self = (fading *)stage;
    mclab_fading_seek(self->fading, frame->number * frame->n_samples);
    for (size_t s = 0; s < frame->n_symbols; s++) {
        mclab_cf32 *symbol = frame->samples + s * frame->symbol_length;
        mclab_fading_process_symbols(self->fading, symbol, 1, symbol, self->response);
        mclab_frame_apply_gain(frame, s, self->response);
    }
    frame->has_gains = true;
}

static void release(link_stage *stage)
{
    mclab_fading_destroy(((fading *)stage)->fading);
    mclab_free(((fading *)stage)->response);
}

static bool make(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const mclab_link_config *config = setup->config;
    const link_frame *frame = setup->frame;
    if (config->profile.n_paths == 0)
        return mclab_fail(error, "doppler needs a fading channel");
    mclab_fading_config channel = {config->profile, .seed = config->seed};
    if (frame) {
        channel.block_length = frame->n_samples;
        channel.layout = config->layout;
    }
    fading *self = mclab_new_stage(sizeof *self, (link_stage){run, release, process}, stage, error);
    if (!self ||
        !mclab_to_cycles(setup, "doppler", config->doppler, 0.5, &channel.doppler, error) ||
        !(self->fading = mclab_fading_create(&channel, error)))
        return false;
    setup->delay += mclab_fading_delay(self->fading);
    return !frame ||
           (self->response = mclab_alloc(frame->carriers.n_active, sizeof *self->response, error));
}

static bool fades(const chain_setup *setup)
{
    return setup->config->profile.n_paths > 0;
}

static bool moves(const chain_setup *setup)
{
    return setup->config->doppler != 0;
}

static chain_reach reach(const chain_setup *setup)
{
    return (chain_reach){mclab_profile_memory(&setup->config->profile), 0};
}

const chain_entry mclab_entry_fading = {
    {"fading", "fading", "channel", .in_streams = true},
    .absence = "a channel that does not fade",
    .place = PLACE_CHANNEL,
    PARAMETERS(of_profile),
    .is_on = fades,
    .make = make,
    .reach = reach,
};

const chain_entry mclab_entry_doppler = {
    {"doppler", "Doppler", "channel", .in_streams = true},
    .place = PLACE_CHANNEL,
    PARAMETERS(of_doppler),
    .is_on = moves,
    .make = make,
};
