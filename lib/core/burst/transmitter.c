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
    const size_t n_symbols = plan->header_symbols + plan->max_symbols;
    self->bytes = mclab_alloc(plan->max_bytes, 1, error);
    self->points = mclab_alloc(n_symbols * plan->n_data, sizeof *self->points, error);
    self->carriers = mclab_alloc(plan->n_carriers, sizeof *self->carriers, error);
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
    const double power = (double)self->plan.n_carriers / (double)self->plan.size;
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

static void map_header(mclab_burst_transmitter *self, frame_content *content)
{
    frame_plan *plan = &self->plan;
    uint8_t bits[MAX_HEADER_BITS], coded[2 * (MAX_HEADER_BITS + MCLAB_CODE_TAIL)];
    plan->kind->write_header(plan, content, bits);
    mclab_code_encode(&plan->header_code, bits, plan->header_bits, coded);
    const size_t n_coded = mclab_code_length(&plan->header_code, plan->header_bits);
    for (size_t k = 0; k < plan->header_symbols * plan->n_data; k++)
        self->points[header_place(plan, k)] =
            (mclab_cf32){coded[k % n_coded] ? header_sign(plan, k) : -header_sign(plan, k), 0};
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
    else if (mclab_check_range("a payload's bytes", (double)n_bytes, 1,
                               (double)(plan->max_bytes - CRC_BYTES), error))
        memcpy(self->bytes, payload, n_bytes);
    else
        return NULL;
    const uint32_t crc = mclab_crc32(self->bytes, n_bytes);
    for (size_t i = 0; i < CRC_BYTES; i++)
        self->bytes[n_bytes + i] = (uint8_t)(crc >> 8 * i);

    frame_content content = {.n_bytes = n_bytes + CRC_BYTES, .counter = self->counter++};
    map_header(self, &content);
    plan->kind->encode(plan, &content, self->bytes,
                       self->points + plan->header_symbols * plan->n_data);
    mclab_plan_write_preamble(plan, self->samples);
    mclab_cf32 *to = self->samples + preamble_length(plan);
    for (size_t symbol = 0; symbol < plan->header_symbols + content.n_symbols;
         symbol++, to += plan->prefix + plan->size) {
        memcpy(self->carriers, self->points + symbol * plan->n_data,
               plan->n_data * sizeof *self->carriers);
        mclab_plan_write_pilots(plan, symbol, self->carriers);
        mclab_ofdm_modulate(plan->ofdm, self->carriers, 1, to + plan->prefix);
        memcpy(to, to + plan->size, plan->prefix * sizeof *to);
    }
    *n_samples = (size_t)(to - self->samples);
    mclab_amplifier_process(&self->limiter, self->samples, *n_samples, self->samples);
    return self->samples;
}
