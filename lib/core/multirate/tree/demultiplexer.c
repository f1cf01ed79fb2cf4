#include "base/object.h"
#include "multirate/tree/filter_bank.h"

#include <math.h>

struct mclab_demultiplexer {
    mclab_demultiplexer_shape shape;
    mclab_channelizer *tree; /* also checks the config and lays out the grid for a bank */
    filter_bank *bank;
};

static bool build(mclab_demultiplexer *self, mclab_structure structure,
                  const mclab_channelizer_config *config, mclab_error *error)
{
    if (!mclab_check_range("structure", structure, 0, MCLAB_POLYPHASE, error) ||
        !(self->tree = mclab_channelizer_create(config, error)))
        return false;
    const size_t decimation = mclab_channelizer_decimation(self->tree),
                 delay = mclab_channelizer_delay(self->tree);
    /* A node multiplies each rail by P + 1 taps for two inputs, and complex input has two roots. */
    const double taps = ((double)delay / (double)decimation + 3) / 2;
    self->shape = (mclab_demultiplexer_shape){
        mclab_channelizer_outputs(self->tree), decimation, delay,
        taps * log2((double)decimation) * (double)config->n_channels / (double)decimation};
    if (decimation == 1) /* two filters with complex taps */
        self->shape.multiplications = 8 * (2 * (double)delay + 1);
    return structure == MCLAB_MULTISTAGE ||
           (self->bank = mclab_filter_bank_create(structure == MCLAB_POLYPHASE, config, self->tree,
                                                  &self->shape, error));
}

mclab_demultiplexer *mclab_demultiplexer_create(mclab_structure structure,
                                                const mclab_channelizer_config *config,
                                                mclab_error *error)
{
    mclab_demultiplexer *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, structure, config, error))
        return self;
    mclab_demultiplexer_destroy(self);
    return NULL;
}

void mclab_demultiplexer_destroy(mclab_demultiplexer *self)
{
    if (!self)
        return;
    mclab_channelizer_destroy(self->tree);
    mclab_filter_bank_destroy(self->bank);
    mclab_free(self);
}

const mclab_demultiplexer_shape *mclab_demultiplexer_describe(const mclab_demultiplexer *self)
{
    return &self->shape;
}

size_t mclab_demultiplexer_process(mclab_demultiplexer *self, const void *in, size_t n_in,
                                   mclab_cf32 *const *out)
{
    return self->bank ? mclab_filter_bank_process(self->bank, in, n_in, out)
                      : mclab_channelizer_process(self->tree, in, n_in, out);
}
