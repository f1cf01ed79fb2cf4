/* The recurrence behind a test pattern. */
#ifndef MCLAB_MEASURE_LAGS_H
#define MCLAB_MEASURE_LAGS_H

#include <mclab/prbs.h>

/* True for a random pattern, whose `tap` is a set of lags and not one lag. */
static inline bool is_random(const mclab_prbs *self)
{
    return self->tap > self->order;
}

/* Bit k - 1 is set if b[n - k] is a term of b[n]. */
static inline uint32_t lags_of(const mclab_prbs *self)
{
    return is_random(self) ? self->tap : 1U << (self->order - 1) | 1U << (self->tap - 1);
}

#endif
