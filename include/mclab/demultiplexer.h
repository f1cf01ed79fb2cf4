/* Salhany's three demultiplexers behind the interface of mclab/channelizer.h, whose grid, gain and
 * rates they share. */
#ifndef MCLAB_DEMULTIPLEXER_H
#define MCLAB_DEMULTIPLEXER_H

#include <mclab/channelizer.h>

MCLAB_BEGIN_DECLS

typedef enum {
    MCLAB_MULTISTAGE,   /* the tree of halfband filters */
    MCLAB_SINGLE_STAGE, /* a mixer and a low-pass filter for each channel */
    MCLAB_POLYPHASE     /* one filter and an FFT */
} mclab_structure;

typedef struct mclab_demultiplexer mclab_demultiplexer;

/* Builds one structure on the grid of `config`, or returns NULL with the cause in `error`. The last
 * two structures use a Kaiser-windowed filter, and of config->filter only the attenuation. */
MCLAB_API mclab_demultiplexer *mclab_demultiplexer_create(mclab_structure structure,
                                                          const mclab_channelizer_config *config,
                                                          mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_demultiplexer_destroy(mclab_demultiplexer *self);

typedef struct {
    size_t outputs, decimation, delay;
    double multiplications; /* real ones for each input sample, with all channels in use */
} mclab_demultiplexer_shape;

/* Its outputs, its decimation, its delay in input samples and its cost. The result lives as long as
 * `self`. */
MCLAB_API const mclab_demultiplexer_shape *
mclab_demultiplexer_describe(const mclab_demultiplexer *self);

/* As mclab_channelizer_process(): reads n_in samples, fills one array for each output, and returns
 * how many samples each got. */
MCLAB_API size_t mclab_demultiplexer_process(mclab_demultiplexer *self, const void *in, size_t n_in,
                                             mclab_cf32 *const *out);

MCLAB_END_DECLS
#endif
