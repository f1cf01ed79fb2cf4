/* Reading a phase-noise mask. Frequencies here are in cycles per sample. */
#ifndef MCLAB_RADIO_MASK_H
#define MCLAB_RADIO_MASK_H

#include <mclab/phase_noise.h>

bool mclab_mask_check(const mclab_phase_mask *mask, mclab_error *error);

/* The two-sided density of the phase, in square cycles per unit of frequency. */
double mclab_mask_density(const mclab_phase_mask *mask, double frequency);

/* The integral of that density from `low` to `high`. With `of_steps`, it is that of the phase's
 * steps from one sample to the next. */
double mclab_mask_power(const mclab_phase_mask *mask, double low, double high, bool of_steps);

#endif
