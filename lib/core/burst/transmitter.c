#include "base/object.h"
#include "burst/plan.h"

#include <math.h>
#include <mclab/amplifier.h>
#include <mclab/prbs.h>
#include <string.h>

struct mclab_burst_transmitter {
    frame_plan plan;
    mclab_amplifier limiter;
    mclab_prbs prbs;
    uint32_t counter;
    uint8_t *bytes;
    mclab_cf32 *points, *carriers, *samples;
};

static bool build(mclab_burst_transmitter *self, const mclab_frame_format *format,
                  mclab_error *error)
{
    const frame_plan *plan = &self->plan;
    if (!mclab_plan_init(&self->plan, format, error) ||
        !mclab_prbs_init(&self->prbs, 23, 0, error) ||
        !mclab_burst_transmitter_set_level(self, 0.2, 0.95, error))
        return false;
    const size_t n_symbols = most_symbols(plan);
    self->bytes = mclab_alloc(plan->max_bytes, 1, error);
    self->points = mclab_alloc(n_symbols * most_carriers(plan), sizeof *self->points, error);
    self->carriers = mclab_alloc(most_carriers(plan), sizeof *self->carriers, error);
    self->samples = mclab_alloc(preamble_length(plan) + n_symbols * (plan->size + plan->prefix),
                                sizeof *self->samples, error);
    return self->bytes && self->points && self->carriers && self->samples;
}

mclab_burst_transmitter *mclab_burst_transmitter_create(const mclab_frame_format *format,
                                                        mclab_error *error)
{
    mclab_burst_transmitter *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, format, error))
        return self;
    mclab_burst_transmitter_destroy(self);
    return NULL;
}

void mclab_burst_transmitter_destroy(mclab_burst_transmitter *self)
{
    if (!self)
        return;
    mclab_plan_release(&self->plan);
    mclab_free(self->bytes);
    mclab_free(self->points);
    mclab_free(self->carriers);
    mclab_free(self->samples);
    mclab_free(self);
}

bool mclab_burst_transmitter_set_level(mclab_burst_transmitter *self, double rms, double peak,
                                       mclab_error *error)
{
    const double power = (double)self->plan.set.n_carriers / (double)self->plan.size;
    if (!mclab_check_range("rms", rms, 1e-6, 1e6, error) ||
        !mclab_check_range("peak", peak, rms, 1e30, error) ||
        !mclab_amplifier_init(&self->limiter,
                              &(mclab_amplifier_config){MCLAB_AMPLIFIER_CLIPPER,
                                                        fmin(60, 20 * log10(peak / rms)), false,
                                                        power, 2, false},
                              error))
        return false;
    self->limiter.scale = (mclab_cf32){(float)(rms / sqrt(power)), 0};
    return true;
}

bool mclab_burst_transmitter_set(mclab_burst_transmitter *self, const char *name, double value,
                                 mclab_error *error)
{
    const frame_kind *kind = self->plan.kind;
    return kind->set
               ? kind->set(&self->plan, name, value, error)
               : mclab_fail(error, "a %s frame has no setting '%.40s'", kind->traits.name, name);
}

/* Writes all that follows the preamble, and returns the frame's length. */
static size_t modulate(mclab_burst_transmitter *self, const frame_content *content)
{
    const frame_plan *plan = &self->plan;
    size_t end = preamble_length(plan);
    for (size_t i = 0; i < first_data_symbol(plan, content) + content->n_symbols; i++) {
        const symbol_slot slot = mclab_plan_symbol(plan, content, i);
        for (size_t n = 0; end + n < slot.body - slot.prefix; n++) /* a sequel's short symbol */
            self->samples[end + n] = plan->short_period[n % plan->period];
        mclab_plan_fill_symbol(&slot, self->points, self->carriers);
        /* More carriers share the same power. */
        const float scale = sqrtf((float)plan->set.n_carriers / (float)slot.set->n_carriers);
        for (size_t k = 0; slot.set != &plan->set && k < slot.set->n_carriers; k++)
            self->carriers[k] =
                (mclab_cf32){self->carriers[k].re * scale, self->carriers[k].im * scale};
        mclab_cf32 *body = self->samples + slot.body;
        mclab_ofdm_modulate(slot.set->ofdm, self->carriers, 1, body);
        memcpy(body - slot.prefix, body + plan->size - slot.prefix, slot.prefix * sizeof *body);
        end = slot.body + plan->size;
    }
    return end;
}

const mclab_cf32 *mclab_burst_transmitter_frame(mclab_burst_transmitter *self,
                                                const uint8_t *payload, size_t n_bytes,
                                                size_t *n_samples, mclab_error *error)
{
    frame_plan *plan = &self->plan;
    if (!payload)
        mclab_prbs_packed(&self->prbs, n_bytes = plan->test_bytes, self->bytes);
    else if (plan->kind->traits.is_numbered) {
        mclab_set_error(error, "a %s frame carries only its PRBS", plan->kind->traits.name);
        return NULL;
    }
    else if (mclab_check_range("a payload's bytes", (double)n_bytes, 1, (double)plan->max_payload,
                               error))
        memcpy(self->bytes, payload, n_bytes);
    else
        return NULL;
    const uint32_t crc = mclab_crc32(self->bytes, n_bytes);
    for (size_t i = 0; i < CRC_BYTES; i++)
        self->bytes[n_bytes + i] = (uint8_t)(crc >> 8 * i);

    frame_content content = {.n_bytes = n_bytes + CRC_BYTES, .counter = self->counter++};
    plan->kind->write_header(plan, &content, self->points);
    plan->kind->encode(
        plan, &content, self->bytes,
        self->points + mclab_plan_symbol(plan, &content, first_data_symbol(plan, &content)).point);
    mclab_plan_write_preamble(plan, self->samples);
    *n_samples = modulate(self, &content);
    mclab_amplifier_process(&self->limiter, self->samples, *n_samples, self->samples);
    return self->samples;
}
