/* The single-stage and the polyphase demultiplexer: two ways to apply one low-pass filter to every
 * channel. */
#ifndef MCLAB_MULTIRATE_FILTER_BANK_H
#define MCLAB_MULTIRATE_FILTER_BANK_H

#include <mclab/demultiplexer.h>

typedef struct filter_bank filter_bank;

/* `grid` is a channelizer with the same config. Sets the shape's delay and multiplications. */
filter_bank *mclab_filter_bank_create(bool polyphase, const mclab_channelizer_config *config,
                                      const mclab_channelizer *grid,
                                      mclab_demultiplexer_shape *shape, mclab_error *error);
void mclab_filter_bank_destroy(filter_bank *self);
size_t mclab_filter_bank_process(filter_bank *self, const void *in, size_t n_in,
                                 mclab_cf32 *const *out);

#endif
