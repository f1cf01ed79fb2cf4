#include "multirate/tree/tree.h"
#include "base/object.h"

enum { PIECE = 1024 }; /* keeps the levels above the subtrees in the first-level cache */

/* Nodes run depth first, so a level needs only two buffers. The exceptions are nodes 4 to 7, which
 * can be fed at once, and the subtrees' roots. */
static bool place_inputs(tree *self, mclab_error *error)
{
    enum { GAP = 8 }; /* for a last vector */
    mclab_cf32 *next = self->memory =
        mclab_alloc(7 * self->piece + (size_t)32 * GAP, sizeof *next, error);
    /* The levels need 2 + 2 + 2 pieces side by side, else 2 + 2 + 1/2 + 1/4 + ...; and there are at
     * most 22 buffers. */
    const size_t last = self->side_by_side ? SUBTREES : self->n_channels;
    for (size_t first = 2; next && first <= last; first *= 2) {
        const size_t n_buffers = first == 4 || self->side_by_side ? first : 2;
        const size_t length = 2 * self->piece / first + GAP;
        for (size_t node = first; node < 2 * first; node++)
            self->inputs[node] = next + node % n_buffers * length;
        next += n_buffers * length;
    }
    return next != NULL;
}

bool mclab_tree_init(tree *self, const tree_shape *shape, mclab_error *error)
{
    const mclab_simd path = mclab_simd_current();
    const size_t n = self->n_channels = shape->n_channels;
    self->split = PICK_PATH(path, mclab_stage_split);
    self->mix = PICK_PATH(path, mclab_mix);
    self->to_rows = PICK_PATH(path, mclab_to_rows);
    self->whole_band = shape->whole_band;

    size_t n_wanted = 0;
    for (size_t channel = 0; channel < n; channel++)
        n_wanted += shape->wanted[channel];
    /* Side by side no branch can be skipped, but each takes about half the time. */
    self->side_by_side = n > SUBTREES && 2 * n_wanted > n;
    for (size_t node = 2 * n - 1; node > 0; node--)
        self->needed[node] = node >= n ? shape->wanted[node - n]
                                       : self->needed[2 * node] || self->needed[2 * node + 1];

    self->piece = shape->max_out * n / 2;
    if (self->side_by_side)
        self->piece = mclab_min(self->piece, PIECE);
    if (!mclab_stage_init(&self->node, shape->taps, shape->n_taps, 2, self->piece, error))
        return false;
    mclab_stage_make_node(&self->node);
    self->history = mclab_alloc(self->side_by_side ? SUBTREES : n,
                                2 * self->node.n_history * sizeof(float), error);
    return self->history && place_inputs(self, error) &&
           (!self->side_by_side ||
            mclab_subtrees_init(&self->below, &self->node, n / SUBTREES, shape->max_out, error));
}

void mclab_tree_release(tree *self)
{
    mclab_stage_release(&self->node);
    mclab_subtrees_release(&self->below);
    mclab_free(self->history);
    mclab_free(self->memory);
}

// NOLINTNEXTLINE(misc-no-recursion): ten levels at most
static void descend(const tree *self, size_t node, const mclab_cf32 *in, size_t n,
                    const leaf_outputs *to)
{
    const bool odd = node > 1 && node % 2;
    if (!self->needed[node] || (self->side_by_side && node >= SUBTREES))
        return;
    if (node >= self->n_channels) {
        self->mix(to->factors[odd], QUARTER_PERIOD - 1, 0, in, n,
                  to->channels[node - self->n_channels]);
        return;
    }
    mclab_cf32 *const out[4] = {self->inputs[2 * node], self->inputs[2 * node + 1]};
    self->split(&self->node, self->history + node * 2 * self->node.n_history, odd ? -1 : 1, in,
                n / 2, out);
    for (size_t i = 0; i < 2; i++)
        descend(self, 2 * node + i, out[i], n / 2, to);
}

static void enter(const tree *self, const mclab_cf32 *in, size_t n, const leaf_outputs *to)
{
    if (!self->whole_band) {
        descend(self, 1, in, n, to);
        return;
    }
    self->split(&self->node, self->history, -1, in, n / 2, self->inputs + 4);
    for (size_t node = 4; node < 8; node++)
        descend(self, node, self->inputs[node], n / 2, to);
}

void mclab_tree_run(const tree *self, const mclab_cf32 *in, size_t n, const leaf_outputs *to)
{
    if (!self->side_by_side) {
        enter(self, in, n, to);
        return;
    }
    const size_t per_row = self->whole_band ? 4 : 8, step = self->piece / 4 * per_row;
    for (size_t done = 0; done < n; done += step) {
        const size_t run = mclab_min(step, n - done);
        enter(self, in + done, run, to);
        self->to_rows(self->inputs + SUBTREES, SUBTREES, run / per_row,
                      self->below.inputs[0][0][done / per_row].of, SUBTREES);
    }
    mclab_subtrees_run(&self->below, n / per_row, to);
}
