/* A fading channel, and its change with time. `channel`, in multipath.c, names the profile. */
#include "base/numbers.h"
#include "chain/entry.h"
#include "chain/window.h"
#include "channel/profile.h"

static const mclab_parameter of_profile[] = {
    {"sample_rate", "HZ", "places delays and masks (default: 8e6 for COST 207, else 20e6)",
     .flags = MCLAB_PARAMETER_LENIENT | MCLAB_PARAMETER_LINK_ONLY, .low = 1, .high = 1e13,
     .by_default = NAN, .needs = "channel=timed|phase_noise"},
    {"delay_spread", "SECONDS", "the rms delay of TDL-A to TDL-E (default: 100e-9)",
     .flags = MCLAB_PARAMETER_IN_CONFIG, .low = 1e-12, .high = 1e-2, .by_default = NAN,
     .needs = "channel=scaled"},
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
     .choices = "channel ici phi rho", .needs = "method=efdom"},
};

typedef struct {
    link_stage stage;
    mclab_fading *fading;
    size_t late;                  /* how far the windows move, against the interpolator's delay */
    mclab_cf32 *response, *turns; /* by active carrier; `turns` are those of that move */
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
    if (self->late) { /* before the channel, whose true response is over the window as it stands */
        mclab_frame_move_windows(frame, (ptrdiff_t)self->late);
        mclab_frame_apply_gains(frame, self->turns);
    }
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

/* The interpolator delays all paths, to make room for the ringing before each. Where the prefix
 * cannot hold all that, the window moves to where the least power falls outside the prefix. */
static size_t best_window(const mclab_profile *profile, size_t prefix)
{
    double outside[INTERPOLATION_DELAY + 1] = {0};
    if (!profile->interpolate || mclab_profile_memory(profile) <= prefix)
        return 0;
    for (size_t p = 0; p < profile->n_paths; p++) {
        const double power = profile->paths[p].power + profile->paths[p].los_power;
        path_shape shape;
        mclab_path_shape(profile, p, &shape);
        for (size_t late = 0; late <= INTERPOLATION_DELAY; late++) {
            for (size_t k = 0; k < shape.n; k++) {
                const double tap = (double)(shape.first + k) - (double)late;
                const double spoilt = fmax(fmax(-tap, tap - (double)prefix), 0); /* samples */
                outside[late] += spoilt * power * shape.weights[k] * shape.weights[k];
            }
        }
    }
    size_t best = INTERPOLATION_DELAY;
    for (size_t late = best; late-- > 0;)
        best = outside[late] < outside[best] ? late : best;
    return best;
}

/* An interpolated path has unit energy but droops at the band's edge, so the carriers inside get
 * more. Returns the mean power gain on the active ones. `room` holds one value for each. */
static double gain_on_carriers(const mclab_profile *profile, const link_frame *frame,
                               mclab_cf32 *room)
{
    double correlation[INTERPOLATION_TAPS] = {0}, sum = 0; /* of the signal, by lag */
    for (size_t lag = 0; lag < INTERPOLATION_TAPS; lag++) {
        const double time = (double)lag / (double)frame->fft_size;
        mclab_frame_by_carrier(frame, mclab_turn_of_delay, &time, room);
        for (size_t i = 0; i < frame->carriers.n_active; i++)
            correlation[lag] += room[i].re / (double)frame->carriers.n_active;
    }
    for (size_t p = 0; p < profile->n_paths; p++) {
        const double power = profile->paths[p].power + profile->paths[p].los_power;
        path_shape shape;
        mclab_path_shape(profile, p, &shape);
        for (size_t i = 0; i < shape.n; i++)
            for (size_t k = 0; k < shape.n; k++)
                sum += power * shape.weights[i] * shape.weights[k] *
                       correlation[i > k ? i - k : k - i];
    }
    return sum / mclab_profile_power(profile);
}

static bool serve_link(fading *self, const mclab_profile *profile, link_frame *frame,
                       mclab_error *error)
{
    const size_t n_active = frame->carriers.n_active;
    if (!(self->response = mclab_alloc(2 * n_active, sizeof *self->response, error)))
        return false;
    self->turns = self->response + n_active;
    self->late = best_window(profile, frame->prefix);
    const double time = (double)self->late / (double)frame->fft_size;
    if (self->late)
        mclab_frame_by_carrier(frame, mclab_turn_of_delay, &time, self->turns);
    if (profile->interpolate && n_active < frame->fft_size)
        frame->symbol_energy *= gain_on_carriers(profile, frame, self->response);
    return true;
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
    return !frame || serve_link(self, &config->profile, setup->frame, error);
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
    const mclab_profile *profile = &setup->config->profile;
    const size_t memory = mclab_profile_memory(profile);
    return (chain_reach){memory, memory ? best_window(profile, setup->config->layout.prefix) : 0};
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
