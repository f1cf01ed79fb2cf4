/* Finds known samples in a stream, at any frequency offset.
 *
 * The product of each sample with the conjugate of the one before loses the offset, so one
 * correlation of such products sifts the stream cheaply. Each place that passes is then multiplied
 * by the known samples and transformed, which confirms it and gives the offset. */
#ifndef MCLAB_ANALYSIS_PREAMBLE_H
#define MCLAB_ANALYSIS_PREAMBLE_H

#include "base/fft.h"

typedef struct {
    size_t length;                /* of the known samples */
    size_t n_block;               /* the samples that one search reads */
    mclab_cf32 *known, *products; /* the second as a conjugate spectrum; both of unit energy */
    mclab_fft forward, backward, offsets;
    double *energies;
} preamble_finder;

typedef struct {
    size_t place;
    double match; /* the share of the samples' energy that the strongest path explains */
    double cfo;
} preamble_match;

/* Release a zeroed or failed one too. */
bool mclab_preamble_init(preamble_finder *self, const mclab_cf32 *known, size_t length,
                         mclab_error *error);
void mclab_preamble_release(preamble_finder *self);

/* The places that one search tries. */
static inline size_t preamble_places(const preamble_finder *self)
{
    return self->n_block - self->length;
}

/* Reads n_block samples. Call it before asking about places in them. */
void mclab_preamble_sift(preamble_finder *self, const mclab_cf32 *samples);

/* Moves found->place on to the next match at or after it. False if there is none. */
bool mclab_preamble_next(preamble_finder *self, const mclab_cf32 *samples, preamble_match *found);

#endif
