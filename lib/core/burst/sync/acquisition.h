/* Finds a frame: first by the repetition of its short periods, then by its first training symbols.
 */
#ifndef MCLAB_BURST_SYNC_ACQUISITION_H
#define MCLAB_BURST_SYNC_ACQUISITION_H

#include "base/fft.h"
#include "base/phase.h"
#include "burst/plan.h"
#include "burst/sync/symbol.h"

#include <complex.h>

enum { DETECTOR_PERIODS = 4 };

/* Sums over one period, less its mean. */
typedef struct {
    float energy;
    mclab_cf32 mean, repetition;
} period_sums;

typedef struct {
    const frame_plan *plan;
    rotate_fn *rotate;
    period_sums recent[DETECTOR_PERIODS + 1]; /* the newest last */
    size_t n_reference, n_lags, n_transform;
    mclab_fft forward, backward;
    mclab_cf32 *reference; /* its conjugate spectrum, for unit energy */
    uint32_t *phases;
    double last_cfo; /* of the last frame, near which the search begins */
} acquisition;

typedef struct {
    ptrdiff_t start; /* of the frame, from the samples given */
    double cfo;
    mclab_cf32 dc; /* roughly */
    double noise;  /* its share of the short periods' power */
} frame_sighting;

/* A phase in units of 2^-32 of a cycle. */
static inline uint32_t phase_word(double cycles)
{
    return (uint32_t)(int64_t)(cycles * 0x1p32);
}

bool mclab_acquisition_init(acquisition *self, const frame_plan *plan, mclab_error *error);
void mclab_acquisition_release(acquisition *self);
void mclab_acquisition_restart(acquisition *self);

/* Takes the next period, with the one before it in memory. True if a frame may have begun. */
bool mclab_acquisition_detect(acquisition *self, const mclab_cf32 *period);

/* What the next function reads around the end of that period. */
static inline size_t acquisition_before(const frame_plan *plan)
{
    return (SHORT_PERIODS + 2) * plan->period;
}

static inline size_t acquisition_after(const acquisition *self)
{
    return self->n_lags + self->n_reference - self->plan->period;
}

/* Finds the training's time and the frequency offset. False if there is no training. */
bool mclab_acquisition_locate(acquisition *self, const mclab_cf32 *samples, frame_sighting *found);

/* Takes away the DC, then turns back by `cycles` at the first sample and `cfo` more at each. */
void mclab_acquisition_derotate(const acquisition *self, const mclab_cf32 *in, size_t n,
                                mclab_cf32 dc, double cycles, double cfo, mclab_cf32 *out);

#endif
