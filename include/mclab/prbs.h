/* Maximal-length bit sequences, b[n] = b[n - order] xor b[n - tap], not inverted.
 *     order  7  9  11  15  23  31
 *     tap    6  5   9  14  18  28 */
#ifndef MCLAB_PRBS_H
#define MCLAB_PRBS_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

/* A plain value: a copy continues from the same place. */
typedef struct {
    unsigned order, tap;
    uint32_t state; /* the last `order` bits, the newest lowest; never zero */
} mclab_prbs;

/* Starts the sequence of this order, at a place that the seed chooses. Returns false for an
 * order that is not in the table. */
MCLAB_API bool mclab_prbs_init(mclab_prbs *self, unsigned order, uint64_t seed, mclab_error *error);

/* Writes the next n bits, one to a byte. */
MCLAB_API void mclab_prbs_bits(mclab_prbs *self, size_t n, uint8_t *out);

/* Writes the next 8 n bits as n bytes, each with its first bit highest. */
MCLAB_API void mclab_prbs_packed(mclab_prbs *self, size_t n, uint8_t *out);

/* Moves on by n bits, in a time that grows with log(n). */
MCLAB_API void mclab_prbs_skip(mclab_prbs *self, uint64_t n);

MCLAB_END_DECLS
#endif
