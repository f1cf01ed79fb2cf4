/* The mean power of a signal that may come in bursts, without the gaps between them.
 *
 * A sample that is exactly zero never counts. A gap that holds noise is left out too, if it lasts
 * 100 samples and lies 10 dB or more below the bursts. So are stretches with NaN or infinity.
 * The first reading comes after 96 samples of signal. Readings then cover all the signal so far,
 * until they cover about its last 260000 samples. Any split of the input gives the same readings,
 * at the same samples. */
#ifndef MCLAB_POWER_METER_H
#define MCLAB_POWER_METER_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

typedef struct mclab_power_meter mclab_power_meter;

/* Makes a meter that has seen nothing. Returns NULL if there is no memory. */
MCLAB_API mclab_power_meter *mclab_power_meter_create(mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_power_meter_destroy(mclab_power_meter *self);

/* Forgets all that it has seen. */
MCLAB_API void mclab_power_meter_reset(mclab_power_meter *self);

/* Takes up to n samples, and stops early after one that renews the reading. Returns how many it
 * took, which is at least 1 if n is. Call it again with the rest. */
MCLAB_API size_t mclab_power_meter_process(mclab_power_meter *self, const mclab_cf32 *in, size_t n);

/* The last reading: the mean of |x|^2 within the bursts, or 0 before the first. */
MCLAB_API double mclab_power_meter_power(const mclab_power_meter *self);

/* How many samples of signal that reading rests on. */
MCLAB_API double mclab_power_meter_samples(const mclab_power_meter *self);

MCLAB_END_DECLS
#endif
