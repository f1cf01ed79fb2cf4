/* Splits a band into any number of equal channels.
 *
 * A channel is the input times exp(-j 2 pi centre n), through the plan's filter; a real cosine of
 * amplitude A thus comes out with amplitude A/2. Any split of the input gives the same output. */
#ifndef MCLAB_BAND_CHANNELIZER_H
#define MCLAB_BAND_CHANNELIZER_H

#include <mclab/band_plan.h>

MCLAB_BEGIN_DECLS

typedef enum {
    MCLAB_ENGINE_AUTO,      /* the cheapest that meets the plan, by a table of measured costs */
    MCLAB_ENGINE_POLYPHASE, /* a polyphase filter, and several FFTs side by side in a vector */
    MCLAB_ENGINE_FFTW,      /* the same filter, and one FFT at a time; for large prime factors */
    /* mclab/channelizer.h. It keeps aliases out of the middle half of an output only, so it needs
     * two samples per spacing, and a filter with no edges or taps of its own. */
    MCLAB_ENGINE_TREE
} mclab_engine;

typedef struct mclab_band_channelizer mclab_band_channelizer;

typedef struct {
    size_t outputs; /* the selected channels, or all */
    size_t frame;   /* input samples for each `oversample` samples of an output */
    size_t oversample;
    /* In input samples, and a whole number of output samples: output m shows the signal at input
     * sample m * frame / oversample - delay. */
    size_t delay;
    mclab_engine engine; /* the one in use */
} mclab_band_shape;

/* Designs the filter, with zeros as its history. Keeps no pointer into `plan`. Returns NULL, with
 * the cause in `error`, for a setting out of range or one that the engine cannot meet. */
MCLAB_API mclab_band_channelizer *mclab_band_channelizer_create(const mclab_band_plan *plan,
                                                                mclab_sample_format format,
                                                                mclab_engine engine,
                                                                mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_band_channelizer_destroy(mclab_band_channelizer *self);

/* Takes over another's place in the stream, so that a change of filter or of the selected channels
 * keeps the outputs' phase. Does nothing unless both have the same frame, format and engine. The
 * polyphase engines also take as much of the history as both hold. */
MCLAB_API void mclab_band_channelizer_continue(mclab_band_channelizer *self,
                                               const mclab_band_channelizer *earlier);

/* Its rates, delay and engine. The result lives as long as `self`. */
MCLAB_API const mclab_band_shape *mclab_band_channelizer_shape(const mclab_band_channelizer *self);

/* The centre of an output's channel, in cycles per input sample; NaN if there is no such output. */
MCLAB_API double mclab_band_channelizer_center(const mclab_band_channelizer *self, size_t output);

/* Reads n_in samples, real or complex as the plan says. For each whole frame, writes `oversample`
 * samples to each of the arrays out[0] to out[outputs - 1]. Returns how many each got: at most
 * `oversample` times n_in / frame, with the quotient rounded up. */
MCLAB_API size_t mclab_band_channelizer_process(mclab_band_channelizer *self, const void *in,
                                                size_t n_in, mclab_cf32 *const *out);

/* The same into one array: sample m of output k is out[m outputs + k]. */
MCLAB_API size_t mclab_band_channelizer_process_interleaved(mclab_band_channelizer *self,
                                                            const void *in, size_t n_in,
                                                            mclab_cf32 *out);

MCLAB_END_DECLS
#endif
