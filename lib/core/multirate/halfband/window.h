/* The samples under a stage's filter, in registers, for up to MAX_FIXED_PAIRS on 64-byte vectors.
 * It keeps the stage's history in a layout of its own. */
#ifndef MCLAB_MULTIRATE_WINDOW_H
#define MCLAB_MULTIRATE_WINDOW_H

#include "base/vector.h"

typedef struct {
    size_t width, pairs;
    size_t items, depth; /* samples in a vector, and vectors of history */
    vf even[33], odd[4]; /* delayed by so many samples, and by so many vectors */
} window;

INLINE void slide(window *self, vf even, vf odd)
{
    UNROLLED
    for (size_t j = self->depth * self->items; j >= self->items; j--)
        self->even[j] = self->even[j - self->items];
    UNROLLED
    for (size_t j = 0; j < self->items; j++)
        self->even[j] = vec_across(self->even[self->items], even, VF - j * self->width);
    UNROLLED
    for (size_t k = self->depth; k > 0; k--)
        self->odd[k] = self->odd[k - 1];
    self->odd[0] = odd;
}

/* Takes in two vectors of input. */
INLINE void slide_over(window *self, const float *in)
{
    const vf a = vec_load(in), b = vec_load(in + VF);
    slide(self, vec_unzip(a, b, (int)self->width, 0), vec_unzip(a, b, (int)self->width, 1));
}

INLINE void open_window(window *self, const float *history, size_t width, size_t pairs)
{
    *self = (window){.width = width,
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
