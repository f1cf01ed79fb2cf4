/* EFDOM as one stage, from the sent points to the equalized ones. */
#include "link/table.h"

#include <mclab/efdom.h>
#include <mclab/one_tap.h>
#include <mclab/random.h>

typedef struct {
    link_stage stage;
    mclab_efdom *efdom;
    mclab_random noise;
} equivalent;

static void run_equivalent(link_stage *stage, link_frame *frame)
{
    equivalent *self = (equivalent *)stage;
    const size_t n = frame->n_symbols * frame->carriers.n_active;
    mclab_efdom_process(self->efdom, frame->number, frame->points, frame->points, frame->gains);
    self->noise.stream = frame->number;
    mclab_random_add_gaussian(&self->noise, 0, frame->sigma, frame->points, n, frame->points);
    mclab_one_tap_equalize(frame->path, frame->points, frame->gains, n, frame->points,
                           frame->weights);
    frame->has_gains = true;
}

static void release_equivalent(link_stage *stage)
{
    mclab_efdom_destroy(((equivalent *)stage)->efdom);
}

bool mclab_make_equivalent(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const mclab_link_config *config = setup->config;
    const link_frame *frame = setup->frame;
    mclab_error refusal;
    if (config->profile.n_paths == 0)
        return mclab_fail(error, "efdom assumes a fading channel");
    if (!mclab_check_modelled(config, setup->settings,
                              PLAIN_LINK "code fading doppler zf truncation", &refusal))
        return mclab_fail(error, "efdom %s: fading is its only impairment", refusal.message);
    equivalent *self = mclab_new_stage(
        sizeof *self, (link_stage){run_equivalent, release_equivalent, NULL}, stage, error);
    if (!self)
        return false;
    const mclab_efdom_config model = {config->profile,  config->doppler,        config->layout,
                                      frame->n_symbols, config->efdom_left_out, config->seed};
    self->noise = mclab_random_stream(config->seed, MCLAB_RANDOM_NOISE, 0);
    self->efdom = mclab_efdom_create(&model, error);
    return self->efdom != NULL;
}
