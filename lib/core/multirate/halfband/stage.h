/* One halfband stage, for the decimator and for a node of the channelizer's tree.
 *
 * The input is dealt into its even samples e and its odd samples o. With P pairs,
 *     y[m] = center o[m - P] + sum over j < 2P of taps[j] e[m - j]. */
#ifndef MCLAB_MULTIRATE_STAGE_H
#define MCLAB_MULTIRATE_STAGE_H

#include "base/dispatch.h"

#include <mclab/halfband_design.h>

typedef struct {
    size_t n_pairs;
    size_t width;     /* floats per sample: 1 or 2 */
    size_t n_history; /* floats kept of each phase; whole vectors on every path */
    float center;
    float taps[(MCLAB_HALFBAND_MAX_TAPS + 1) / 2];
    float *even, *odd; /* scratch, with n_history floats of room before each */
} stage;

/* Filters up to this length, 47 taps, get code of their own. A longer one's taps and samples no
 * longer fit AVX-512's 32 registers, so it would gain nothing. */
enum { MAX_FIXED_PAIRS = 12 };

/* Cases of a switch on n_pairs. Each passes its value to an inlined function, as a constant. */
#define WITH_PAIRS(n, call, ...)    \
    case n:                         \
        call(__VA_ARGS__, n, true); \
        return

#define WITH_UP_TO_SIX_PAIRS(...) \
    WITH_PAIRS(1, __VA_ARGS__);   \
    WITH_PAIRS(2, __VA_ARGS__);   \
    WITH_PAIRS(3, __VA_ARGS__);   \
    WITH_PAIRS(4, __VA_ARGS__);   \
    WITH_PAIRS(5, __VA_ARGS__);   \
    WITH_PAIRS(6, __VA_ARGS__)

/* Room for up to max_out outputs a call. Release a zeroed or failed one too. */
bool mclab_stage_init(stage *self, const float *taps, size_t n_taps, size_t width, size_t max_out,
                      mclab_error *error);
void mclab_stage_release(stage *self);

/* Reads 2 n_out samples. `history` holds 2 n_history floats. in may equal out. */
typedef void decimate_fn(const stage *self, float *history, const float *in, size_t n_out,
                         float *out);
DECLARE_PATHS(decimate_fn, mclab_stage_decimate);
decimate_fn mclab_stage_decimate_volk;

/* Turns a stage into a tree node. A node's band is [0, pi), which it splits with the halfband
 * shifted to pi/4 and to 3 pi/4. At the odd distances from the centre both shifts are
 * (+-1 +- j)/sqrt 2, so the taps stay real, and the two filters share every product: with U and V
 * the sums over even and odd j + P,
 *     lower, upper = center o[m - P] + j (U - V) +- (U + V).
 * After decimation the lower output's band is [0, pi) and the upper's is [pi, 2 pi). A node for
 * that band differs only in the sign of U and V, which saves the multiplication by (-1)^m. */
void mclab_stage_make_node(stage *self);

/* `sign` is 1 for the band [0, pi) and -1 for [pi, 2 pi). `out` has the lower and the upper output,
 * then either NULL or the two outputs for the other sign. All buffers are padded memory. */
typedef void split_fn(const stage *self, float *history, float sign, const mclab_cf32 *in,
                      size_t n_out, mclab_cf32 *const out[4]);
DECLARE_PATHS(split_fn, mclab_stage_split);

/* One output of a node. The even samples lie `stride` apart, and `even` is the newest. */
void mclab_stage_split_one(const stage *self, float sign, const mclab_cf32 *even, size_t stride,
                           const mclab_cf32 *middle, mclab_cf32 *lower, mclab_cf32 *upper);

#endif
