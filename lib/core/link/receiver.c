#include "link/estimating_receiver.h"

#include <mclab/adc_joint.h>
#include <mclab/one_tap.h>

typedef struct {
    link_stage stage;
    mclab_ofdm *ofdm;
    mclab_zf_equalizer
        *zf; /* of the mismatch alone, since the channel may change with each symbol */
    mclab_cf32 *bins;

    mclab_adc_joint *estimator;
    mclab_ofdm_layout all_bins;
    mclab_zf_truncation truncation;
} receiver;

/* Replaces the true gains and the equalizer by what the training symbols show. This is the one
 * place where a running link allocates. */
static bool train(receiver *self, link_frame *frame)
{
    const size_t first = frame->n_lead - frame->n_training, n_active = frame->carriers.n_active;
    mclab_adc_joint_result found;
    if (!mclab_adc_joint_estimate(self->estimator, frame->samples + first * frame->symbol_length,
                                  (frame->number * frame->n_symbols + first) * frame->symbol_length,
                                  &found))
        return mclab_fail(frame->error, "the training symbols of frame %llu hold no signal",
                          (unsigned long long)frame->number);
    for (size_t s = frame->n_lead; s < frame->n_symbols; s++)
        mclab_carriers_gather(&frame->carriers, found.response, 1, frame->gains + s * n_active);
    frame->has_gains = true;
    mclab_zf_equalizer_destroy(self->zf);
    self->zf = mclab_zf_equalizer_create(&found.adc, &self->all_bins, NULL, 0, &self->truncation,
                                         frame->error);
    return self->zf != NULL;
}

static void receive(link_stage *stage, link_frame *frame)
{
    receiver *self = (receiver *)stage;
    const size_t n_data = frame->n_data, n_active = frame->carriers.n_active;
    const mclab_cf32 *samples = frame->samples + frame->n_lead * frame->symbol_length;
    mclab_cf32 *points = frame->points + frame->n_lead * n_active;
    if (self->estimator && !train(self, frame)) {
        frame->failed = true;
        return;
    }
    mclab_ofdm_demodulate(self->ofdm, samples, n_data, self->zf ? self->bins : points);
    if (self->zf) {
        mclab_zf_equalizer_seek(self->zf, frame->number * frame->n_symbols + frame->n_lead);
        mclab_zf_equalizer_process(self->zf, self->bins, n_data, frame->samples);
        for (size_t s = 0; s < n_data; s++)
            mclab_carriers_gather(&frame->carriers, frame->samples + s * frame->fft_size, 1,
                                  points + s * n_active);
    }
    if (frame->has_gains)
        mclab_one_tap_equalize(frame->path, points, frame->gains + frame->n_lead * n_active,
                               n_data * n_active, points, frame->weights);
}

static void release_receiver(link_stage *stage)
{
    receiver *self = (receiver *)stage;
    mclab_ofdm_destroy(self->ofdm);
    mclab_zf_equalizer_destroy(self->zf);
    mclab_adc_joint_destroy(self->estimator);
    mclab_free(self->bins);
}

static bool make(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    if (mclab_wants_estimating_receiver(setup))
        return mclab_make_estimating_receiver(setup, stage, error);
    const mclab_link_config *config = setup->config;
    link_frame *frame = setup->frame;
    receiver *self =
        mclab_new_stage(sizeof *self, (link_stage){receive, release_receiver, NULL}, stage, error);
    if (!self ||
        !mclab_check_range("receiver", config->receiver, 0, MCLAB_RECEIVER_ZF_ESTIMATED, error))
        return false;
    if (config->receiver == MCLAB_RECEIVER_PLAIN) {
        self->ofdm = mclab_ofdm_create(&config->layout, error);
        return self->ofdm != NULL;
    }
    const mclab_adc *adc = converter_of(config);
    if (config->receiver == MCLAB_RECEIVER_ZF_ESTIMATED) {
        const mclab_adc_joint_config joint = {.lanes = adc->lanes,
                                              .layout = config->layout,
                                              .n_symbols = config->training_symbols,
                                              .iterations = config->iterations,
                                              .tolerance = config->tolerance};
        if (!(self->estimator = mclab_adc_joint_create(&joint, error)))
            return false;
    }
    self->all_bins = (mclab_ofdm_layout){frame->fft_size, frame->prefix, NULL, 0};
    self->truncation = config->truncation;
    self->ofdm = mclab_ofdm_create(&self->all_bins, error);
    self->zf = mclab_zf_equalizer_create(adc, &self->all_bins, NULL, 0, &self->truncation, error);
    self->bins = mclab_alloc(frame->n_symbols * frame->fft_size, sizeof *self->bins, error);
    if (self->zf && mclab_zf_equalizer_singular(self->zf))
        frame->warning = "the mismatch is singular, so the equalizer cannot remove all of it";
    return self->ofdm && self->zf && self->bins;
}

static const mclab_parameter of_receiver[] = {
    {"receiver", "NAME",
     "plain ignores the mismatch, zf knows it, zf-estimated trains on each frame",
     MCLAB_PARAMETER_WORD, CONFIG_FIELD, .choices = "plain zf zf-estimated",
     .needs = "adc|adc_gain|adc_skew|adc_offset|receiver=plain|receiver=zf-estimated"},
};

static const mclab_parameter of_training[] = {
    {"training", "N", "its training symbols", MCLAB_PARAMETER_WHOLE, CONFIG_FIELD, .low = 1,
     .high = 256, .by_default = 6, .needs = "receiver=zf-estimated"},
    {"iterations", "N", "its most iterations", MCLAB_PARAMETER_WHOLE, CONFIG_FIELD, .high = 1000,
     .by_default = 3, .needs = "receiver=zf-estimated"},
    {"tolerance", "X", "it stops early when no fault moves this much", .flags = CONFIG_FIELD,
     .high = 1, .needs = "receiver=zf-estimated"},
};

static const mclab_parameter of_truncation[] = {
    {"equalizer_taps", "N", "truncates zf to these taps; 0 for all", MCLAB_PARAMETER_WHOLE,
     CONFIG_FIELD, .high = 512, .needs = "receiver=zf|receiver=zf-estimated"},
    {"truncation", "NAME", "mmse optimizes the taps", MCLAB_PARAMETER_WORD, CONFIG_FIELD,
     .choices = "plain mmse", .needs = "equalizer_taps"},
};

static bool knows_mismatch(const chain_setup *setup)
{
    return setup->config->receiver == MCLAB_RECEIVER_ZF;
}

static bool trains(const chain_setup *setup)
{
    return setup->config->receiver == MCLAB_RECEIVER_ZF_ESTIMATED;
}

static bool truncates(const chain_setup *setup)
{
    return setup->config->receiver != MCLAB_RECEIVER_PLAIN && setup->config->truncation.taps;
}

const chain_entry mclab_entry_receiver = {
    {"receiver", "receiver", "receiver", .in_streams = false},
    .place = PLACE_RECEIVER,
    PARAMETERS(of_receiver),
    .is_on = mclab_always_on,
    .make = make,
    .is_steady = true,
};

const chain_entry mclab_entry_zf = {
    {"zf", "equalizer of the mismatch", "receiver", .in_streams = false},
    .place = PLACE_RECEIVER,
    .is_on = knows_mismatch,
    .is_steady = true,
};

const chain_entry mclab_entry_zf_estimated = {
    {"zf_estimated", "training", "receiver", .in_streams = false},
    .absence = "a receiver that knows the channel",
    .place = PLACE_RECEIVER,
    PARAMETERS(of_training),
    .is_on = trains,
};

const chain_entry mclab_entry_truncation = {
    {"truncation", "truncated equalizer", "receiver", .in_streams = false},
    .absence = "the full equalizer",
    .place = PLACE_RECEIVER,
    PARAMETERS(of_truncation),
    .is_on = truncates,
    .is_steady = true,
};
