/* Estimates the channel from a frame's training (training.c), then equalizes its symbols while
 * following the phase, the sampling clock and the gain (tracker.c). The pilots lead, and the
 * decisions refine. */
#ifndef MCLAB_BURST_SYNC_TRACKER_H
#define MCLAB_BURST_SYNC_TRACKER_H

#include "burst/sync/acquisition.h"

/* Two crystals of 25 ppm, the most that 802.11 allows, are at worst this far apart. */
static const double usual_clock = 5e-5;

/* The covariance of the estimates of delay and drift. */
typedef struct {
    double delay, both, drift;
} clock_spread;

typedef struct {
    const acquisition *front;
    symbol_shift_fn *shift;
    symbol_turn_fn *turn_carriers;
    symbol_compare_fn *compare;
    symbol_scale_fn *scale;
    mclab_qam on_q; /* BPSK on the other rail */
    mclab_fft fft;
    float unitary;        /* makes it so */
    mclab_cf32 *ramp;     /* takes the frequency offset from a window */
    mclab_cf32 *untrain;  /* the conjugate of the training, then of the sequel's */
    mclab_cf32 *trained;  /* the training's carriers over what was sent */
    mclab_cf32 *channel;  /* their mean */
    mclab_cf32 *inverse;  /* of the channel, which may have been smoothed */
    float *weights;       /* its squared magnitude */
    mclab_cf32 *carriers; /* of the symbol in hand */
    mclab_cf32 *scratch;  /* four times the FFT's size */

    const carrier_set *set;
    mclab_cf32 dc;
    double cfo, noise, signal; /* the powers are of one carrier */
    double pilot_weight, all_weight, slope_weight;
    double delay_variance; /* of the delay that one symbol shows */
    size_t n_symbols, n_doubtful;
    size_t body;         /* of the symbol for which the phase and the delay stand ready */
    double phase, turn;  /* in cycles, and for each symbol of the usual length */
    double delay, drift; /* in samples, and likewise */
    long slip;           /* the whole samples of the delay, by which the window has moved */
    clock_spread spread;
    double gain, error_power;
} tracker;

bool mclab_tracker_init(tracker *self, const acquisition *front, mclab_error *error);
void mclab_tracker_release(tracker *self);

/* Where a training symbol's FFT window begins in the frame. It is early by a quarter of the prefix,
 * for the paths and the ringing before the first strong path. */
static inline size_t training_window(const frame_plan *plan, size_t t)
{
    return SHORT_PERIODS * plan->period + plan->guard + t * plan->stride - plan->prefix / 4;
}

/* False if the samples hold no training. */
bool mclab_tracker_train(tracker *self, const mclab_cf32 *frame, const frame_sighting *found);

/* Moves the loops on to a symbol, and returns where its window begins in the frame. `prefix` is
 * the shortest among the symbols that share its channel. */
size_t mclab_tracker_advance(tracker *self, const symbol_slot *slot, size_t prefix);

/* Takes the channel from a sequel's training instead. False if there is none. */
bool mclab_tracker_retrain(tracker *self, const mclab_cf32 *frame, size_t window);

/* Writes the data carriers to padded memory. With `either_rail`, BPSK may lie on Q. False once the
 * pilots have been gone for three symbols. */
bool mclab_tracker_equalize(tracker *self, const mclab_cf32 *frame, size_t window,
                            const symbol_slot *slot, const mclab_qam *qam, bool either_rail,
                            mclab_cf32 *points);

/* As the whole frame shows them. */
double mclab_tracker_cfo(const tracker *self);
double mclab_tracker_clock(const tracker *self);

/* What the two files share. */

/* Writes a window's carriers times `factors`, less the DC, the offset, and what the loops hold. */
void mclab_tracker_demodulate(const tracker *self, const mclab_cf32 *frame, size_t window,
                              const mclab_cf32 *factors, mclab_cf32 *out);

/* From the middle of the training to the symbol for which the loops stand ready, in samples. */
double mclab_tracker_elapsed(const tracker *self);

#endif
