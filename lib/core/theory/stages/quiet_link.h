/* The simulator's own stages, run on chosen points and without the noise.
 *
 * What follows the noise is linear, so the noise would reach each decision as a Gaussian. Its
 * variance there is measured once, with impulses. A method built on this needs no formula for an
 * impairment, and cannot disagree with the simulator about what the impairment does. */
#ifndef MCLAB_THEORY_STAGES_QUIET_LINK_H
#define MCLAB_THEORY_STAGES_QUIET_LINK_H

#include "link/stages.h"

#include <complex.h>

/* Of noise with a unit deviation on each rail, as it reaches a carrier ahead of the one-tap
 * equalizer: E|W|^2 / 2 and E W^2 / 2. */
typedef struct {
    double power;
    double complex square;
} carrier_noise;

typedef struct {
    mclab_link *link;
    link_frame *frame; /* the caller writes all its points, and reads the equalized ones */
    const stage_chain *chain;
    size_t noise_stage, fading_stage;
    bool has_amplifier;
    link_stage *own_fading; /* runs in place of the link's fading, if the caller sets it */

    size_t n_points;           /* of a frame */
    size_t first_data, n_data; /* the points that count */
    size_t period;             /* frames until the converter's lanes repeat */
    carrier_noise *noise; /* [frame of the period][point that counts]; NULL if it stays white */
} quiet_link;

/* Release a zeroed or failed one too. */
bool mclab_quiet_link_init(quiet_link *self, const mclab_link_config *config,
                           const mclab_settings *settings, mclab_error *error);
void mclab_quiet_link_release(quiet_link *self);

/* Refuses a link that is too large to be measured impulse by impulse. */
bool mclab_quiet_link_check_size(const quiet_link *self, mclab_error *error);

/* Prepares for quiet_link_noise(). */
bool mclab_quiet_link_measure_noise(quiet_link *self, mclab_error *error);

/* Sends frame->points through the stages, as the frame of this number. */
void mclab_quiet_link_run(const quiet_link *self, uint64_t number);

/* After a run: the noise's variance on I and on Q of the equalized point number `i` of those that
 * count, for a unit deviation on each rail. Returns false on a null, where the receiver guesses. */
static inline bool quiet_link_noise(const quiet_link *self, size_t i, double variances[2])
{
    const link_frame *frame = self->frame;
    const mclab_cf32 gain =
        frame->has_gains ? frame->gains[self->first_data + i] : (mclab_cf32){1, 0};
    const double re = gain.re, im = gain.im, power = re * re + im * im;
    if (!(power > 1e-20)) /* as in mclab/one_tap.h */
        return false;
    variances[0] = variances[1] = 1 / power;
    if (self->noise) {
        const carrier_noise *noise = &self->noise[frame->number % self->period * self->n_data + i];
        const double uneven =
            (creal(noise->square) * (re * re - im * im) + cimag(noise->square) * 2 * re * im) /
            power;
        variances[0] *= fmax(noise->power + uneven, 1e-30);
        variances[1] *= fmax(noise->power - uneven, 1e-30);
    }
    return true;
}

#endif
