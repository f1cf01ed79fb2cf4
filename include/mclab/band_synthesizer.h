/* Joins channels into a band: the inverse of mclab/band_channelizer.h with the same plan, on its
 * polyphase engines. Channels that the plan does not select count as silent. Any split of the input
 * gives the same output. */
#ifndef MCLAB_BAND_SYNTHESIZER_H
#define MCLAB_BAND_SYNTHESIZER_H

#include <mclab/band_channelizer.h>

MCLAB_BEGIN_DECLS

typedef struct mclab_band_synthesizer mclab_band_synthesizer;

/* Designs the filter that undoes the plan's. Keeps no pointer into `plan`. Returns NULL, with the
 * cause in `error`, for a setting out of range. */
MCLAB_API mclab_band_synthesizer *mclab_band_synthesizer_create(const mclab_band_plan *plan,
                                                                mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_band_synthesizer_destroy(mclab_band_synthesizer *self);

/* Here `outputs` counts the channels that it reads. A channel's sample m appears at the band's
 * sample m * frame / oversample + delay. The delay makes the round trip a whole number of the
 * carriers' periods, so a band comes back as it was, later by the sum of both delays. */
MCLAB_API const mclab_band_shape *mclab_band_synthesizer_shape(const mclab_band_synthesizer *self);

/* The power of the round trip's error over that of a white signal, in dB, with all channels in use
 * and before rounding to single precision. With one sample per spacing the channels' edges alias,
 * and no filter can make it small. */
MCLAB_API double mclab_band_synthesizer_error_db(const mclab_band_synthesizer *self);

/* Reads `oversample` times n_frames samples of each channel: sample m of channel k is
 * in[k][m stride]. Writes n_frames frames: floats for a real band, else mclab_cf32. */
MCLAB_API void mclab_band_synthesizer_process(mclab_band_synthesizer *self,
                                              const mclab_cf32 *const *in, size_t stride,
                                              size_t n_frames, void *out);

MCLAB_END_DECLS
#endif
