#include "analysis/collect/burst_source.h"
#include "analysis/collect/described_source.h"
#include "analysis/fit/fit.h"

struct mclab_analyzer {
    burst_source bursts; /* without a receiver if the signal is a described one */
    described_source described;
    frame_store store;
    model model;
};

static bool reserve(mclab_analyzer *self, size_t fft_size, size_t depth, mclab_error *error)
{
    return mclab_store_init(&self->store, fft_size, depth, error) &&
           mclab_fit_init(&self->model, &self->store, error);
}

mclab_analyzer *mclab_analyzer_create(const mclab_frame_format *format, size_t depth,
                                      mclab_error *error)
{
    mclab_analyzer *self = mclab_alloc_object(sizeof *self, error);
    if (self && mclab_burst_source_init(&self->bursts, format, error) &&
        reserve(self, self->bursts.size, depth, error))
        return self;
    mclab_analyzer_destroy(self);
    return NULL;
}

mclab_analyzer *mclab_analyzer_create_described(const mclab_ofdm_signal *signal, size_t depth,
                                                mclab_error *error)
{
    mclab_analyzer *self = mclab_alloc_object(sizeof *self, error);
    if (self && mclab_described_source_init(&self->described, signal, error) &&
        reserve(self, signal->fft_size, depth, error) &&
        mclab_described_source_reserve(&self->described, &self->store, error))
        return self;
    mclab_analyzer_destroy(self);
    return NULL;
}

void mclab_analyzer_destroy(mclab_analyzer *self)
{
    if (!self)
        return;
    mclab_burst_source_release(&self->bursts);
    mclab_described_source_release(&self->described);
    mclab_store_release(&self->store);
    mclab_fit_release(&self->model);
    mclab_free(self);
}

void mclab_analyzer_process(mclab_analyzer *self, const mclab_cf32 *in, size_t n)
{
    if (self->bursts.receiver)
        mclab_burst_source_process(&self->bursts, in, n, &self->store);
    else
        mclab_described_source_process(&self->described, in, n, &self->store);
}

void mclab_analyzer_interrupt(mclab_analyzer *self, uint64_t n_missing)
{
    if (self->bursts.receiver)
        mclab_burst_source_interrupt(&self->bursts, n_missing, &self->store);
    else
        mclab_described_source_interrupt(&self->described, n_missing, &self->store);
}

void mclab_analyzer_forget(mclab_analyzer *self)
{
    mclab_store_clear(&self->store);
}

size_t mclab_analyzer_senders(const mclab_analyzer *self)
{
    size_t count = 0; /* one may have lost its only frame to the owner of its address */
    for (size_t i = 0; i < self->store.n_senders; i++)
        count += self->store.senders[i].frames > 0;
    return count;
}

const mclab_diagnosis *mclab_analyzer_diagnose(mclab_analyzer *self, size_t rank)
{
    if (rank >= mclab_analyzer_senders(self))
        return NULL;
    return mclab_fit_sender(&self->model, &self->store, mclab_store_sender_at(&self->store, rank));
}
