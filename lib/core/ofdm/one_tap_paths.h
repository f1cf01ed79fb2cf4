#ifndef MCLAB_OFDM_ONE_TAP_PATHS_H
#define MCLAB_OFDM_ONE_TAP_PATHS_H

#include "base/dispatch.h"

/* A gain of -200 dB is a null. Its reciprocal still leaves 18 decades below the largest float. */
#define SMALLEST_WEIGHT 1e-20F

typedef void one_tap_fn(const mclab_cf32 *in, const mclab_cf32 *channel, size_t n, mclab_cf32 *out,
                        float *weights);
DECLARE_PATHS(one_tap_fn, mclab_one_tap);

#endif
