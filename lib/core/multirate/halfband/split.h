/* A tree node on vectors, shared so that it rounds alike along time and along rows. */
#ifndef MCLAB_MULTIRATE_SPLIT_H
#define MCLAB_MULTIRATE_SPLIT_H

#include "base/vector.h"
#include "multirate/halfband/stage.h"

/* A copy of the taps, times the sign, that can stay in registers. The array lies outside, for the
 * reason in window.h. */
typedef struct {
    vf sign, *taps;
    const stage *node;
    size_t pairs;
    float center;
    bool fixed;
} splitter;

INLINE void load_splitter(splitter *self, vf taps[MAX_FIXED_PAIRS], const stage *node, vf sign,
                          size_t pairs, bool fixed)
{
    *self = (splitter){.taps = taps,
                       .sign = sign,
                       .center = node->center,
                       .node = node,
                       .pairs = pairs,
                       .fixed = fixed};
    if (!fixed)
        return;
    UNROLLED
    for (size_t j = 0; j < 2 * pairs; j++)
        self->taps[j] = sign * node->taps[j];
}

/* Adds e[m - j] to the sum over the even or the odd j. */
INLINE void add_tap(const splitter *self, size_t j, vf sample, vf sums[2])
{
    const vf tap = self->fixed ? self->taps[j] : self->sign * self->node->taps[j];
    sums[j % 2] = j < 2 ? tap * sample : sums[j % 2] + tap * sample;
}

typedef struct {
    vf lower, upper;
} branches;

/* `side` is 1, or -1 for the node of the other band on the same input. */
INLINE branches branches_of(const splitter *self, const vf sums[2], vf middle, float side)
{
    const vf difference = sums[self->pairs % 2] - sums[1 - self->pairs % 2],
             sum = side * (sums[0] + sums[1]);
    const vf shared = self->center * middle + vec_pair(-side, side) * vec_swap_rails(difference);
    return (branches){shared + sum, shared - sum};
}

#endif
