/* What the pilots show of a frame's phase, timing and noise. Delays are in samples, and phases in
 * cycles. */
#ifndef MCLAB_RECEIVER_TRACKING_H
#define MCLAB_RECEIVER_TRACKING_H

#include "receiver/estimate/grid.h"

/* More would cost time, and take only 0.03 dB of noise off the phase. */
enum { MOST_WATCHED = 64 };

/* The continual pilots, or an even choice of them. */
typedef struct {
    size_t n, n_symbols;
    uint32_t columns[MOST_WATCHED];
    int frequencies[MOST_WATCHED];
    sample *values; /* [symbol][n]: their least-squares estimates */
} watched_pilots;

/* Release `values` with mclab_free(). */
bool mclab_watched_init(watched_pilots *self, const mclab_pilots *grid, mclab_error *error);

/* Copies them from a table of [symbol][column]. */
void mclab_watched_take(watched_pilots *self, const sample *table, size_t n_columns);

/* The delay that each symbol adds, over the FFT size. */
double mclab_track_drift(const watched_pilots *self);

/* Writes each symbol's common phase, without jumps of a cycle, and takes it out. The first is 0. */
void mclab_track_phases(watched_pilots *self, double *phases);

/* A pilot's variance about its own mean, and the part of that which is noise: NaN if there are
 * fewer than 3 symbols. Spoils the values. */
void mclab_measure_noise(watched_pilots *self, double *variance, double *noise);

/* Moves the mean of each of a table's n columns to `mean`. */
void mclab_split_off_mean(sample *table, size_t n_rows, size_t n, sample *mean);

/* The channel's mean delay, from a table that is filled in. The pilots cannot tell delays apart
 * that differ by the FFT size over their spacing, so it gives the one nearest to `expected`. */
double mclab_track_delay(const mclab_pilots *grid, const sample *table, double expected);

#endif
