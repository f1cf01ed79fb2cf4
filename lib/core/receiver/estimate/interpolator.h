/* From a value for each column to one for each active carrier, by real weights. */
#ifndef MCLAB_RECEIVER_INTERPOLATOR_H
#define MCLAB_RECEIVER_INTERPOLATOR_H

#include "base/dispatch.h"
#include "receiver/estimate/grid.h"

/* Neighbouring carriers form a group, as wide as the widest vector, that reads one window of
 * columns. Even if every carrier is a column, the window reaches 8 beyond the group on each side.
 */
enum { GROUP = 16, WINDOW = 32 };

/* Wiener filters for signal-to-noise ratios from -20 to 60 dB. Being 2.5 dB off raises the error by
 * under 0.4 dB, and above 60 dB the weights would amplify the rounding of floats. */
enum { LOWEST_SNR_DB = -20, SNR_STEP_DB = 5, N_FILTERS = 17 };

typedef struct {
    const mclab_pilots *grid;
    mclab_simd path;
    size_t n_groups, window;
    uint32_t *starts; /* each group's first column */
    double span;      /* of the delays, centred on 0, over the FFT size; 0 for straight lines */
    float *weights;   /* [filter][group][column of the window][carrier of the group] */
    bool is_designed[N_FILTERS];
} interpolator;

/* Release a zeroed or failed one too. */
bool mclab_interpolator_init(interpolator *self, const mclab_pilots *grid, double span,
                             mclab_error *error);
void mclab_interpolator_release(interpolator *self);

/* Writes the active carriers from the lowest frequency up, in padded memory. `snr` is the columns'
 * ratio of powers, which straight lines ignore. A filter is designed when it is first used. */
void mclab_interpolate(interpolator *self, double snr, const sample *columns, sample *carriers);

typedef void weigh_groups_fn(const float *weights, const uint32_t *starts, size_t n_groups,
                             size_t window, const mclab_cf32 *columns, mclab_cf32 *carriers);
DECLARE_PATHS(weigh_groups_fn, mclab_weigh_groups);

#endif
