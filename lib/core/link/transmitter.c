#include "chain/entry.h"

typedef struct {
    link_stage stage;
    mclab_ofdm *ofdm;
} modulator;

static void modulate(link_stage *stage, link_frame *frame)
{
    mclab_ofdm_modulate(((modulator *)stage)->ofdm, frame->points, frame->n_symbols,
                        frame->samples);
}

static void release_modulator(link_stage *stage)
{
    mclab_ofdm_destroy(((modulator *)stage)->ofdm);
}

static bool make(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    modulator *self = mclab_new_stage(sizeof *self, (link_stage){modulate, release_modulator, NULL},
                                      stage, error);
    return self && (self->ofdm = mclab_ofdm_create(&setup->config->layout, error));
}

const chain_entry mclab_entry_modulator = {
    {"modulator", "modulator", "signal", .in_streams = false},
    .place = PLACE_MODULATOR,
    .is_on = mclab_always_on,
    .make = make,
    .is_steady = true,
};
