/* The synchronizer's work on several symbols at a time. */
#ifndef MCLAB_MCDD_SYMBOLS_H
#define MCLAB_MCDD_SYMBOLS_H

#include "base/dispatch.h"
#include "mcdd/pulse.h"

#include <mclab/uplink.h>

enum {
    /* The loops move once for so many symbols, which can then be filtered side by side. It is short
     * beside their time constant of 33 symbols, and widens their noise bandwidth by a seventh. */
    LOOP_STEP = 8,
    /* The word is correlated in parts. Over 8 symbols the largest frequency error, 0.03 symbol
     * rates, turns a quarter of a cycle and costs 0.8 dB; over the whole word it would cancel the
     * sum. */
    WORD_PART = 8
};

/* Times as whole numbers of 2^-32 samples, so that a run of them is the same however it is split.
 */
typedef struct {
    int64_t start, step; /* of the first tap of output 0, and from one output to the next */
} fine_times;

/* The taps for such a time. The first belongs to sample time >> 32. */
static inline const float *taps_at(const pulse_table *pulse, int64_t time)
{
    return pulse->rows +
           2 * pulse->n_taps * (size_t)((uint32_t)time * (uint64_t)pulse->n_phases >> 32);
}

/* Outputs first to end - 1 of the detection filter, into out[first] on. `in` is padded memory. */
typedef void filter_symbols_fn(const pulse_table *pulse, const mclab_cf32 *in,
                               const fine_times *times, size_t first, size_t end, mclab_cf32 *out);
DECLARE_PATHS(filter_symbols_fn, mclab_filter_symbols);

/* One step of the loops. */
typedef struct {
    uint32_t phase, turn; /* to remove from the first symbol, and more from each: 2^-32 cycles */
    float gain;
    mclab_cf32 before; /* the point before the first */
    mclab_cf32 filtered[LOOP_STEP], points[LOOP_STEP];
    /* Sums over the points, each term within +-1: the angle from its decision, in radians, and the
     * output of Mueller and Mueller's timing detector. */
    float phase_error, timing_error;
} loop_step;

/* Sets `points` and the errors. */
typedef void correct_symbols_fn(loop_step *step);
DECLARE_PATHS(correct_symbols_fn, mclab_correct_symbols);

/* For n places of the unique word in a signal of two samples a symbol, the share of the power that
 * matches. The word at place i takes samples i, i + 2, and so on. Both arrays
 * have room for 16 more. */
typedef void match_word_fn(const mclab_cf32 *word, const mclab_cf32 *in, size_t n, float *shares);
DECLARE_PATHS(match_word_fn, mclab_match_word);

#endif
