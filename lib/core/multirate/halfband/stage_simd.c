#include "multirate/halfband/split.h"
#include "multirate/halfband/window.h"

/* The inner functions are inlined with the number of pairs as a constant for the usual lengths, so
 * that their loops unroll.
 *
 * With 64-byte vectors every unaligned load crosses a cache line, but there are registers enough
 * for the whole filter: a `window` of them slides over the input. Narrower vectors, and longer
 * filters, read the two phases from the stage's scratch. */
enum {
    SLIDES = VF == 16,
    WAYS = 4 /* independent sums at a time: a multiply-add takes four cycles */
};

INLINE void copy_history(float *to, const float *from, size_t n)
{
    for (size_t i = 0; i < n; i += VF)
        vec_store(to + i, vec_load(from + i));
}

/* n counts the floats of one phase. */
INLINE void deal(const stage *self, float *history, const float *in, size_t n, size_t width)
{
    float *even = self->even, *odd = self->odd;
    const size_t kept = self->n_history;
    copy_history(even - kept, history, kept);
    copy_history(odd - kept, history + kept, kept);
    size_t i = 0;
    for (; i + VF <= n; i += VF) {
        const vf a = vec_load(in + 2 * i), b = vec_load(in + 2 * i + VF);
        vec_store(even + i, vec_unzip(a, b, (int)width, 0));
        vec_store(odd + i, vec_unzip(a, b, (int)width, 1));
    }
    for (; i < n; i += width) {
        memcpy(even + i, in + 2 * i, width * sizeof *in);
        memcpy(odd + i, in + 2 * i + width, width * sizeof *in);
    }
    copy_history(history, even + n - kept, kept);
    copy_history(history + kept, odd + n - kept, kept);
}

INLINE vf filter_window(const window *w, const float *taps, float center)
{
    vf sums[2] = {center * middle_of(w), taps[0] * (w->even[0] + w->even[2 * w->pairs - 1])};
    UNROLLED
    for (size_t j = 1; j < w->pairs; j++)
        sums[(j + 1) % 2] += taps[j] * (w->even[j] + w->even[2 * w->pairs - 1 - j]);
    return sums[0] + sums[1];
}

INLINE void decimate_sliding(const stage *self, float *history, const float *in, size_t n,
                             float *out, size_t width, size_t pairs)
{
    float taps[MAX_FIXED_PAIRS]; /* unlike the stage's, these cannot alias the output */
    memcpy(taps, self->taps, sizeof taps);
    const float center = self->center;
    const size_t whole = n / VF * VF;
    float last[2 * VF] = {0};
    if (whole < n)
        memcpy(last, in + 2 * whole, 2 * (n - whole) * sizeof *in);
    window w;
    window_samples samples;
    open_window(&w, &samples, history, width, pairs);
    size_t i = 0;
    for (; i + WAYS * VF <= n; i += WAYS * VF) {
        UNROLLED
        for (size_t at = i, way = 0; way < WAYS; way++, at += VF) {
            slide_over(&w, in + 2 * at);
            vec_store(out + at, filter_window(&w, taps, center));
        }
    }
    for (; i < n; i += VF) {
        const float *from = i < whole ? in + 2 * i : last;
        slide_over(&w, from);
        vec_store(i < whole ? out + i : last, filter_window(&w, taps, center));
    }
    close_window(&w, n, history);
    if (whole < n)
        memcpy(out + whole, last, (n - whole) * sizeof *out);
}

INLINE void decimate_dealt(const stage *self, size_t n, float *out, size_t width, size_t pairs,
                           bool fixed)
{
    const float *even = self->even, *odd = self->odd;
    float local[MAX_FIXED_PAIRS];
    const float *taps = fixed ? memcpy(local, self->taps, sizeof local) : self->taps;
    const float center = self->center;

    for (size_t i = 0; i < n; i += WAYS * VF) {
        vf sum[WAYS];
        UNROLLED
        for (size_t way = 0; way < WAYS; way++)
            sum[way] = center * vec_load(odd + i + way * VF - pairs * width);
        UNROLLED
        for (size_t j = 0; j < pairs; j++) {
            UNROLLED
            for (size_t way = 0; way < WAYS; way++) {
                const float *at = even + i + way * VF;
                sum[way] += taps[j] *
                            (vec_load(at - j * width) + vec_load(at - (2 * pairs - 1 - j) * width));
            }
        }
        if (i + WAYS * VF <= n) {
            UNROLLED
            for (size_t way = 0; way < WAYS; way++)
                vec_store(out + i + way * VF, sum[way]);
            continue;
        }
        float last[WAYS * VF];
        UNROLLED
        for (size_t way = 0; way < WAYS; way++)
            vec_store(last + way * VF, sum[way]);
        memcpy(out + i, last, (n - i) * sizeof *out);
        return;
    }
}

INLINE void decimate(const stage *self, float *history, const float *in, size_t n, float *out,
                     size_t width, size_t pairs, bool fixed)
{
    if (SLIDES && fixed)
        decimate_sliding(self, history, in, n, out, width, pairs);
    else
        decimate_dealt(self, n, out, width, pairs, fixed);
}

INLINE void decimate_any_length(const stage *self, float *history, const float *in, size_t n,
                                float *out, size_t width)
{
    if (!SLIDES || self->n_pairs > MAX_FIXED_PAIRS)
        deal(self, history, in, n, width);
    switch (self->n_pairs) {
        WITH_UP_TO_SIX_PAIRS(decimate, self, history, in, n, out, width);
        WITH_PAIRS(7, decimate, self, history, in, n, out, width);
        WITH_PAIRS(8, decimate, self, history, in, n, out, width);
        WITH_PAIRS(9, decimate, self, history, in, n, out, width);
        WITH_PAIRS(10, decimate, self, history, in, n, out, width);
        WITH_PAIRS(11, decimate, self, history, in, n, out, width);
        WITH_PAIRS(MAX_FIXED_PAIRS, decimate, self, history, in, n, out, width);
    default:
        decimate(self, history, in, n, out, width, self->n_pairs, false);
    }
}

void ON_THIS_PATH(mclab_stage_decimate)(const stage *self, float *history, const float *in,
                                        size_t n_out, float *out)
{
    if (self->width == 1)
        decimate_any_length(self, history, in, n_out, out, 1);
    else
        decimate_any_length(self, history, in, 2 * n_out, out, 2);
}

INLINE void split(const stage *self, float *history, float sign, const float *in, size_t n,
                  mclab_cf32 *const out[4], size_t pairs, bool fixed)
{
    const bool slides = SLIDES && fixed;
    const float *even = self->even, *odd = self->odd;
    float *const to[4] = {(float *)out[0], (float *)out[1], (float *)out[2], (float *)out[3]};
    splitter node;
    vf taps[MAX_FIXED_PAIRS];
    load_splitter(&node, taps, self, vec_splat(sign), pairs, fixed);
    window w;
    window_samples samples;
    if (slides)
        open_window(&w, &samples, history, 2, pairs);
    else
        deal(self, history, in, n, 2);

    for (size_t i = 0; i < n; i += VF) {
        if (slides)
            slide_over(&w, in + 2 * i);
        vf sums[2] = {{0}, {0}};
        UNROLLED
        for (size_t j = 0; j < 2 * pairs; j += 2) {
            add_tap(&node, j, slides ? w.even[j] : vec_load(even + i - 2 * j), sums);
            add_tap(&node, j + 1, slides ? w.even[j + 1] : vec_load(even + i - 2 * j - 2), sums);
        }
        const vf middle = slides ? middle_of(&w) : vec_load(odd + i - 2 * pairs);
        const branches own = branches_of(&node, sums, middle, 1);
        vec_store(to[0] + i, own.lower);
        vec_store(to[1] + i, own.upper);
        if (to[2]) {
            const branches other = branches_of(&node, sums, middle, -1);
            vec_store(to[2] + i, other.lower);
            vec_store(to[3] + i, other.upper);
        }
    }
    if (slides)
        close_window(&w, n, history);
}

void ON_THIS_PATH(mclab_stage_split)(const stage *self, float *history, float sign,
                                     const mclab_cf32 *in, size_t n_out, mclab_cf32 *const out[4])
{
    switch (self->n_pairs) {
        WITH_UP_TO_SIX_PAIRS(split, self, history, sign, (const float *)in, 2 * n_out, out);
    default:
        split(self, history, sign, (const float *)in, 2 * n_out, out, self->n_pairs, false);
    }
}
