#include "multirate/polyphase/tile_fft.h"

#include "base/numbers.h"
#include "base/object.h"

size_t mclab_tile_lanes(void)
{
    const mclab_simd path = mclab_simd_current();
    return path == MCLAB_SIMD_AVX512 ? 8 : path == MCLAB_SIMD_AVX2 ? 4 : 2;
}

/* Each pass costs a load and a store of every point, so the radices are large. But the points of a
 * long run's butterfly share a set of the cache, which holds no more than eight. */
static size_t next_radix(size_t length)
{
    if (length == 10 || length == 12)
        return length;
    if (length == 256 || (length % 32 == 16 && length < 512))
        return 16;
    if (length % 8 == 0)
        return 8;
    if (length % 4 == 0)
        return 4;
    size_t radix = 2;
    while (length % radix)
        radix++;
    return radix;
}

static size_t largest_radix(size_t size)
{
    size_t largest = 0;
    for (; size > 1; size /= next_radix(size))
        largest = mclab_max(largest, next_radix(size));
    return largest;
}

bool mclab_tile_fft_suits(size_t size)
{
    /* Measured on prime sizes: the two cost the same at a radix of 50 to 60 for each lane. */
    return largest_radix(size) <= mclab_min(LARGEST_RADIX, 50 * mclab_tile_lanes());
}

static bool add_pass(tile_fft *self, size_t length, mclab_error *error)
{
    const size_t radix = next_radix(length);
    fft_pass *pass = &self->passes[self->n_passes++];
    *pass = (fft_pass){radix, length, mclab_alloc(length, sizeof(twiddle), error),
                       mclab_alloc(radix, sizeof(mclab_cf32), error)};
    if (!pass->twiddles || !pass->roots)
        return false;
    twiddle *next = pass->twiddles;
    for (size_t butterfly = 0; butterfly < length / radix; butterfly++)
        for (size_t k = 1; k < radix; k++) {
            const mclab_cf32 w = to_cf32(phasor(-(double)(butterfly * k) / (double)length));
            *next++ = (twiddle){{w.re, w.re}, {-w.im, w.im}};
        }
    for (size_t i = 0; i < radix; i++)
        pass->roots[i] = to_cf32(phasor((double)i / (double)radix));
    return true;
}

bool mclab_tile_fft_init(tile_fft *self, size_t size, bool use_fftw, mclab_error *error)
{
    const mclab_simd path = mclab_simd_current();
    if (!use_fftw && largest_radix(size) > LARGEST_RADIX)
        return mclab_fail(error,
                          "the polyphase engine takes prime factors up to %d, and the channels "
                          "have %zu; use the engine fftw",
                          LARGEST_RADIX, largest_radix(size));
    self->size = size;
    self->lanes = mclab_tile_lanes();
    self->to_streams = PICK_PATH(path, mclab_tiles_to_streams);
    self->to_rows = PICK_PATH(path, mclab_tiles_to_rows);
    self->run = use_fftw ? mclab_tile_fft_generic : PICK_PATH(path, mclab_tile_fft);
    if (self->run == mclab_tile_fft_generic)
        return mclab_fft_init(&self->fftw, size, FFTW_FORWARD, error);
    for (size_t length = size; length > 1; length /= next_radix(length))
        if (!add_pass(self, length, error))
            return false;
    return true;
}

void mclab_tile_fft_release(tile_fft *self)
{
    for (size_t i = 0; i < self->n_passes; i++) {
        mclab_free(self->passes[i].twiddles);
        mclab_free(self->passes[i].roots);
    }
    mclab_fft_release(&self->fftw);
}

uint32_t mclab_tile_fft_place(const tile_fft *self, long bin)
{
    size_t rest = (size_t)(bin + (long)self->size) % self->size, place = 0;
    for (const fft_pass *pass = self->passes; pass < self->passes + self->n_passes; pass++) {
        place += rest % pass->radix * (pass->length / pass->radix);
        rest /= pass->radix;
    }
    return (uint32_t)(place + rest);
}

void mclab_tile_fft_generic(const tile_fft *self, mclab_cf32 *tiles, size_t n_tiles)
{
    const size_t size = self->size, lanes = self->lanes;
    for (size_t m = 0; m < n_tiles * lanes; m++) {
        mclab_cf32 *lane = tiles + tile_index(self, 0, m);
        for (size_t p = 0; p < size; p++)
            self->fftw.in[p] = lane[p * lanes];
        mclab_fft_run(&self->fftw);
        for (size_t p = 0; p < size; p++)
            lane[p * lanes] = self->fftw.out[p];
    }
}

void mclab_tiles_to_streams_generic(const tile_fft *self, const mclab_cf32 *tiles, size_t n,
                                    const uint32_t *places, size_t n_places, mclab_cf32 *const *out,
                                    size_t offset)
{
    for (size_t m = 0; m < n; m++)
        for (size_t i = 0; i < n_places; i++)
            out[i][offset + m] = tiles[tile_index(self, places[i], m)];
}

void mclab_tiles_to_rows_generic(const tile_fft *self, const mclab_cf32 *tiles, size_t n,
                                 const uint32_t *places, size_t n_places, mclab_cf32 *out)
{
    for (size_t m = 0; m < n; m++)
        for (size_t i = 0; i < n_places; i++)
            *out++ = tiles[tile_index(self, places[i], m)];
}
