/* A confidence interval from the spread between stretches of a count, which holds for bursts too.
 */
#ifndef MCLAB_MEASURE_BATCHES_H
#define MCLAB_MEASURE_BATCHES_H

#include <mclab/ber_probe.h>

typedef struct {
    uint64_t bits, errors;
} tally;

static inline tally sum_of(tally a, tally b)
{
    return (tally){a.bits + b.bits, a.errors + b.errors};
}

/* From half this many batches on, Student's factor widens the interval by under 9%. More batches
 * would be shorter, and so sooner shorter than a fade. */
enum { MAX_BATCHES = 32 };

/* A count in consecutive batches, which double in length as it grows. All zeros is an empty one. */
typedef struct {
    tally items[MAX_BATCHES];
    size_t n_full;   /* the next item is being filled */
    uint64_t length; /* the bits that fill one */
} batches;

/* Appends a stretch of bits, which is never divided. */
void mclab_batches_add(batches *self, tally stretch);

/* The whole count, with its 95% interval. */
mclab_ber_count mclab_batches_count(const batches *self);

#endif
