/* The gain of one fading path, as a sum of sinusoids on each rail. */
#ifndef MCLAB_CHANNEL_SINUSOIDS_H
#define MCLAB_CHANNEL_SINUSOIDS_H

#include "base/dispatch.h"

#include <mclab/fading.h>
#include <mclab/random.h>

/* On each rail. M sinusoids follow J0 for about 0.58 M Doppler cycles, and the time to sum them
 * grows with M. 32 fill two of the widest vectors. */
enum { SINUSOIDS = 32 };

typedef struct {
    uint64_t phases[2][SINUSOIDS], steps[2][SINUSOIDS]; /* by rail; a step is one sample's */
    uint64_t strides[2][SINUSOIDS];                     /* from one knot to the next */
    float amplitudes[2][SINUSOIDS];
    float frequencies[2][SINUSOIDS]; /* as fractions of the Doppler frequency */
} sinusoids;

/* Draws path number `path` of a realization. Its mean power is `power`. */
void mclab_sinusoids_draw(sinusoids *self, const mclab_random *random, size_t path,
                          mclab_spectrum spectrum, double power, bool gaussian);

void mclab_sinusoids_set_speed(sinusoids *self, double doppler, size_t knot_spacing);

/* Backwards too, since the phases wrap. */
void mclab_sinusoids_move(sinusoids *self, uint64_t samples);

/* Writes the gains of n paths, after moving them to the next knot if `advance`. */
typedef void sinusoids_fn(sinusoids *paths, size_t n, bool advance, mclab_cf32 *gains);
DECLARE_PATHS(sinusoids_fn, mclab_sinusoids_sum);

/* Taps that move in straight lines. */
typedef struct {
    mclab_cf32 *start, *slope;
    size_t *delay, n;
} moving_taps;

/* The first sample is at time t. `in` is padded memory, with the history before it. */
typedef void moving_fir_fn(const moving_taps *taps, size_t t, const mclab_cf32 *in, size_t n,
                           mclab_cf32 *out);
DECLARE_PATHS(moving_fir_fn, mclab_moving_fir);

enum { TAP_GROUP = 8 }; /* the complex taps in the widest vector */

/* How a path spreads over whole groups of taps. Each weight is there twice, once for each rail. */
typedef struct {
    float weights[2 * 3 * TAP_GROUP];
    size_t first, n;
} path_spread;

/* Starts the taps at `knot`, and aims them at the paths' gains, which then replace it. */
typedef void aim_taps_fn(const moving_taps *taps, mclab_cf32 *knot, const path_spread *spreads,
                         const mclab_cf32 *gains, size_t n_paths, size_t spacing);
DECLARE_PATHS(aim_taps_fn, mclab_aim_taps);

#endif
