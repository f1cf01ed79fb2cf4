/* A window on a stream, in which the detection filter can be evaluated at any time. */
#ifndef MCLAB_MCDD_MATCHED_H
#define MCLAB_MCDD_MATCHED_H

#include "base/weigh.h"
#include "mcdd/symbols.h"

typedef struct {
    const pulse_table *pulse;
    dot_fn *dot;
    size_t reach; /* samples kept before the cursor */
    size_t size, n_held;
    mclab_cf32 *held;
    /* The cursor, as a place in `held`. The parts are kept apart, so that rounding does not depend
     * on when the window moved. */
    int64_t whole;
    double fraction;
} matched_window;

/* Times from `look_back` before the cursor can be evaluated. The stream is zero before its start.
 */
bool mclab_matched_init(matched_window *self, const pulse_table *pulse, double first_time,
                        size_t look_back, mclab_error *error);
void mclab_matched_release(matched_window *self);

/* Returns how many samples it took. It takes some whenever mclab_matched_has() is false. */
size_t mclab_matched_feed(matched_window *self, const mclab_cf32 *in, size_t n);

/* Whether the samples for an output at the cursor have come. */
bool mclab_matched_has(const matched_window *self);

/* These times are in samples after the cursor. */
mclab_cf32 mclab_matched_at(const matched_window *self, double time);
void mclab_matched_move(matched_window *self, double time);

/* For outputs `step` samples apart, the first `time` after the cursor. They index `held`, until the
 * next mclab_matched_feed(). */
fine_times mclab_matched_times(const matched_window *self, double time, double step);

/* How many of those outputs have their samples, up to `most`. */
size_t mclab_matched_ready(const matched_window *self, const fine_times *times, size_t most);

#endif
