#include "receiver/cancel/canceller.h"

#include <mclab/one_tap.h>

struct mclab_ofdm_receiver {
    mclab_simd path;
    size_t n_symbols, n_points, n_data, rounds;
    mclab_ofdm *ofdm;
    mclab_channel_estimator *estimator; /* NULL if the channel is known */
    const mclab_pilots *pilots;
    canceller cancel;
    sample *bins, *gains;
    mclab_channel_report report;
};

static bool init(mclab_ofdm_receiver *self, const mclab_ofdm_receiver_config *config,
                 mclab_error *error)
{
    const mclab_pilot_config *frame = &config->estimator.pilots;
    if (!(self->ofdm = mclab_ofdm_create(&frame->layout, error)) ||
        !mclab_check_range("the number of symbols in a frame", (double)frame->n_symbols, 1,
                           floor((double)MCLAB_PILOTS_MAX_POINTS / (double)frame->layout.fft_size),
                           error) ||
        !mclab_check_range("cancel", config->cancel, 0, 2 * MCLAB_CANCEL_IQ - 1, error))
        return false;
    self->path = mclab_simd_current();
    self->report = (mclab_channel_report){NAN, NAN, NAN};
    self->n_symbols = frame->n_symbols;
    self->n_data = self->n_points = frame->n_symbols * mclab_ofdm_carriers(self->ofdm);
    if (!config->knows_channel) {
        if (!(self->estimator = mclab_channel_estimator_create(&config->estimator, error)))
            return false;
        self->pilots = mclab_channel_estimator_pilots(self->estimator);
        self->n_data = mclab_pilots_data(self->pilots);
    }
    if (config->cancel) {
        if (!mclab_check_range("rounds", (double)config->rounds, 1, 32, error) ||
            !mclab_canceller_init(&self->cancel, config, error))
            return false;
        self->rounds = config->rounds;
    }
    return (self->bins = mclab_alloc(self->n_points, sizeof *self->bins, error)) &&
           (self->gains = mclab_alloc(self->n_points, sizeof *self->gains, error));
}

mclab_ofdm_receiver *mclab_ofdm_receiver_create(const mclab_ofdm_receiver_config *config,
                                                mclab_error *error)
{
    mclab_ofdm_receiver *self = mclab_alloc_object(sizeof *self, error);
    if (self && init(self, config, error))
        return self;
    mclab_ofdm_receiver_destroy(self);
    return NULL;
}

void mclab_ofdm_receiver_destroy(mclab_ofdm_receiver *self)
{
    if (!self)
        return;
    mclab_ofdm_destroy(self->ofdm);
    mclab_channel_estimator_destroy(self->estimator);
    mclab_canceller_release(&self->cancel);
    mclab_free(self->bins);
    mclab_free(self->gains);
    mclab_free(self);
}

size_t mclab_ofdm_receiver_data(const mclab_ofdm_receiver *self)
{
    return self->n_data;
}

static void estimate(mclab_ofdm_receiver *self)
{
    if (self->estimator)
        self->report = *mclab_channel_estimator_process(self->estimator, as_cf32(self->bins),
                                                        as_cf32(self->gains));
}

/* Leaves the cleaned carriers in `bins`, and their gains in `gains`. */
static void cancel(mclab_ofdm_receiver *self, const mclab_cf32 *samples)
{
    canceller *state = &self->cancel;
    mclab_canceller_start(state, samples);
    if (state->wanted & MCLAB_CANCEL_ICI) { /* an offset needs no decisions, so it goes first */
        if (self->estimator)
            mclab_canceller_clean(state, self->bins);
        estimate(self);
        mclab_learn_offset(state, self->gains);
        mclab_renew_turns(state);
    }
    for (size_t round = 0;; round++) {
        mclab_canceller_clean(state, self->bins);
        estimate(self);
        if (round == self->rounds)
            return;
        mclab_one_tap_equalize(self->path, as_cf32(self->bins), as_cf32(self->gains),
                               self->n_points, as_cf32(self->bins), NULL);
        mclab_canceller_learn(state, self->bins, self->gains, self->pilots);
    }
}

void mclab_ofdm_receiver_process(mclab_ofdm_receiver *self, const mclab_cf32 *samples,
                                 const mclab_cf32 *known, mclab_cf32 *points, float *weights)
{
    mclab_cf32 *bins = as_cf32(self->bins), *gains = as_cf32(self->gains);
    for (size_t i = 0; !self->estimator && i < self->n_points; i++)
        gains[i] = known ? known[i] : (mclab_cf32){1, 0};
    if (self->rounds) {
        cancel(self, samples);
    }
    else {
        mclab_ofdm_demodulate(self->ofdm, samples, self->n_symbols, bins);
        estimate(self);
    }
    if (!self->pilots) {
        mclab_one_tap_equalize(self->path, bins, gains, self->n_data, points, weights);
    }
    else if (weights) {
        mclab_pilots_remove(self->pilots, bins, points);
        mclab_pilots_remove(self->pilots, gains, bins);
        mclab_one_tap_equalize(self->path, points, bins, self->n_data, points, weights);
    }
    else { /* dividing the pilots too is quicker than removing their gains */
        mclab_one_tap_equalize(self->path, bins, gains, self->n_points, bins, NULL);
        mclab_pilots_remove(self->pilots, bins, points);
    }
}

void mclab_ofdm_receiver_channel(const mclab_ofdm_receiver *self, mclab_cf32 *gains)
{
    if (self->pilots)
        mclab_pilots_remove(self->pilots, as_cf32(self->gains), gains);
    else
        memcpy(gains, self->gains, self->n_data * sizeof *gains);
}

const mclab_channel_report *mclab_ofdm_receiver_report(const mclab_ofdm_receiver *self)
{
    return &self->report;
}
