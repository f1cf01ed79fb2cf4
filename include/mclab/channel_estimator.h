/* Estimates the channel of each point of a frame from its pilots.
 *
 * Each pilot gives its own least-squares estimate: what came, over what was sent. Tracking takes
 * out each symbol's common phase and a steady drift of the timing, and puts them back at the end.
 * Straight lines fill each pilot carrier in time. The methods differ in what follows:
 *
 * - LS joins the pilot carriers by straight lines. With tracking it does so about the channel's
 *   mean delay.
 * - MMSE splits them into their mean over the frame and the rest, and gives each part a Wiener
 *   filter over the nearest 32 pilot carriers. It assumes equal power at all delays from -1 to
 *   `taps` samples, or as many of those as the pilots resolve. It measures the power of the two
 *   parts, and the noise, and rounds their ratios to 5 dB. */
#ifndef MCLAB_CHANNEL_ESTIMATOR_H
#define MCLAB_CHANNEL_ESTIMATOR_H

#include <mclab/pilots.h>

MCLAB_BEGIN_DECLS

typedef enum { MCLAB_ESTIMATOR_LS, MCLAB_ESTIMATOR_MMSE } mclab_estimator_method;

typedef struct {
    mclab_pilot_config pilots;
    mclab_estimator_method method;
    bool tracking;
    size_t taps; /* the longest channel expected, up to the FFT size; 0 for the prefix plus 1 */
} mclab_channel_estimator_config;

/* What the last frame showed. Each is NaN in a frame too short to tell. */
typedef struct {
    double snr_db; /* of a pilot, from 3 symbols on; without it MMSE assumes 30 dB */
    double offset; /* of the frequency, in carrier spacings; from tracking, like the next */
    double clock;  /* the sampling clock's relative error, positive if the receiver is fast */
} mclab_channel_report;

typedef struct mclab_channel_estimator mclab_channel_estimator;

/* Makes an estimator, which keeps no pointer into `config`. NULL on failure. */
MCLAB_API mclab_channel_estimator *
mclab_channel_estimator_create(const mclab_channel_estimator_config *config, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_channel_estimator_destroy(mclab_channel_estimator *self);

/* The frame's pilots, which live as long as the estimator. */
MCLAB_API const mclab_pilots *mclab_channel_estimator_pilots(const mclab_channel_estimator *self);

/* Reads a demodulated frame, and writes the gain of each of its points. Nothing carries over from
 * one frame to the next. The report holds until the next call. */
MCLAB_API const mclab_channel_report *mclab_channel_estimator_process(mclab_channel_estimator *self,
                                                                      const mclab_cf32 *frame,
                                                                      mclab_cf32 *gains);

MCLAB_END_DECLS
#endif
