/* A plain receiver for a described frame: decides what was sent in each symbol. */
#ifndef MCLAB_ANALYSIS_DECIDER_H
#define MCLAB_ANALYSIS_DECIDER_H

#include "analysis/collect/description.h"
#include "analysis/collect/store.h"
#include "base/fft.h"

typedef struct {
    const description *signal;
    mclab_fft fft;
    mclab_cf32 *trained, *channel, *carriers, *decided, *turn;
} decider;

/* Release a zeroed or failed one too. */
bool mclab_decider_init(decider *self, const description *signal, mclab_error *error);
void mclab_decider_release(decider *self);

/* Takes a frame with its samples, places and offset, and fills in the rest. */
void mclab_decide(decider *self, kept_frame *frame, bool reaches_the_end);

#endif
