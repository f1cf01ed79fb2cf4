#include "base/vector.h"
#include "multirate/polyphase/fold.h"

INLINE vf taps_for(const vf *taps, size_t m, size_t oversample)
{
    return m % oversample ? vec_imag_twice(*taps) : vec_real_twice(*taps);
}

/* A strip's sums for the VC outputs of a tile. Consecutive frames share all rows but one, so the
 * rows slide through registers, and each is loaded once. */
INLINE void fold_strip(const mclab_cf32 *in, size_t frame, const vf *taps, size_t n_rows,
                       vf sums[VC], size_t oversample)
{
    const size_t frames = VC / oversample;
    vf rows[VC];
    UNROLLED
    for (size_t f = 0; f < frames; f++)
        rows[f] = vec_load(in + f * frame);
    UNROLLED
    for (size_t m = 0; m < VC; m++)
        sums[m] = taps_for(taps, m, oversample) * rows[m / oversample];
    in += frames * frame;
    for (size_t row = 1; row < n_rows; row++, in += frame) {
        taps++;
        UNROLLED
        for (size_t f = 0; f + 1 < frames; f++)
            rows[f] = rows[f + 1];
        rows[frames - 1] = vec_load(in);
        UNROLLED
        for (size_t m = 0; m < VC; m++)
            sums[m] += taps_for(taps, m, oversample) * rows[m / oversample];
    }
}

INLINE void shift_strip(const vf shift[2], bool odd, vf sums[VC], size_t oversample)
{
    const float sign = odd ? -1 : 1;
    const vf same[2] = {sign * shift[0], -sign * shift[0]},
             swapped[2] = {sign * shift[1], -sign * shift[1]};
    UNROLLED
    for (size_t m = 0; m < VC; m++)
        sums[m] = sums[m] * same[m / oversample % 2] +
                  vec_swap_rails(sums[m]) * swapped[m / oversample % 2];
}

INLINE void fold(const folder *self, const mclab_cf32 *in, bool odd, size_t n_tiles, vf *tile,
                 size_t oversample)
{
    const size_t frame = self->frame, frames = VC / oversample;
    const vf *shift = (const vf *)self->shift;
    for (; n_tiles > 0; n_tiles--, in += frames * frame, tile += frame, odd ^= frames % 2) {
        const vf *taps = (const vf *)self->taps;
        const strip *rows = self->strips;
        for (size_t column = 0; column < frame; column += VC, rows++) {
            vf sums[VC];
            fold_strip(in + rows->first * frame + column, frame, taps, rows->count, sums,
                       oversample);
            taps += rows->count;
            if (shift)
                shift_strip(shift + column / VC * 2, odd, sums, oversample);
            vec_transpose(sums);
            UNROLLED
            for (size_t i = 0; i < VC; i++)
                tile[column + i] = sums[i];
        }
    }
}

void ON_THIS_PATH(mclab_fold)(const folder *self, const mclab_cf32 *in, bool odd, size_t n_tiles,
                              mclab_cf32 *tiles)
{
    if (self->oversample == 1)
        fold(self, in, odd, n_tiles, (vf *)tiles, 1);
    else
        fold(self, in, odd, n_tiles, (vf *)tiles, 2);
}

void ON_THIS_PATH(mclab_unfold)(const float *weights, const mclab_cf32 *in, size_t n_rows,
                                size_t frame, mclab_cf32 *out)
{
    for (size_t p = 0; p < frame; p += VC) {
        vf even = {0}, odd = {0}; /* two sums, since a multiply-add takes several cycles */
        size_t at = p, left = n_rows;
        for (; left >= 2; left -= 2, at += 2 * frame) {
            even += vec_load(weights + 2 * at) * vec_load(in + at);
            odd += vec_load(weights + 2 * (at + frame)) * vec_load(in + at + frame);
        }
        if (left)
            even += vec_load(weights + 2 * at) * vec_load(in + at);
        vec_store(out + p, even + odd);
    }
}
