/* Salhany's channel detection filter (3-3 to 3-5): a root-raised-cosine filter under a Hamming
 * window, evaluated at any times. A matching pulse comes out with gain 1. Keeps its history, so any
 * split of the input gives the same output. */
#ifndef MCLAB_DETECTION_FILTER_H
#define MCLAB_DETECTION_FILTER_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

typedef struct {
    double samples_per_symbol; /* of the input; 1 to 1000 */
    double rolloff;            /* 0.05 to 1 */
    size_t n_taps;             /* at the input's rate; 3 to 1025 */
    double outputs_per_symbol; /* 0.01 to 64 */
    double first_time;         /* of the first output, in input samples; 0 to 1e12 */
} mclab_detection_config;

typedef struct mclab_detection_filter mclab_detection_filter;

/* Tabulates the filter at every fraction of a sample, with zeros as its history. Returns NULL, with
 * the cause in `error`, for a setting out of range. */
MCLAB_API mclab_detection_filter *
mclab_detection_filter_create(const mclab_detection_config *config, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_detection_filter_destroy(mclab_detection_filter *self);

/* Takes over another filter's history and the time of its next output. */
MCLAB_API void mclab_detection_filter_continue(mclab_detection_filter *self,
                                               const mclab_detection_filter *earlier);

/* Copies the n_taps taps for an output that falls on their middle. */
MCLAB_API void mclab_detection_filter_taps(const mclab_detection_filter *self, float *taps);

/* Reads up to n_in samples, and sets *n_read to how many. Writes up to `room` outputs, and returns
 * how many. Outputs that found no room come with the next call. */
MCLAB_API size_t mclab_detection_filter_process(mclab_detection_filter *self, const mclab_cf32 *in,
                                                size_t n_in, size_t *n_read, mclab_cf32 *out,
                                                size_t room);

MCLAB_END_DECLS
#endif
