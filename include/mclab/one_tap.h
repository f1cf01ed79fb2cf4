/* The one-tap equalizer of a receiver that knows its channel. */
#ifndef MCLAB_ONE_TAP_H
#define MCLAB_ONE_TAP_H

#include <mclab/simd.h>

MCLAB_BEGIN_DECLS

/* For n carriers, out = in / channel, and weights = |channel|^2, which is how far each result can
 * be trusted. Where the weight is under 1e-20 the output is 0. in may equal out, and weights may be
 * NULL. */
MCLAB_API void mclab_one_tap_equalize(mclab_simd path, const mclab_cf32 *in,
                                      const mclab_cf32 *channel, size_t n, mclab_cf32 *out,
                                      float *weights);

MCLAB_END_DECLS
#endif
