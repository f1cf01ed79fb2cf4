/* A fixed channel. */
#include "base/response.h"
#include "chain/entry.h"

#include <mclab/fir.h>

static const mclab_parameter parameters[] = {
    {"channel", "NAME",
     "awgn, ponnuru, a profile such as RAYLEIGH, COST207_BU12, HIPERLAN2_B or exp:TAPS:DECAY, or a "
     "CSV file of re,im taps or delay_ns,power_db",
     MCLAB_PARAMETER_OBJECT, CONFIG_FIELD, .choices = "awgn"},
};

typedef struct {
    link_stage stage;
    mclab_fir *fir;
    mclab_cf32 *response; /* of the active carriers */
} multipath;

static size_t process(link_stage *stage, mclab_cf32 *samples, size_t n)
{
    mclab_fir_process(((multipath *)stage)->fir, samples, n, samples);
    return n;
}

static void run(link_stage *stage, link_frame *frame)
{
    const multipath *self = (multipath *)stage;
    mclab_fir_reset(self->fir);
    process(stage, frame->samples, frame->n_samples);
    mclab_frame_apply_gains(frame, self->response);
}

static void release(link_stage *stage)
{
    mclab_fir_destroy(((multipath *)stage)->fir);
    mclab_free(((multipath *)stage)->response);
}

static bool find_response(multipath *self, const chain_setup *setup, mclab_error *error)
{
    const link_frame *frame = setup->frame;
    self->response = mclab_alloc(frame->carriers.n_active, sizeof *self->response, error);
    mclab_cf32 *by_bin = mclab_frequency_response(setup->config->taps, setup->config->n_taps,
                                                  frame->fft_size, error);
    const bool ok = self->response && by_bin;
    if (ok)
        mclab_carriers_gather(&frame->carriers, by_bin, 1, self->response);
    mclab_free(by_bin);
    return ok;
}

static bool make(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const mclab_link_config *config = setup->config;
    for (size_t k = 0; setup->stream && setup->stream->is_real && k < config->n_taps; k++)
        if (config->taps[k].im != 0)
            return mclab_fail(error, "a real recording takes only real taps");
    multipath *self =
        mclab_new_stage(sizeof *self, (link_stage){run, release, process}, stage, error);
    return self && (self->fir = mclab_fir_create(config->taps, config->n_taps, error)) &&
           (!setup->frame || find_response(self, setup, error));
}

static bool is_on(const chain_setup *setup)
{
    return setup->config->n_taps > 0;
}

static chain_reach reach(const chain_setup *setup)
{
    return (chain_reach){setup->config->n_taps - 1, 0};
}

const chain_entry mclab_entry_multipath = {
    {"multipath", "fixed channel", "channel", .in_streams = true},
    .place = PLACE_CHANNEL,
    PARAMETERS(parameters),
    .is_on = is_on,
    .make = make,
    .reach = reach,
    .is_steady = true,
    .takes_real = true,
};
