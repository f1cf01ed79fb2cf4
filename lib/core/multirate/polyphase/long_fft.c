#include "multirate/polyphase/long_fft.h"

#include "base/numbers.h"
#include "base/object.h"

bool mclab_long_fft_init(long_fft *self, size_t size, mclab_error *error)
{
    const size_t lanes = mclab_tile_lanes(), points = size / lanes;
    self->join = PICK_PATH(mclab_simd_current(), mclab_join_lanes);
    self->places = mclab_alloc(points, sizeof *self->places, error);
    self->tile = mclab_alloc(size, sizeof *self->tile, error);
    self->twiddles = mclab_alloc(size, sizeof *self->twiddles, error);
    self->out = mclab_alloc(size, sizeof *self->out, error);
    if (!self->places || !self->tile || !self->twiddles || !self->out ||
        !mclab_tile_fft_init(&self->lanes, points, !mclab_tile_fft_suits(points), error))
        return false;
    for (size_t k = 0; k < points; k++) {
        self->places[k] = mclab_tile_fft_place(&self->lanes, (long)k);
        for (size_t i = 0; i < lanes; i++)
            self->twiddles[k * lanes + i] = to_cf32(phasor(-(double)(k * i) / (double)size));
    }
    return true;
}

void mclab_long_fft_release(long_fft *self)
{
    mclab_tile_fft_release(&self->lanes);
    mclab_free(self->places);
    mclab_free(self->tile);
    mclab_free(self->twiddles);
    mclab_free(self->out);
}

void mclab_long_fft_run(const long_fft *self, const mclab_cf32 *in)
{
    memcpy(self->tile, in, self->lanes.size * self->lanes.lanes * sizeof *in);
    self->lanes.run(&self->lanes, self->tile, 1);
    self->join(self->tile, self->lanes.size, self->places, self->twiddles, self->out);
}

/* The generic path has two lanes. */
void mclab_join_lanes_generic(const mclab_cf32 *tile, size_t size, const uint32_t *places,
                              const mclab_cf32 *twiddles, mclab_cf32 *out)
{
    for (size_t k = 0; k < size; k++) {
        const mclab_cf32 *bin = tile + 2 * (size_t)places[k];
        const double complex odd = from_cf32(bin[1]) * from_cf32(twiddles[2 * k + 1]);
        out[k] = to_cf32(from_cf32(bin[0]) + odd);
        out[k + size] = to_cf32(from_cf32(bin[0]) - odd);
    }
}
