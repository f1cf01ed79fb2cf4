/* Phase noise whose spectrum follows a mask, as an oscillator's data sheet gives it.
 *
 * The mask is L(f), in single-sideband dBc/Hz: the phase has a two-sided density of L(|f|) square
 * radians a hertz. It is straight between its points on log-log axes, and flat outside them. It
 * ends at half the sample rate. Features narrower than a tenth of their offset are smoothed.
 *
 * The phase at a sample depends only on the mask, the seed and the sample's number. */
#ifndef MCLAB_PHASE_NOISE_H
#define MCLAB_PHASE_NOISE_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

enum { MCLAB_MASK_MAX_POINTS = 256 };

typedef struct {
    double offset_hz; /* rising from point to point, and at least 1e-10 of the sample rate */
    double dbc_per_hz;
} mclab_mask_point;

/* One without points stands for no phase noise. */
typedef struct {
    const mclab_mask_point *points;
    size_t n_points;
    double sample_rate;
} mclab_phase_mask;

typedef struct mclab_phase_noise mclab_phase_noise;

/* Refuses a mask whose phase would wander by more than 100 radians rms. */
MCLAB_API mclab_phase_noise *mclab_phase_noise_create(const mclab_phase_mask *mask, uint64_t seed,
                                                      mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_phase_noise_destroy(mclab_phase_noise *self);

/* Goes on with another mask, from the same sample number. On failure nothing changes. */
MCLAB_API bool mclab_phase_noise_set(mclab_phase_noise *self, const mclab_phase_mask *mask,
                                     mclab_error *error);

/* Turns the next n samples. in may equal out. */
MCLAB_API void mclab_phase_noise_process(mclab_phase_noise *self, const mclab_cf32 *in, size_t n,
                                         mclab_cf32 *out);

MCLAB_END_DECLS
#endif
