/* White Gaussian noise. In a link, Eb/N0 sets it. */
#include "chain/entry.h"

#include <mclab/awgn.h>
#include <mclab/random.h>

static const mclab_parameter snr[] = {
    {"snr", "DB", "adds noise this far below the recording's mean power",
     .flags = MCLAB_PARAMETER_STREAM_ONLY, .low = -100, .high = 300, .by_default = NAN},
};

typedef struct {
    link_stage stage;
    mclab_random random;
    uint64_t position; /* in a stream */
    float sigma;       /* of a stream */
} noise;

static size_t process(link_stage *stage, mclab_cf32 *samples, size_t n)
{
    noise *self = (noise *)stage;
    mclab_random_add_gaussian(&self->random, self->position, self->sigma, samples, n, samples);
    self->position += n;
    return n;
}

static void run(link_stage *stage, link_frame *frame)
{
    noise *self = (noise *)stage;
    self->random.stream = frame->number;
    mclab_random_add_gaussian(&self->random, 0, frame->sigma, frame->samples, frame->n_samples,
                              frame->samples);
}

static bool make(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const double snr_db = mclab_value_of(setup, snr);
    double sigma = 0;
    if (setup->frame && !isnan(snr_db))
        return mclab_fail(error, "a link's noise is set by Eb/N0, not by snr");
    if (setup->stream && isnan(snr_db))
        return true;
    if (setup->stream &&
        !mclab_noise_sigma(&(mclab_noise_level){snr_db, 1, mclab_two_rail_power(setup->stream)},
                           &sigma, error))
        return false;
    noise *self = mclab_new_stage(sizeof *self, (link_stage){run, NULL, process}, stage, error);
    if (!self)
        return false;
    self->random = mclab_random_stream(setup->config->seed, MCLAB_RANDOM_NOISE, 0);
    self->sigma = (float)sigma;
    return true;
}

const chain_entry mclab_entry_noise = {
    {"noise", "noise", "noise", .in_streams = true},
    .place = PLACE_NOISE,
    PARAMETERS(snr),
    .is_on = mclab_always_on,
    .make = make,
    .is_steady = true,
    .takes_real = true,
};
