/* The polyphase filter. With the input in rows of one frame, each output weighs a few rows with the
 * filter and adds them up; the DFT of that sum is a sample of every channel. Rows start at
 * multiples of the frame, so the DFT's phases are the channels' own, and need no correction.
 *
 * The sums are formed across a frame, where the samples lie side by side, and then turned into the
 * tiles of tile_fft.h. */
#ifndef MCLAB_MULTIRATE_FOLD_H
#define MCLAB_MULTIRATE_FOLD_H

#include "multirate/polyphase/grid.h"
#include "multirate/polyphase/tile_fft.h"

/* A strip is `lanes` neighbouring columns. Only these of its rows have taps. */
typedef struct {
    uint32_t first, count;
} strip;

typedef struct {
    size_t frame, oversample, lanes;
    size_t rows; /* that an output needs, up to its own frame's */
    strip *strips;
    /* For each strip and row, a vector of pairs: a column's taps for a frame's first and last
     * output. */
    float *taps;
    /* For a grid between the bins, else NULL: exp(-j pi column / frame), for each strip as a vector
     * of the pairs `same` and one of the pairs `swapped`. The rest of that shift changes the sign
     * of every second row. */
    float *shift;
} folder;

/* `self` is zeroed. Release a failed one too. */
bool mclab_folder_init(folder *self, const band_grid *grid, const prototype *filter, size_t lanes,
                       mclab_error *error);
void mclab_folder_release(folder *self);

/* Fills n_tiles tiles, and may write a vector for each lane more. `in` is the first row that the
 * first output needs, and `odd` tells whether that output's frame has an odd number. */
typedef void fold_fn(const folder *self, const mclab_cf32 *in, bool odd, size_t n_tiles,
                     mclab_cf32 *tiles);
DECLARE_PATHS(fold_fn, mclab_fold);

/* The way back: out[p] is the sum over i < n_rows of weights[2 (i frame + p)] in[i frame + p]. Each
 * weight is stored twice, and all three are padded memory. */
typedef void unfold_fn(const float *weights, const mclab_cf32 *in, size_t n_rows, size_t frame,
                       mclab_cf32 *out);
DECLARE_PATHS(unfold_fn, mclab_unfold);

#endif
