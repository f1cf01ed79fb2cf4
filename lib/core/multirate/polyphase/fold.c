#include "multirate/polyphase/fold.h"

#include "base/numbers.h"
#include "base/object.h"

typedef struct {
    const folder *self;
    const prototype *filter;
    size_t delay;
} tap_source;

/* For output `phase` of the frame in the last row. */
static float tap_of(const tap_source *source, size_t row, size_t phase, size_t column)
{
    const folder *self = source->self;
    if (column >= self->frame)
        return 0;
    const size_t age = self->rows - 1 - row,
                 output_time = 2 * age * self->frame + 2 * phase * self->frame / self->oversample;
    const float tap =
        prototype_at(source->filter, (long)output_time - 2 * (long)(source->delay + column));
    return self->shift && age % 2 ? -tap : tap;
}

static bool is_empty(const tap_source *source, size_t row, size_t column)
{
    for (size_t i = 0; i < source->self->lanes; i++)
        for (size_t phase = 0; phase < source->self->oversample; phase++)
            if (tap_of(source, row, phase, column + i) != 0)
                return false;
    return true;
}

static void fill_taps(folder *self, const tap_source *source)
{
    float *next = self->taps;
    for (size_t column = 0; column < self->frame; column += self->lanes) {
        size_t first = 0, end = self->rows;
        while (first + 1 < end && is_empty(source, first, column))
            first++;
        while (first + 1 < end && is_empty(source, end - 1, column))
            end--;
        self->strips[column / self->lanes] = (strip){(uint32_t)first, (uint32_t)(end - first)};
        for (size_t row = first; row < end; row++)
            for (size_t i = 0; i < 2 * self->lanes; i++)
                *next++ = tap_of(source, row, i % self->oversample, column + i / 2);
    }
}

static void fill_shift(folder *self)
{
    for (size_t column = 0; column < self->frame; column++) {
        const mclab_cf32 w = to_cf32(phasor(-0.5 * (double)column / (double)self->frame));
        float *same = self->shift + 4 * column - 2 * (column % self->lanes),
              *swapped = same + 2 * self->lanes;
        same[0] = same[1] = w.re;
        swapped[0] = -w.im;
        swapped[1] = w.im;
    }
}

bool mclab_folder_init(folder *self, const band_grid *grid, const prototype *filter, size_t lanes,
                       mclab_error *error)
{
    const tap_source source = {self, filter, mclab_prototype_delay(filter, grid)};
    const size_t frame = grid->frame, columns = mclab_round_up(frame, lanes),
                 rows = (source.delay + (size_t)filter->reach / 2 + frame - 1) / frame + 1;
    *self = (folder){frame,
                     grid->oversample,
                     lanes,
                     rows,
                     mclab_alloc(columns / lanes, sizeof(strip), error),
                     mclab_alloc(columns * rows, 2 * sizeof(float), error),
                     grid->half_bin ? mclab_alloc(columns, 4 * sizeof(float), error) : NULL};
    if (!self->strips || !self->taps || (grid->half_bin && !self->shift))
        return false;
    fill_taps(self, &source);
    if (self->shift)
        fill_shift(self);
    return true;
}

void mclab_folder_release(folder *self)
{
    mclab_free(self->strips);
    mclab_free(self->taps);
    mclab_free(self->shift);
}

/* One output's sums for one column. `taps` is the column's first. */
static mclab_cf32 fold_column(const folder *self, const float *taps, const mclab_cf32 *in,
                              size_t column, bool odd)
{
    const strip *rows = &self->strips[column / self->lanes];
    mclab_cf32 sum = {0, 0};
    for (size_t row = 0; row < rows->count; row++) {
        const float tap = taps[2 * row * self->lanes];
        const mclab_cf32 x = in[(rows->first + row) * self->frame + column];
        sum = (mclab_cf32){sum.re + tap * x.re, sum.im + tap * x.im};
    }
    if (!self->shift)
        return sum;
    const float *same = self->shift + 4 * column - 2 * (column % self->lanes),
                re = odd ? -same[0] : same[0], im = same[2 * self->lanes + !odd];
    return (mclab_cf32){sum.re * re - sum.im * im, sum.im * re + sum.re * im};
}

void mclab_fold_generic(const folder *self, const mclab_cf32 *in, bool odd, size_t n_tiles,
                        mclab_cf32 *tiles)
{
    const size_t frame = self->frame, lanes = self->lanes, oversample = self->oversample;
    for (size_t m = 0; m < n_tiles * lanes; m++) {
        const float *taps = self->taps + m % oversample;
        for (size_t column = 0; column < frame; column++) {
            tiles[(m / lanes * frame + column) * lanes + m % lanes] =
                fold_column(self, taps + 2 * (column % lanes), in + m / oversample * frame, column,
                            (m / oversample + odd) % 2);
            if ((column + 1) % lanes == 0)
                taps += 2 * lanes * self->strips[column / lanes].count;
        }
    }
}

void mclab_unfold_generic(const float *weights, const mclab_cf32 *in, size_t n_rows, size_t frame,
                          mclab_cf32 *out)
{
    for (size_t p = 0; p < frame; p++) {
        mclab_cf32 sum = {0, 0};
        for (size_t at = p; at < n_rows * frame; at += frame)
            sum = (mclab_cf32){sum.re + weights[2 * at] * in[at].re,
                               sum.im + weights[2 * at] * in[at].im};
        out[p] = sum;
    }
}
