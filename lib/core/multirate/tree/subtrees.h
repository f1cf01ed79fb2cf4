/* The channelizer's tree below its eight nodes 8 to 15. Those subtrees are alike, so they run side
 * by side: a row holds one sample of each, and the filters need no shuffles. */
#ifndef MCLAB_MULTIRATE_SUBTREES_H
#define MCLAB_MULTIRATE_SUBTREES_H

#include "multirate/halfband/stage.h"

/* Eight complex samples fill the widest vector, and 1024 channels leave 2^7 to each subtree. */
enum { SUBTREES = 8, MAX_SUBTREE_LEVELS = 7, QUARTER_PERIOD = 4 };

typedef struct {
    mclab_cf32 of[SUBTREES];
} row;

/* mclab_stage_split() on rows, with one sign for the even subtrees and one for the odd. `history`
 * holds 4 n_pairs - 2 rows, and there is room for as many before `in`. */
typedef void split_rows_fn(const stage *node, row *history, const float signs[2], row *in,
                           size_t n_out, row *lower, row *upper);
DECLARE_PATHS(split_rows_fn, mclab_split_rows);

/* rows[m stride + k] = columns[k][m], for a multiple of eight columns of padded memory. */
typedef void to_rows_fn(mclab_cf32 *const *columns, size_t n_columns, size_t n, mclab_cf32 *rows,
                        size_t stride);
DECLARE_PATHS(to_rows_fn, mclab_to_rows);

/* columns[k][m] = rows[m].of[k] factors[m mod 4]. They come from a table for mclab_mix(). */
typedef void to_columns_fn(const row *rows, size_t n, const mclab_cf32 *factors,
                           mclab_cf32 *const *columns);
DECLARE_PATHS(to_columns_fn, mclab_to_columns);

typedef struct {
    split_rows_fn *split;
    to_columns_fn *to_columns;
    const stage *node;
    size_t n_leaves, n_history; /* of a subtree; rows of a node */
    row *history;
    row *memory, *inputs[MAX_SUBTREE_LEVELS + 1][2]; /* by level, for an even and an odd node */
} subtrees;

/* For passes that give up to max_out samples a leaf. Release a zeroed or failed one too. */
bool mclab_subtrees_init(subtrees *self, const stage *node, size_t n_leaves, size_t max_out,
                         mclab_error *error);
void mclab_subtrees_release(subtrees *self);

/* Where a pass writes, and the last shift of an even and of an odd channel. */
typedef struct {
    mclab_cf32 *const *channels;
    const mclab_cf32 *factors[2];
} leaf_outputs;

/* Reads n rows from inputs[0][0]. */
void mclab_subtrees_run(const subtrees *self, size_t n, const leaf_outputs *to);

#endif
