/* Decimates by a power of two. One stage gives y[m] = sum of taps[k] x[2m - k].
 * Keeps its history, so any split of the input gives the same output. */
#ifndef MCLAB_HALFBAND_H
#define MCLAB_HALFBAND_H

#include <mclab/halfband_design.h>
#include <mclab/sample_format.h>

MCLAB_BEGIN_DECLS

enum { MCLAB_HALFBAND_MAX_DECIMATION = 4096 };

typedef struct mclab_halfband mclab_halfband;

typedef struct {
    size_t decimation; /* a power of two, from 2 */
    bool real;
    /* The fraction of the output band to keep free of aliases. Designs are made per stage, so the
     * early stages, whose transition bands are wide, get short filters. */
    double passband;
    mclab_halfband_spec filter;
} mclab_halfband_config;

/* One complex stage with the given taps, which are copied. Returns NULL, with the cause in `error`,
 * unless they are symmetric and zero at the even distances from their centre. */
MCLAB_API mclab_halfband *mclab_halfband_create(const float *taps, size_t n_taps,
                                                mclab_error *error);

/* A stage for each factor of two, with zeros as their history. Returns NULL, with the cause in
 * `error`, for a setting out of range or a filter that would be too long. */
MCLAB_API mclab_halfband *mclab_halfband_create_cascade(const mclab_halfband_config *config,
                                                        mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_halfband_destroy(mclab_halfband *self);

/* In input samples: output m shows the signal at input sample m * decimation - delay. */
MCLAB_API size_t mclab_halfband_delay(const mclab_halfband *self);

/* Reads n_in complex samples, and writes one for each whole group of `decimation`. Returns how
 * many: at most n_in / decimation, rounded up. Writes nothing if config.real was set. */
MCLAB_API size_t mclab_halfband_process(mclab_halfband *self, const mclab_cf32 *in, size_t n_in,
                                        mclab_cf32 *out);

/* As mclab_halfband_process(), for real samples. Writes nothing unless config.real was set. */
MCLAB_API size_t mclab_halfband_process_real(mclab_halfband *self, const float *in, size_t n_in,
                                             float *out);

/* As either of those two, whichever config.real chose, for samples in one of a radio's formats. */
MCLAB_API size_t mclab_halfband_process_format(mclab_halfband *self, mclab_sample_format format,
                                               const void *in, size_t n_in, void *out);

MCLAB_END_DECLS
#endif
