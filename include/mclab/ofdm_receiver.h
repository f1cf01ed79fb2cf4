/* A receiver for frames of OFDM symbols: it estimates the channel, cancels interference that it can
 * work out from its own decisions, and equalizes. The frame's start must be known.
 *
 * Each round of cancelling decides the points, rebuilds what they should have become, and learns
 * from the difference. So it fails where most decisions are wrong. Nothing carries over from one
 * frame to the next. */
#ifndef MCLAB_OFDM_RECEIVER_H
#define MCLAB_OFDM_RECEIVER_H

#include <mclab/amplifier.h>
#include <mclab/channel_estimator.h>
#include <mclab/qam.h>

MCLAB_BEGIN_DECLS

typedef enum {
    /* Interference between carriers: from a frequency offset under half the symbol rate, from phase
     * noise, and from a channel that moves. Needs frames of 3 symbols or more. */
    MCLAB_CANCEL_ICI = 1,
    MCLAB_CANCEL_CLIPPING = 2, /* the distortion of a known amplifier */
    MCLAB_CANCEL_IQ = 4        /* the image from IQ imbalance, at both ends */
} mclab_cancel;

typedef struct {
    mclab_qam qam;
    mclab_channel_estimator_config estimator;
    /* There are no pilots, and the caller gives the gains. Of `estimator`, only the layout and the
     * number of symbols count. */
    bool knows_channel;
    unsigned cancel; /* any of mclab_cancel */
    size_t rounds;   /* of cancelling: 1 to 32 */
    /* The transmitter's, or NULL if it is linear. Its input power is taken from the layout. */
    const mclab_amplifier_config *amplifier;
    size_t oversample; /* the amplifier's rate over the FFT's, up to 16; 0 for 1 */
} mclab_ofdm_receiver_config;

typedef struct mclab_ofdm_receiver mclab_ofdm_receiver;

/* Makes a receiver, which keeps no pointer into `config`. NULL on failure. */
MCLAB_API mclab_ofdm_receiver *mclab_ofdm_receiver_create(const mclab_ofdm_receiver_config *config,
                                                          mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_ofdm_receiver_destroy(mclab_ofdm_receiver *self);

/* The points of a frame that carry data. */
MCLAB_API size_t mclab_ofdm_receiver_data(const mclab_ofdm_receiver *self);

/* Reads a frame's samples, with their prefixes, and writes its data points, equalized.
 * With knows_channel it reads `known`: the mean gain of each point over its symbol, or NULL for 1.
 * `weights` is as in mclab/one_tap.h, and may be NULL. */
MCLAB_API void mclab_ofdm_receiver_process(mclab_ofdm_receiver *self, const mclab_cf32 *samples,
                                           const mclab_cf32 *known, mclab_cf32 *points,
                                           float *weights);

/* Writes the gain by which it divided each data point of the last frame. */
MCLAB_API void mclab_ofdm_receiver_channel(const mclab_ofdm_receiver *self, mclab_cf32 *gains);

/* What the last frame's pilots showed. All NaN without pilots, or before the first frame. */
MCLAB_API const mclab_channel_report *mclab_ofdm_receiver_report(const mclab_ofdm_receiver *self);

MCLAB_END_DECLS
#endif
