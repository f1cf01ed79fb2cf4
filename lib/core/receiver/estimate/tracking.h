/* What the pilots show of a frame's phase and timing. `table` is [symbol][column], and holds the
 * pilots' least-squares estimates. Delays are in samples, and phases in cycles. */
#ifndef MCLAB_RECEIVER_TRACKING_H
#define MCLAB_RECEIVER_TRACKING_H

#include "receiver/estimate/grid.h"

/* The delay that each symbol adds, from the continual pilots. `steps` is scratch, by column. */
double mclab_track_drift(const mclab_pilots *grid, const sample *table, sample *steps);

/* Writes each symbol's common phase, from the continual pilots, without jumps of a cycle. The first
 * is 0. `reference` is scratch, by column. */
void mclab_track_phases(const mclab_pilots *grid, const sample *table, sample *reference,
                        double *phases);

/* The channel's mean delay, from a table that is filled in. The pilots cannot tell delays apart
 * that differ by the FFT size over their spacing, so it gives the one nearest to `expected`. */
double mclab_track_delay(const mclab_pilots *grid, const sample *table, double expected);

#endif
