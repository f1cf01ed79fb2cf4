#include "link/table.h"

struct mclab_impairer {
    stage_chain chain;
    size_t delay, ahead;
    double ratio;
};

mclab_impairer *mclab_impairer_create(const mclab_link_config *config,
                                      const mclab_settings *settings, const mclab_stream *stream,
                                      mclab_error *error)
{
    chain_setup setup = {config, settings, .stream = stream, .power = stream->power, .ratio = 1};
    mclab_impairer *self = mclab_alloc_object(sizeof *self, error);
    if (!self || !mclab_check_range("the sample rate", stream->sample_rate, 0, 1e13, error) ||
        !mclab_check_range("the mean power", stream->power, 1e-76, 1e76, error) ||
        !mclab_chain_init(&self->chain, &setup, error)) {
        mclab_impairer_destroy(self);
        return NULL;
    }
    self->delay = setup.delay;
    self->ahead = setup.ahead;
    self->ratio = setup.ratio;
    return self;
}

void mclab_impairer_destroy(mclab_impairer *self)
{
    if (self)
        mclab_chain_release(&self->chain);
    mclab_free(self);
}

size_t mclab_impairer_delay(const mclab_impairer *self)
{
    return self->delay;
}

size_t mclab_impairer_flush(const mclab_impairer *self)
{
    return (size_t)ceil((double)self->delay / self->ratio) + self->ahead;
}

double mclab_impairer_ratio(const mclab_impairer *self)
{
    return self->ratio;
}

size_t mclab_impairer_room(const mclab_impairer *self, size_t n)
{
    return (size_t)ceil((double)(n + self->ahead) * fmax(self->ratio, 1));
}

size_t mclab_impairer_process(mclab_impairer *self, mclab_cf32 *samples, size_t n)
{
    for (size_t i = 0; i < self->chain.n_stages; i++)
        n = self->chain.stages[i]->process(self->chain.stages[i], samples, n);
    return n;
}
