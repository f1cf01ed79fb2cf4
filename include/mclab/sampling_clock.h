/* A receiver's sampling clock that runs at the wrong rate, or starts at the wrong time.
 *
 * Output m is the input at the time m / (1 + ppm / 1e6) + timing, in input samples. So a positive
 * error is a fast receiver, which makes more samples, and a positive timing is late. Before its
 * first sample the input is zero. The interpolation errs by under -60 dB up to 0.45 cycles a
 * sample, and weakens what lies beyond. Any split of the input gives the same output. */
#ifndef MCLAB_SAMPLING_CLOCK_H
#define MCLAB_SAMPLING_CLOCK_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

enum {
    MCLAB_CLOCK_MAX_PPM = 10000,
    MCLAB_CLOCK_MAX_TIMING = 4096,
    MCLAB_CLOCK_LOOKAHEAD = 24 /* an output comes once the input is this far past its time */
};

typedef struct mclab_sampling_clock mclab_sampling_clock;

/* With both at 0, the output equals the input. */
MCLAB_API mclab_sampling_clock *mclab_sampling_clock_create(double ppm, double timing,
                                                            mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_sampling_clock_destroy(mclab_sampling_clock *self);

/* The time goes on from where it is, moved by the change of `timing`. On failure nothing changes.
 */
MCLAB_API bool mclab_sampling_clock_set(mclab_sampling_clock *self, double ppm, double timing,
                                        mclab_error *error);

/* The time of the next output, in input samples. */
MCLAB_API double mclab_sampling_clock_time(const mclab_sampling_clock *self);

/* How many more inputs it takes to make n more outputs, to within one too many. */
MCLAB_API size_t mclab_sampling_clock_needs(const mclab_sampling_clock *self, size_t n);

/* Takes up to *n inputs, and sets *n to how many it took: all, unless the `room` for outputs runs
 * out. Returns the number of outputs. in and out may overlap if no output passes the input. */
MCLAB_API size_t mclab_sampling_clock_process(mclab_sampling_clock *self, const mclab_cf32 *in,
                                              size_t *n, mclab_cf32 *out, size_t room);

MCLAB_END_DECLS
#endif
