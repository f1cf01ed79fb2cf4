#include "multirate/tree/subtrees.h"
#include "base/numbers.h"
#include "base/object.h"

#include <string.h>

void mclab_split_rows_generic(const stage *node, row *history, const float signs[2], row *in,
                              size_t n_out, row *lower, row *upper)
{
    const size_t kept = 4 * node->n_pairs - 2;
    memcpy(in - kept, history, kept * sizeof *in);
    for (size_t m = 0; m < n_out; m++)
        for (size_t k = 0; k < SUBTREES; k++)
            mclab_stage_split_one(node, signs[k % 2], &in[2 * m].of[k], (size_t)2 * SUBTREES,
                                  &(in + 2 * m + 1 - 2 * node->n_pairs)->of[k], &lower[m].of[k],
                                  &upper[m].of[k]);
    memcpy(history, in + 2 * n_out - kept, kept * sizeof *in);
}

void mclab_to_rows_generic(mclab_cf32 *const *columns, size_t n_columns, size_t n, mclab_cf32 *rows,
                           size_t stride)
{
    for (size_t m = 0; m < n; m++)
        for (size_t k = 0; k < n_columns; k++)
            rows[m * stride + k] = columns[k][m];
}

void mclab_to_columns_generic(const row *rows, size_t n, const mclab_cf32 *factors,
                              mclab_cf32 *const *columns)
{
    for (size_t k = 0; k < SUBTREES; k++)
        for (size_t m = 0; m < n; m++)
            columns[k][m] =
                to_cf32(from_cf32(rows[m].of[k]) * from_cf32(factors[m % QUARTER_PERIOD]));
}

bool mclab_subtrees_init(subtrees *self, const stage *node, size_t n_leaves, size_t max_out,
                         mclab_error *error)
{
    const mclab_simd path = mclab_simd_current();
    const size_t kept = 4 * node->n_pairs - 2;
    *self = (subtrees){.split = PICK_PATH(path, mclab_split_rows),
                       .to_columns = PICK_PATH(path, mclab_to_columns),
                       .node = node,
                       .n_leaves = n_leaves,
                       .n_history = kept};
    self->history = mclab_alloc(n_leaves * kept, sizeof(row), error);
    self->memory = mclab_alloc(3 * n_leaves * max_out + kept * 2 * (MAX_SUBTREE_LEVELS + 1),
                               sizeof(row), error);
    if (!self->history || !self->memory)
        return false;
    row *next = self->memory;
    for (size_t level = 0; n_leaves >> level; level++)
        for (size_t odd = 0; odd <= (level > 0); odd++) {
            self->inputs[level][odd] = next + kept;
            next += kept + (n_leaves >> level) * max_out;
        }
    return true;
}

void mclab_subtrees_release(subtrees *self)
{
    mclab_free(self->history);
    mclab_free(self->memory);
}

// NOLINTNEXTLINE(misc-no-recursion): at most MAX_SUBTREE_LEVELS deep
static void descend(const subtrees *self, size_t node, size_t level, size_t n,
                    const leaf_outputs *to)
{
    static const float signs[3][2] = {{1, 1}, {-1, -1}, {1, -1}};
    const size_t odd = level > 0 && node % 2;
    row *in = self->inputs[level][odd];
    if (node >= self->n_leaves) {
        mclab_cf32 *columns[SUBTREES];
        for (size_t k = 0; k < SUBTREES; k++)
            columns[k] = to->channels[k * self->n_leaves + node - self->n_leaves];
        self->to_columns(in, n, to->factors[odd], columns);
        return;
    }
    self->split(self->node, self->history + node * self->n_history, signs[level ? odd : 2], in,
                n / 2, self->inputs[level + 1][0], self->inputs[level + 1][1]);
    descend(self, 2 * node, level + 1, n / 2, to);
    descend(self, 2 * node + 1, level + 1, n / 2, to);
}

void mclab_subtrees_run(const subtrees *self, size_t n, const leaf_outputs *to)
{
    descend(self, 1, 0, n, to);
}
