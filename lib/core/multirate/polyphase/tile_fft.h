/* DFTs side by side. A tile holds `lanes` transforms, one in each lane of a vector: point p of
 * transform i is tile[p lanes + i]. Every butterfly then works on whole vectors, whatever the size,
 * and each bin comes out as a run of consecutive times, which is what a channel's output wants. */
#ifndef MCLAB_MULTIRATE_TILE_FFT_H
#define MCLAB_MULTIRATE_TILE_FFT_H

#include "base/dispatch.h"
#include "base/fft.h"

enum {
    MAX_LANES = 8,
    MAX_PASSES = 21,    /* no size up to 2^21 has more factors */
    LARGEST_RADIX = 251 /* a butterfly's cost grows with its radix; FFTW's does not */
};

/* A complex factor w as the pairs (re, re) and (-im, im), which multiply x and x with its rails
 * swapped. */
typedef struct {
    float same[2], swapped[2];
} twiddle;

/* Splits each run of `length` points into `radix` runs, by decimation in frequency. */
typedef struct {
    size_t radix, length;
    twiddle *twiddles; /* radix - 1 for each butterfly of a run */
    mclab_cf32 *roots; /* exp(j 2 pi i / radix) */
} fft_pass;

typedef struct tile_fft tile_fft;

/* Transforms n_tiles consecutive tiles forwards, in place. */
typedef void tile_fft_fn(const tile_fft *self, mclab_cf32 *tiles, size_t n_tiles);
DECLARE_PATHS(tile_fft_fn, mclab_tile_fft); /* the generic one calls FFTW for each lane */

/* Copies n samples of the points at `places` from tiles to out[i] + offset. */
typedef void tiles_to_streams_fn(const tile_fft *self, const mclab_cf32 *tiles, size_t n,
                                 const uint32_t *places, size_t n_places, mclab_cf32 *const *out,
                                 size_t offset);
DECLARE_PATHS(tiles_to_streams_fn, mclab_tiles_to_streams);

/* The same to out[m n_places + i]. `places` is padded memory. */
typedef void tiles_to_rows_fn(const tile_fft *self, const mclab_cf32 *tiles, size_t n,
                              const uint32_t *places, size_t n_places, mclab_cf32 *out);
DECLARE_PATHS(tiles_to_rows_fn, mclab_tiles_to_rows);

struct tile_fft {
    tile_fft_fn *run;
    tiles_to_streams_fn *to_streams;
    tiles_to_rows_fn *to_rows;
    size_t size, lanes, n_passes;
    fft_pass passes[MAX_PASSES];
    mclab_fft fftw; /* if there are no passes */
};

/* The lanes of a tile on the current path. */
size_t mclab_tile_lanes(void);

/* Whether passes are faster than FFTW for this size, on the current path. */
bool mclab_tile_fft_suits(size_t size);

/* `self` is zeroed. Release a failed one too. The generic path always uses FFTW. */
bool mclab_tile_fft_init(tile_fft *self, size_t size, bool use_fftw, mclab_error *error);
void mclab_tile_fft_release(tile_fft *self);

/* The point of a transformed tile that holds a bin, which may be negative. */
uint32_t mclab_tile_fft_place(const tile_fft *self, long bin);

/* Where a point's sample for time m lies among consecutive tiles. */
static inline size_t tile_index(const tile_fft *self, size_t point, size_t m)
{
    return (m / self->lanes * self->size + point) * self->lanes + m % self->lanes;
}

#endif
