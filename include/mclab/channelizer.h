/* Salhany's multistage demultiplexer (M-MCDD): a binary tree of halfband filters.
 *
 * Each output has two samples per channel spacing, so its channel fills the middle half of it.
 * There it equals the input times exp(-j 2 pi centre n), with gain 1; a real cosine of amplitude A
 * thus comes out with amplitude A/2. The outer half holds the neighbours' edges, and images
 * of channels further away; mclab/band_channelizer.h has none. Keeps its history, so any split of
 * the input gives the same output. */
#ifndef MCLAB_CHANNELIZER_H
#define MCLAB_CHANNELIZER_H

#include <mclab/halfband_design.h>
#include <mclab/sample_format.h>

MCLAB_BEGIN_DECLS

enum { MCLAB_CHANNELIZER_MAX_CHANNELS = 1024 };

typedef enum {
    MCLAB_INPUT_COMPLEX, /* the channels fill -fs/2 to fs/2 */
    MCLAB_INPUT_REAL,    /* they fill 0 to fs/2; the first stage rejects the mirror image */
    MCLAB_INPUT_ANALYTIC /* complex samples whose channels fill 0 to fs/2 */
} mclab_input_kind;

typedef struct mclab_channelizer mclab_channelizer;

typedef struct {
    size_t n_channels; /* a power of two, from 2 */
    mclab_input_kind input;
    bool dc_centered; /* moves the grid down by half a spacing, which puts a channel on DC */
    /* The channels to write, in this order; all if n_selected is 0. Other branches are skipped. */
    const size_t *selected;
    size_t n_selected;
    mclab_halfband_spec filter; /* its attenuation is the alias rejection */
} mclab_channelizer_config;

/* Designs the filter and builds the tree, with zeros as its history. Keeps no pointer into
 * `config`. Returns NULL, with the cause in `error`, for a setting out of range. */
MCLAB_API mclab_channelizer *mclab_channelizer_create(const mclab_channelizer_config *config,
                                                      mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_channelizer_destroy(mclab_channelizer *self);

/* Makes it read integers instead of floats. Fails, and changes nothing, for an unknown format. */
MCLAB_API bool mclab_channelizer_set_format(mclab_channelizer *self, mclab_sample_format format,
                                            mclab_error *error);

/* Takes over another channelizer's place in the stream, so that a change of filter keeps the
 * outputs' phase. Both must have the same channels and input. The filters start empty. */
MCLAB_API void mclab_channelizer_continue(mclab_channelizer *self,
                                          const mclab_channelizer *earlier);

/* How many channels it writes: the selected ones, or all. */
MCLAB_API size_t mclab_channelizer_outputs(const mclab_channelizer *self);

/* Input samples for each output sample: n_channels / 2 for complex input, else n_channels. */
MCLAB_API size_t mclab_channelizer_decimation(const mclab_channelizer *self);

/* In input samples, and always a whole number of output samples: output m shows the signal at
 * input sample m * decimation - delay. */
MCLAB_API size_t mclab_channelizer_delay(const mclab_channelizer *self);

/* The centre of an output's channel, in cycles per input sample; NaN if there is no such output. */
MCLAB_API double mclab_channelizer_center(const mclab_channelizer *self, size_t output);

/* Reads n_in samples: floats for real input, else mclab_cf32. For each whole group of `decimation`
 * inputs, writes one sample to each of the arrays out[0] to out[outputs - 1]. Returns how many each
 * got: at most n_in / decimation, rounded up. */
MCLAB_API size_t mclab_channelizer_process(mclab_channelizer *self, const void *in, size_t n_in,
                                           mclab_cf32 *const *out);

/* As mclab_channelizer_process(), into one array: sample m of output k is out[m outputs + k]. */
MCLAB_API size_t mclab_channelizer_process_interleaved(mclab_channelizer *self, const void *in,
                                                       size_t n_in, mclab_cf32 *out);

MCLAB_END_DECLS
#endif
