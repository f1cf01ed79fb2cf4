/* Converter mismatch from a frame's training. The samples are compared with what the channel and
 * the frequency offset make of it, so the fit sees them as the converter did. */
#ifndef MCLAB_BURST_SYNC_LANE_TRAINING_H
#define MCLAB_BURST_SYNC_LANE_TRAINING_H

#include "burst/sync/tracker.h"

typedef struct {
    size_t lanes;
    /* By rail and lane: the sums of products among the signal, its slope, 1, and the sample. */
    double sums[2][MCLAB_ADC_MAX_LANES][3][4];
} lane_training;

/* `position` is the number of the frame's first sample. Uses the tracker's buffers. */
void mclab_lane_training_add(lane_training *self, const tracker *trained, const mclab_cf32 *frame,
                             int64_t position);
bool mclab_lane_training_solve(const lane_training *self, size_t n_training, mclab_adc *adc);

#endif
