/* The synthesis filter g that undoes an analysis filter h.
 *
 * Sample p of a frame comes back as a sum over the samples that lie whole frames from it. With D
 * samples between outputs, the one q frames earlier has the weight
 *     frame times the sum over i of h(i D - p + q frame) g(p - i D),
 * which must be 1 for q = 0 and else 0. So each p is a small linear problem of its own, and with
 * two samples per spacing it has more unknowns than equations. The search starts from a low-pass
 * filter that nearly solves it and moves as little as it must, so g still keeps the channels apart.
 */
#ifndef MCLAB_MULTIRATE_DUAL_H
#define MCLAB_MULTIRATE_DUAL_H

#include "multirate/polyphase/grid.h"

typedef struct {
    size_t reach;  /* in frames: i runs from -reach oversample to (reach + 1) oversample - 1 */
    size_t n_rows; /* the values of i */
    float
        *weights; /* g(p - i D) at [2 (row frame + p)] and again after it, with row 0 the first i */
    double error_db;
} dual_filter;

/* `self` is zeroed. Free `weights` with mclab_free(), also after a failure. */
bool mclab_dual_init(dual_filter *self, const prototype *analysis, const band_grid *grid,
                     mclab_error *error);

#endif
