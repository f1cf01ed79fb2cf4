/* Test patterns: maximal-length bit sequences, which a receiver can find from any 31 of their bits.
 *
 * The standard ones are b[n] = b[n - order] xor b[n - tap], not inverted.
 *     order  7  9  11  15  23  31
 *     tap    6  5   9  14  18  28
 * With only two terms they have long lopsided stretches, which OFDM turns into peaks that random
 * data would not have. The random patterns have no such stretches: each bit is the sum of 12 or
 * more of the last 31. They are numbered from MCLAB_PRBS_RANDOM, and no two are shifts of each
 * other, so transmitters with different numbers cannot be mistaken for each other. */
#ifndef MCLAB_PRBS_H
#define MCLAB_PRBS_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

/* The first random pattern, and the last. */
enum { MCLAB_PRBS_RANDOM = 100, MCLAB_PRBS_LAST_RANDOM = MCLAB_PRBS_RANDOM + 1023 };

/* A plain value: a copy continues from the same place. */
typedef struct {
    unsigned order, tap; /* a random pattern has order 31, and bit k - 1 of tap for b[n - k] */
    uint32_t state;      /* the last `order` bits, the newest lowest; never zero */
} mclab_prbs;

/* Starts the sequence of this order, or the random pattern of this number, at a place that the seed
 * chooses. Returns false if there is no such pattern. */
MCLAB_API bool mclab_prbs_init(mclab_prbs *self, unsigned order, uint64_t seed, mclab_error *error);

/* Writes the next n bits, one to a byte. */
MCLAB_API void mclab_prbs_bits(mclab_prbs *self, size_t n, uint8_t *out);

/* Writes the next 8 n bits as n bytes, each with its first bit highest. */
MCLAB_API void mclab_prbs_packed(mclab_prbs *self, size_t n, uint8_t *out);

/* Moves on by n bits, in a time that grows with log(n). */
MCLAB_API void mclab_prbs_skip(mclab_prbs *self, uint64_t n);

MCLAB_END_DECLS
#endif
