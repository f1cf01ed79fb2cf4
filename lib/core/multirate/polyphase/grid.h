/* A band plan, checked and worked out: what the channelizer and the synthesizer share. */
#ifndef MCLAB_MULTIRATE_GRID_H
#define MCLAB_MULTIRATE_GRID_H

#include "multirate/lowpass.h"

#include <mclab/band_plan.h>

typedef struct {
    size_t frame, oversample, n_used;
    bool half_bin; /* every centre lies half a spacing above its bin of the frame's DFT */
    long bins[MCLAB_BAND_MAX_CHANNELS]; /* signed, for each channel in use */
} band_grid;

/* Checks all of the plan but its filter. */
bool mclab_grid_init(band_grid *self, const mclab_band_plan *plan, mclab_error *error);

/* In cycles per sample. */
static inline double grid_center(const band_grid *self, size_t used)
{
    return ((double)self->bins[used] + (self->half_bin ? 0.5 : 0)) / (double)self->frame;
}

/* The plan's filter around its middle, at every half sample: with an odd frame and two samples per
 * spacing, every second output falls between two inputs. */
typedef struct {
    long reach;  /* in half samples; it is zero beyond */
    float *taps; /* 2 reach + 1 */
} prototype;

/* Release a zeroed or failed one too. */
bool mclab_prototype_init(prototype *self, const mclab_prototype *wanted, const band_grid *grid,
                          mclab_error *error);
void mclab_prototype_release(prototype *self);

static inline float prototype_at(const prototype *self, long half_samples)
{
    return half_samples < -self->reach || half_samples > self->reach
               ? 0
               : self->taps[half_samples + self->reach];
}

/* The channelizer's delay, in samples: the least whole number of outputs that lets each frame's
 * outputs be made as the frame ends. */
size_t mclab_prototype_delay(const prototype *self, const band_grid *grid);

#endif
