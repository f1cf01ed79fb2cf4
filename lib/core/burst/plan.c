#include "burst/plan.h"

#include "base/object.h"

#include <mclab/prbs.h>
#include <string.h>
#include <zlib.h>

uint32_t mclab_crc32(const uint8_t *bytes, size_t n)
{
    return (uint32_t)crc32_z(0, bytes, n);
}

/* `pilots` ascend. */
bool mclab_plan_allocate(frame_plan *self, const int *pilots, mclab_error *error)
{
    const size_t n_pilots = self->n_carriers - self->n_data;
    self->carriers = mclab_alloc(self->n_carriers, sizeof *self->carriers, error);
    self->short_period = mclab_alloc(self->period, sizeof *self->short_period, error);
    self->training =
        mclab_alloc(self->n_training * self->n_carriers, sizeof *self->training, error);
    self->pilots = mclab_alloc(n_pilots, sizeof *self->pilots, error);
    if (!self->carriers || !self->short_period || !self->training || !self->pilots)
        return false;
    size_t data = 0, pilot = 0;
    for (int edge = (int)self->n_carriers / 2, k = -edge; k <= edge; k++) {
        if (pilot < n_pilots && k == pilots[pilot])
            self->carriers[self->n_data + pilot++] = k;
        else if (k)
            self->carriers[data++] = k;
    }
    self->ofdm = mclab_ofdm_create(
        &(mclab_ofdm_layout){self->size, 0, self->carriers, self->n_carriers}, error);
    return self->ofdm != NULL;
}

bool mclab_plan_init(frame_plan *self, const mclab_frame_format *format, mclab_error *error)
{
    *self = (frame_plan){.kind = mclab_frame_kind_find(format->kind, error)};
    uint8_t bits[PILOT_PERIOD];
    mclab_prbs_bits(&(mclab_prbs){7, 4, 0x7F}, PILOT_PERIOD, bits);
    for (size_t i = 0; i < PILOT_PERIOD; i++)
        self->polarity[i] = bits[i] ? -1 : 1;
    if (!self->kind || !mclab_code_init(&self->header_code, "1/2", true, error) ||
        !self->kind->plan(self, format, error))
        return false;
    self->header_symbols =
        (mclab_code_length(&self->header_code, self->header_bits) - 1) / self->n_data + 1;
    return true;
}

void mclab_plan_release(frame_plan *self)
{
    if (self->state)
        self->kind->release(self->state);
    mclab_ofdm_destroy(self->ofdm);
    mclab_free(self->carriers);
    mclab_free(self->short_period);
    mclab_free(self->training);
    mclab_free(self->pilots);
}

void mclab_plan_write_preamble(const frame_plan *self, mclab_cf32 *out)
{
    for (size_t i = 0; i < SHORT_PERIODS; i++, out += self->period)
        memcpy(out, self->short_period, self->period * sizeof *out);
    for (size_t t = 0; t < self->n_training; t++) {
        const size_t prefix = t ? self->stride - self->size : self->guard;
        mclab_ofdm_modulate(self->ofdm, self->training + t * self->n_carriers, 1, out + prefix);
        memcpy(out, out + self->size, prefix * sizeof *out);
        out += prefix + self->size;
    }
}
