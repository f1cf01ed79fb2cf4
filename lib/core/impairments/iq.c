/* IQ imbalance, in the transmitter's mixer and in the receiver's. */
#include "chain/entry.h"

#include <mclab/iq_imbalance.h>

#define BOTH_WAYS(limit) .low = -(limit), .high = (limit), .search_to = (limit)

static const mclab_parameter of_transmitter[] = {
    {"tx_iq_gain_db", "DB", "the transmitter's IQ imbalance: the gain of I over Q",
     BOTH_WAYS(MCLAB_IQ_MAX_GAIN_DB)},
    {"tx_iq_phase_deg", "DEGREES", "and the angle between them, less 90",
     BOTH_WAYS(MCLAB_IQ_MAX_PHASE_DEG)},
};

static const mclab_parameter of_receiver[] = {
    {"iq_gain_db", "DB", "the receiver's IQ imbalance: the gain of I over Q",
     BOTH_WAYS(MCLAB_IQ_MAX_GAIN_DB)},
    {"iq_phase_deg", "DEGREES", "and the angle between them, less 90",
     BOTH_WAYS(MCLAB_IQ_MAX_PHASE_DEG)},
};

typedef struct {
    link_stage stage;
    mclab_iq_imbalance imbalance;
} mixer;

static size_t process(link_stage *stage, mclab_cf32 *samples, size_t n)
{
    mclab_iq_imbalance_process(&((mixer *)stage)->imbalance, samples, n, samples);
    return n;
}

/* To the receiver, the direct gain is part of the channel. */
static void run(link_stage *stage, link_frame *frame)
{
    process(stage, frame->samples, frame->n_samples);
    mclab_frame_scale_gains(frame, ((mixer *)stage)->imbalance.direct);
}

static bool make(const chain_setup *setup, const mclab_parameter *gain_and_phase,
                 link_stage **stage, mclab_error *error)
{
    mixer *self = mclab_new_stage(sizeof *self, (link_stage){run, NULL, process}, stage, error);
    return self &&
           mclab_iq_imbalance_init(&self->imbalance, mclab_value_of(setup, &gain_and_phase[0]),
                                   mclab_value_of(setup, &gain_and_phase[1]), error);
}

/* The image counts as sent energy, like an amplifier's distortion. */
static bool make_transmitter(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    if (!make(setup, of_transmitter, stage, error))
        return false;
    const double growth = mclab_iq_imbalance_power(&((mixer *)*stage)->imbalance);
    setup->power *= growth;
    if (setup->frame)
        setup->frame->symbol_energy *= growth;
    return true;
}

static bool make_receiver(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    return make(setup, of_receiver, stage, error);
}

const chain_entry mclab_entry_tx_iq = {
    {"tx_iq", "IQ imbalance in the transmitter", "transmitter's mixer", .in_streams = true},
    .place = PLACE_TRANSMITTER,
    PARAMETERS(of_transmitter),
    .make = make_transmitter,
    .is_steady = true,
};

const chain_entry mclab_entry_rx_iq = {
    {"rx_iq", "IQ imbalance in the receiver", "receiver's mixer", .in_streams = true},
    .place = PLACE_MIXER,
    PARAMETERS(of_receiver),
    .make = make_receiver,
    .is_steady = true,
};
