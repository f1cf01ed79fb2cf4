/* Adds a tone. At frequency 0 that is a DC offset, or a transmitter's carrier leakage. */
#ifndef MCLAB_SPUR_H
#define MCLAB_SPUR_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

/* The range of a level in dBc, which is a power over the signal's. The lowest stands for none. */
#define MCLAB_SPUR_MIN_DBC (-200)
#define MCLAB_SPUR_MAX_DBC 60

typedef struct {
    double level_dbc;
    double signal_power; /* the mean */
    double frequency;    /* in cycles per sample, -1/2 to 1/2 */
} mclab_spur_config;

typedef struct mclab_spur mclab_spur;

/* The tone starts at phase 0, so a DC offset is real and positive. */
MCLAB_API mclab_spur *mclab_spur_create(const mclab_spur_config *config, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_spur_destroy(mclab_spur *self);

/* The phase goes on from where it is. On failure nothing changes. */
MCLAB_API bool mclab_spur_set(mclab_spur *self, const mclab_spur_config *config,
                              mclab_error *error);

/* Sets the next sample's phase, from -1/2 to 1/2 cycles. */
MCLAB_API void mclab_spur_set_phase(mclab_spur *self, double cycles);

/* Adds the tone to the next n samples. in may equal out. */
MCLAB_API void mclab_spur_process(mclab_spur *self, const mclab_cf32 *in, size_t n,
                                  mclab_cf32 *out);

MCLAB_END_DECLS
#endif
