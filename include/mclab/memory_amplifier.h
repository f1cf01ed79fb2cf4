/* A power amplifier with memory: a memory polynomial.
 *
 * With u the input over the saturation amplitude, and the output in the same unit:
 *
 *     y[n] = sum over the terms of (re + j im) u[n - delay] |u[n - delay]|^(order - 1)
 *
 * A polynomial runs away outside the range that it was fitted on, so |u| is first limited to 1. */
#ifndef MCLAB_MEMORY_AMPLIFIER_H
#define MCLAB_MEMORY_AMPLIFIER_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

enum { MCLAB_MAX_TERM_ORDER = 15, MCLAB_MAX_TERM_DELAY = 64, MCLAB_EXAMPLE_TERM_DELAY = 2 };

typedef struct {
    double order, delay; /* whole numbers, from 1 and from 0 */
    double re, im;
} mclab_amplifier_term;

typedef struct {
    /* Without terms it is an example, not a measured device: three delays, up to order 5. */
    const mclab_amplifier_term *terms;
    size_t n_terms;
    double backoff_db;  /* the saturation power over the mean input power, -30 to 60 */
    double input_power; /* the mean */
} mclab_memory_amplifier_config;

/* For a Gaussian input such as OFDM, the output is the input through a filter, plus a distortion
 * that is uncorrelated with it (Bussgang). */
typedef struct {
    mclab_cf32 taps[MCLAB_MAX_TERM_DELAY + 1];
    size_t n_taps;
    double distortion; /* over the input power, if the input is white */
} mclab_linear_part;

typedef struct mclab_memory_amplifier mclab_memory_amplifier;

/* Terms with the same order and delay add up. */
MCLAB_API mclab_memory_amplifier *
mclab_memory_amplifier_create(const mclab_memory_amplifier_config *config, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_memory_amplifier_destroy(mclab_memory_amplifier *self);

/* Keeps the history. On failure nothing changes. */
MCLAB_API bool mclab_memory_amplifier_set(mclab_memory_amplifier *self,
                                          const mclab_memory_amplifier_config *config,
                                          mclab_error *error);

/* Forgets the history. */
MCLAB_API void mclab_memory_amplifier_reset(mclab_memory_amplifier *self);

/* Works out its linear part, to about 1e-5. */
MCLAB_API void mclab_memory_amplifier_linear_part(const mclab_memory_amplifier *self,
                                                  mclab_linear_part *part);

/* Amplifies the next n samples. in may equal out. */
MCLAB_API void mclab_memory_amplifier_process(mclab_memory_amplifier *self, const mclab_cf32 *in,
                                              size_t n, mclab_cf32 *out);

MCLAB_END_DECLS
#endif
