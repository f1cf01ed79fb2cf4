#include "base/object.h"
#include "burst/receiver.h"

#include <string.h>

bool mclab_burst_receiver_enable_views(mclab_burst_receiver *self, mclab_error *error)
{
    const frame_plan *plan = &self->plan;
    if (!self->view_symbols)
        self->view_symbols =
            mclab_reserve(plan->n_training + most_symbols(plan), sizeof *self->view_symbols, error);
    if (self->view_symbols && !self->view_carriers)
        self->view_carriers = mclab_reserve(most_symbols(plan) * most_carriers(plan),
                                            sizeof *self->view_carriers, error);
    return self->view_carriers != NULL;
}

static void decide(const mclab_qam *qam, const mclab_cf32 *points, size_t n, mclab_cf32 *nearest)
{
    enum { RUN = 256 };
    uint16_t labels[RUN];
    for (size_t done = 0; done < n; done += RUN) {
        mclab_qam_slice(qam, points + done, mclab_min(RUN, n - done), labels);
        mclab_qam_map(qam, labels, mclab_min(RUN, n - done), nearest + done);
    }
}

/* Writes the points of the headers and the data to `sent`. */
static void rebuild_points(mclab_burst_receiver *self)
{
    frame_plan *plan = &self->plan;
    const frame_content *content = &self->content;
    const size_t data = data_slot(self).point;
    memcpy(self->sent, plan->header_points, data * sizeof *self->sent);
    if (self->is_intact)
        plan->kind->encode(plan, content, self->bytes, self->sent + data);
    else
        decide(&content->qam, self->points + data, self->frame.n_points, self->sent + data);
}

const mclab_frame_view *mclab_burst_receiver_view(mclab_burst_receiver *self)
{
    const frame_plan *plan = &self->plan;
    if (!self->has_view || !self->view_carriers)
        return NULL;
    rebuild_points(self);
    mclab_frame_symbol *symbol = self->view_symbols;
    for (size_t t = 0, n = plan->set.n_carriers; t < plan->n_training; t++)
        *symbol++ = (mclab_frame_symbol){.role = MCLAB_SYMBOL_TRAINING,
                                         .body = training_window(plan, t) + plan->prefix / 4,
                                         /* training that repeats is its own prefix */
                                         .prefix = plan->guard,
                                         .window = training_window(plan, t),
                                         .carriers = plan->set.numbers,
                                         .n_carriers = n,
                                         .n_data = plan->set.n_data,
                                         .sent = plan->set.training + t * n};
    mclab_cf32 *carriers = self->view_carriers;
    for (size_t i = 0; i <= self->symbol; i++) {
        const symbol_slot slot = mclab_plan_symbol(plan, &self->content, i);
        mclab_plan_fill_symbol(&slot, self->sent, carriers);
        *symbol++ = (mclab_frame_symbol){.role = slot.role,
                                         .part = slot.set != &plan->set,
                                         .body = slot.body,
                                         .prefix = slot.prefix,
                                         .window = self->windows[i],
                                         .bits_per_point = slot.role == MCLAB_SYMBOL_DATA
                                                               ? mclab_qam_bits(&self->content.qam)
                                                               : slot.role == MCLAB_SYMBOL_HEADER,
                                         .carriers = slot.set->numbers,
                                         .n_carriers = slot.set->n_carriers,
                                         .n_data = slot.set->n_data,
                                         .sent = carriers};
        carriers += slot.set->n_carriers;
    }
    self->view = (mclab_frame_view){.samples = sample_at(self, self->frame.start),
                                    .n_samples = self->windows[self->symbol] + plan->size,
                                    .fft_size = plan->size,
                                    .symbols = self->view_symbols,
                                    .n_symbols = (size_t)(symbol - self->view_symbols),
                                    .is_exact = self->is_intact,
                                    .dc = self->tracker.dc};
    return &self->view;
}
