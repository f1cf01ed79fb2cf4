#include "link/estimating_receiver.h"

#include <mclab/ofdm_receiver.h>

enum { ESTIMATOR, PILOTS, SPACING, PERIOD, TAPS, TRACKING };

static const mclab_parameter of_estimator[] = {
    {"estimator", "NAME",
     "ideal is given the channel and each symbol's phase; ls and mmse use pilots",
     MCLAB_PARAMETER_WORD, .choices = "ideal ls mmse"},
    {"pilots", "NAME", "comb, block or scattered; they do not count in Eb/N0", MCLAB_PARAMETER_WORD,
     .choices = "comb block scattered", .needs = "estimator=ls|estimator=mmse"},
    {"pilot_spacing", "N", "carriers between pilot carriers (default: 2 to 8, to suit the prefix)",
     MCLAB_PARAMETER_WHOLE, .low = 1, .high = 1024, .by_default = NAN,
     .needs = "pilots=comb|pilots=scattered"},
    {"pilot_period", "N", "symbols between a carrier's pilots", MCLAB_PARAMETER_WHOLE, .low = 2,
     .high = 1024, .by_default = 4, .needs = "pilots=block|pilots=scattered"},
    {"estimator_taps", "N", "the longest channel that mmse expects (default: the prefix plus 1)",
     MCLAB_PARAMETER_WHOLE, .low = 1, .high = MAX_SPACINGS, .by_default = NAN,
     .needs = "estimator=mmse"},
    {"tracking", "NAME", "of the common phase and the timing: on or off", MCLAB_PARAMETER_WORD,
     .choices = "on off", .needs = "estimator=ls|estimator=mmse"},
};

enum { CANCEL, ROUNDS };

/* The choices are in the order of mclab_cancel's bits. After 5 rounds the floors in
 * docs/receivers.md have nearly stopped falling. */
static const mclab_parameter of_canceller[] = {
    {"cancel", "LIST", "cancels interference from the decisions: ici, clipping, iq",
     MCLAB_PARAMETER_WORDS, .choices = "ici clipping iq"},
    {"cancel_rounds", "N", "its rounds", MCLAB_PARAMETER_WHOLE, .low = 1, .high = 32,
     .by_default = 5, .needs = "cancel"},
};

/* 0 for a parameter without a value. */
static size_t whole(const chain_setup *setup, const mclab_parameter *parameter)
{
    const double value = mclab_value_of(setup, parameter);
    return isnan(value) ? 0 : (size_t)value;
}

static bool estimates(const chain_setup *setup)
{
    return whole(setup, &of_estimator[ESTIMATOR]) != 0;
}

static bool cancels(const chain_setup *setup)
{
    return whole(setup, &of_canceller[CANCEL]) != 0;
}

bool mclab_wants_estimating_receiver(const chain_setup *setup)
{
    return estimates(setup) || cancels(setup);
}

static mclab_pilot_config pilots_of(const chain_setup *setup)
{
    return (mclab_pilot_config){setup->config->layout, setup->frame->n_data,
                                (mclab_pilot_pattern)whole(setup, &of_estimator[PILOTS]),
                                whole(setup, &of_estimator[SPACING]),
                                whole(setup, &of_estimator[PERIOD])};
}

typedef struct {
    link_stage stage;
    mclab_pilots *pilots;
} inserter;

static void insert(link_stage *stage, link_frame *frame)
{
    mclab_cf32 *points = frame->points + frame->n_lead * frame->carriers.n_active;
    mclab_pilots_insert(((inserter *)stage)->pilots, points, points);
}

static void release_inserter(link_stage *stage)
{
    mclab_pilots_destroy(((inserter *)stage)->pilots);
}

static bool make_inserter(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const mclab_pilot_config config = pilots_of(setup);
    inserter *self =
        mclab_new_stage(sizeof *self, (link_stage){insert, release_inserter, NULL}, stage, error);
    if (!self || !(self->pilots = mclab_pilots_create(&config, error)))
        return false;
    link_frame *frame = setup->frame;
    frame->n_payload = mclab_pilots_data(self->pilots);
    const size_t length =
        mclab_max(setup->config->n_taps, mclab_profile_memory(&setup->config->profile) + 1);
    if (length * mclab_pilots_spacing(self->pilots) > frame->fft_size)
        frame->warning = "the pilots are too far apart to resolve the channel's delays";
    return true;
}

typedef struct {
    link_stage stage;
    mclab_ofdm_receiver *kernel;
    float *weights; /* the frame's, if there is a decoder to read them */
} receiver;

static void receive(link_stage *stage, link_frame *frame)
{
    const size_t first = frame->n_lead * frame->carriers.n_active;
    const receiver *self = (receiver *)stage;
    mclab_ofdm_receiver_process(self->kernel, frame->samples + frame->n_lead * frame->symbol_length,
                                frame->has_gains ? frame->gains + first : NULL,
                                frame->points + first, self->weights);
    frame->has_gains = true;
}

static void release_receiver(link_stage *stage)
{
    mclab_ofdm_receiver_destroy(((receiver *)stage)->kernel);
}

bool mclab_make_estimating_receiver(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const mclab_link_config *link = setup->config;
    if (link->receiver != MCLAB_RECEIVER_PLAIN)
        return mclab_fail(error, "estimator and cancel work only with the plain receiver");
    if (whole(setup, &of_canceller[CANCEL]) & MCLAB_CANCEL_CLIPPING && link->amplifier &&
        (link->amplifier->model == MCLAB_AMPLIFIER_MEMORY ||
         mclab_settings_get(setup->settings, "predistorter") > 0))
        return mclab_fail(error, "cancelling clipping needs an amplifier without memory, and "
                                 "without a predistorter");
    mclab_ofdm_receiver_config config = {
        .estimator = {pilots_of(setup),
                      whole(setup, &of_estimator[ESTIMATOR]) == 1 ? MCLAB_ESTIMATOR_LS
                                                                  : MCLAB_ESTIMATOR_MMSE,
                      whole(setup, &of_estimator[TRACKING]) == 0,
                      whole(setup, &of_estimator[TAPS])},
        .knows_channel = !estimates(setup),
        .cancel = (unsigned)whole(setup, &of_canceller[CANCEL]),
        .rounds = whole(setup, &of_canceller[ROUNDS]),
        .amplifier = link->amplifier,
        .oversample = (size_t)mclab_settings_get(setup->settings, "oversample")};
    link_frame *frame = setup->frame;
    if (config.cancel & MCLAB_CANCEL_ICI &&
        2 * fabs(link->cfo) * (double)frame->symbol_length >= (double)frame->fft_size)
        frame->warning = "the canceller mistakes an offset of half the symbol rate or more";
    receiver *self =
        mclab_new_stage(sizeof *self, (link_stage){receive, release_receiver, NULL}, stage, error);
    if (!self)
        return false;
    self->weights = link->code ? frame->weights : NULL;
    return mclab_qam_init(&config.qam, link->qam ? link->qam : "", error) &&
           (self->kernel = mclab_ofdm_receiver_create(&config, error));
}

const chain_entry mclab_entry_estimator = {
    {"estimator", "channel estimator", "receiver", .in_streams = false},
    .absence = "a receiver that knows the channel",
    .place = PLACE_MODULATOR, /* where its pilots go in; the receiver's stage does the rest */
    PARAMETERS(of_estimator),
    .is_on = estimates,
    .make = make_inserter,
};

const chain_entry mclab_entry_cancel = {
    {"cancel", "canceller", "receiver", .in_streams = false},
    .place = PLACE_RECEIVER,
    PARAMETERS(of_canceller),
    .is_on = cancels,
    .is_steady = true, /* it fails in bursts only where the impairment comes in bursts */
};
