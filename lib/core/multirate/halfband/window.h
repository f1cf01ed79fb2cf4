/* The samples under a stage's filter, in registers, for up to MAX_FIXED_PAIRS on 64-byte vectors.
 * It keeps the stage's history in a layout of its own. */
#ifndef MCLAB_MULTIRATE_WINDOW_H
#define MCLAB_MULTIRATE_WINDOW_H

#include "base/vector.h"

/* Apart from the window's sizes, since Clang takes no field of a struct as a constant until every
 * index into its arrays is one. */
typedef struct {
    vf even[33], odd[4];
} window_samples;

typedef struct {
    size_t width, pairs;
    size_t items, depth; /* samples in a vector, and vectors of history */
    vf *even, *odd;      /* delayed by so many samples, and by so many vectors */
} window;

/* Puts `newest` in the first of n places, `step` apart, and moves the others along. A loop of plain
 * copies would become a call of memmove() under Clang. */
INLINE void push(vf *places, size_t n, size_t step, vf newest)
{
    UNROLLED
    for (size_t k = 0; k < n; k++) {
        const vf older = places[k * step];
        places[k * step] = newest;
        newest = older;
    }
}

INLINE void slide(window *self, vf even, vf odd)
{
    const vf earlier = self->even[0];
    push(self->even, self->depth + 1, self->items, even);
    UNROLLED
    for (size_t j = 1; j < self->items; j++)
        push(self->even + j, self->depth, self->items,
             vec_across(earlier, even, VF - j * self->width));
    push(self->odd, self->depth + 1, 1, odd);
}

/* Takes in two vectors of input. */
INLINE void slide_over(window *self, const float *in)
{
    const vf a = vec_load(in), b = vec_load(in + VF);
    slide(self, vec_unzip(a, b, (int)self->width, 0), vec_unzip(a, b, (int)self->width, 1));
}

INLINE void open_window(window *self, window_samples *samples, const float *history, size_t width,
                        size_t pairs)
{
    *samples = (window_samples){0};
    *self = (window){.even = samples->even,
                     .odd = samples->odd,
                     .width = width,
                     .pairs = pairs,
                     .items = VF / width,
                     .depth = (2 * pairs * width + VF - 1) / VF};
    UNROLLED
    for (size_t k = 0; k < self->depth; k++)
        slide(self, vec_load(history + 2 * k * VF), vec_load(history + (2 * k + 1) * VF));
}

/* After n > 0 floats of each phase, of which the last vector may hold only a part. */
INLINE void close_window(const window *self, size_t n, float *history)
{
    const size_t used = (n - 1) % VF + 1;
    UNROLLED
    for (size_t k = self->depth; k > 0; k--, history += 2 * VF) {
        vec_store(history,
                  vec_across(self->even[k * self->items], self->even[(k - 1) * self->items], used));
        vec_store(history + VF, vec_across(self->odd[k], self->odd[k - 1], used));
    }
}

/* The samples under the centre tap. */
INLINE vf middle_of(const window *self)
{
    const size_t k = self->pairs / self->items, rest = self->pairs % self->items;
    return vec_across(self->odd[k + 1], self->odd[k], VF - rest * self->width);
}

#endif
