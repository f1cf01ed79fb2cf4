/* One long forward DFT, by a tile. As they lie in memory, the samples are a tile whose lane i holds
 * every `lanes`-th of them from sample i on. So the tile's transforms and one more butterfly across
 * the lanes give the whole DFT, several times as fast as a plan that FFTW has not measured. */
#ifndef MCLAB_MULTIRATE_LONG_FFT_H
#define MCLAB_MULTIRATE_LONG_FFT_H

#include "multirate/polyphase/tile_fft.h"

/* The last butterfly. Bin k of the tile lies at places[k], and its lanes' factors at twiddles[k
 * lanes]. */
typedef void join_lanes_fn(const mclab_cf32 *tile, size_t size, const uint32_t *places,
                           const mclab_cf32 *twiddles, mclab_cf32 *out);
DECLARE_PATHS(join_lanes_fn, mclab_join_lanes);

typedef struct {
    join_lanes_fn *join;
    tile_fft lanes;
    uint32_t *places;
    mclab_cf32 *tile, *twiddles, *out;
} long_fft;

/* `size` is a multiple of 64, and `self` is zeroed. Release a failed one too. */
bool mclab_long_fft_init(long_fft *self, size_t size, mclab_error *error);
void mclab_long_fft_release(long_fft *self);

/* Into self->out, not scaled. */
void mclab_long_fft_run(const long_fft *self, const mclab_cf32 *in);

#endif
