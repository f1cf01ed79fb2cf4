/* What the encoder and the builds of the decoder share.
 *
 * The register holds seven bits with the newest lowest, so the generators appear reversed. States j
 * and j + 32 lead to 2j and 2j + 1. Both generators have their first and last tap, so those four
 * branches have the metrics b, -b, -b and b.
 *
 * Each step of a decoder waits for the one before. So two run side by side: one forwards from the
 * start, and one backwards from the end, on the reversed code. They meet in the middle, which is
 * still exact.
 *
 * A state is the last six bits of its path. Each survivor carries the states that it had one and
 * two laps of six steps ago, so tracing back takes one look-up for twelve steps. */
#ifndef MCLAB_CODING_TRELLIS_H
#define MCLAB_CODING_TRELLIS_H

#include "base/dispatch.h"

enum {
    STATES = 64,
    LAP = 6,
    STEPS_PER_WORD = 2 * LAP, /* the paths are stored, and the metrics re-centred, so often */
    UNREACHED = -13000,       /* below any real metric, and far from overflow */
};

/* By direction, then 171 and 133. */
static const unsigned generators[2][2] = {{0x4F, 0x6D}, {0x79, 0x5B}};

/* +1 if the branch from state j with input 0 sends a 1, else -1. */
static inline int16_t branch_sign(unsigned generator, unsigned j)
{
    return __builtin_parity(generator & 2 * j) ? 1 : -1;
}

/* By state: the twelve bits of its path before the state's own six, the newest lowest. */
typedef struct {
    uint16_t of[STATES];
} paths;

/* Runs n steps in each direction over 2n pairs of soft values, and leaves the metrics in the
 * middle. The paths alternate between the directions. The first word may have fewer steps.
 * `soft` may be overwritten. */
typedef void trellis_fn(int16_t (*soft)[2], size_t n, int16_t metrics[2][STATES], paths *out);
DECLARE_PATHS(trellis_fn, mclab_trellis);

/* Scales to `top` levels on each side, which are the odd numbers. What is not finite gives 0. */
typedef void soft_quantize_fn(const float *soft, size_t n, float scale, float top, int16_t *out);
DECLARE_PATHS(soft_quantize_fn, mclab_soft_quantize);

#endif
