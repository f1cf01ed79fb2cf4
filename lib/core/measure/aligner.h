/* Compares a bit stream with its reference under one alignment, and searches for a better one. */
#ifndef MCLAB_MEASURE_ALIGNER_H
#define MCLAB_MEASURE_ALIGNER_H

#include <mclab/ber_probe.h>
#include <mclab/prbs.h>

/* A block is the shortest that tells 30% of errors from 50% beyond doubt. A search has four, so
 * that none of its many wrong candidates fits by chance. */
enum { BLOCK_BITS = 256, SEARCH_BITS = 1024 };

/* Unrelated bits differ half the time, which is over six deviations above this in one block. */
static inline bool is_doubtful(size_t errors, size_t bits)
{
    return 10 * errors >= 3 * bits;
}

typedef struct {
    bool packed;
    size_t max_delay;
    mclab_prbs prbs;               /* its order is 0 with a reference stream */
    ptrdiff_t delay;               /* of the received stream */
    uint8_t *received, *reference; /* the latest bits, one to a byte */
    size_t n_kept, capacity;
} aligner;

/* Release a zeroed or failed one too. */
bool mclab_aligner_init(aligner *self, const mclab_ber_probe_config *config, mclab_error *error);
void mclab_aligner_release(aligner *self);

/* Takes n bytes that hold at most BLOCK_BITS bits, and returns the number of errors. */
unsigned mclab_aligner_compare(aligner *self, const uint8_t *received, const uint8_t *reference,
                               size_t n);

/* The last SEARCH_BITS bits of each stream, under a delay. The one that is ahead is read further
 * back. */
static inline const uint8_t *received_window(const aligner *self, ptrdiff_t delay)
{
    return self->received + self->n_kept - SEARCH_BITS + (delay < 0 ? delay : 0);
}

static inline const uint8_t *reference_window(const aligner *self, ptrdiff_t delay)
{
    return self->reference + self->n_kept - SEARCH_BITS - (delay > 0 ? delay : 0);
}

/* The longest delay for which both windows are at hand. */
size_t mclab_aligner_reach(const aligner *self);

/* Looks for a pattern in SEARCH_BITS bits. If it is there, moves the generator to their end. */
bool mclab_find_pattern(mclab_prbs *pattern, const uint8_t *window);

typedef enum { ALIGNMENT_NONE, ALIGNMENT_SAME, ALIGNMENT_NEW } alignment;

/* Adopts the alignment that fits the last SEARCH_BITS bits best, unless all are doubtful. */
alignment mclab_aligner_search(aligner *self);

#endif
