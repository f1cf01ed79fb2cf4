/* The channelizer's tree of halfband filters.
 *
 * Nodes are numbered like a heap: node i feeds nodes 2i and 2i + 1, and channel k is node N + k.
 * An even node's band is [0, pi) and an odd node's is [pi, 2 pi). Real and analytic input enter at
 * node 1, which counts as even. Input that fills the whole band is already in the form that nodes 2
 * and 3 expect, with the negative frequencies in [pi, 2 pi), so it enters at both, with their signs
 * swapped. */
#ifndef MCLAB_MULTIRATE_TREE_H
#define MCLAB_MULTIRATE_TREE_H

#include "base/mix.h"
#include "multirate/tree/subtrees.h"

#include <mclab/channelizer.h>

typedef struct {
    size_t n_channels;
    bool whole_band;
    size_t max_out;     /* of a channel in a pass */
    const bool *wanted; /* by channel */
    const float *taps;
    size_t n_taps;
} tree_shape;

typedef struct {
    split_fn *split;
    mix_fn *mix;
    to_rows_fn *to_rows;
    stage node;
    size_t n_channels, piece; /* the most samples that nodes 2 and 3 take at a time */
    bool whole_band, side_by_side;
    subtrees below; /* if side_by_side */
    float *history;
    mclab_cf32 *memory, *inputs[2 * MCLAB_CHANNELIZER_MAX_CHANNELS];
    bool needed[2 * MCLAB_CHANNELIZER_MAX_CHANNELS];
} tree;

/* `self` is zeroed. Release a failed one too. */
bool mclab_tree_init(tree *self, const tree_shape *shape, mclab_error *error);
void mclab_tree_release(tree *self);

/* Reads n samples of padded memory, a multiple of the decimation. Channels that are not wanted may
 * be written too. */
void mclab_tree_run(const tree *self, const mclab_cf32 *in, size_t n, const leaf_outputs *to);

#endif
