#ifndef MCLAB_ADC_ESTIMATE_TONE_FAULTS_H
#define MCLAB_ADC_ESTIMATE_TONE_FAULTS_H

#include "adc/estimate/tone_fit.h"

#include <complex.h>
#include <mclab/adc_tone.h>

/* A lane's share of the tone is the real part of this times exp(j w t). */
static inline double complex lane_phasor(const tone_fit *fit, size_t lane)
{
    return fit->unknowns[3 * lane + 1] - fit->unknowns[3 * lane + 2] * I;
}

/* The faults that a fit shows, with their standard errors. */
void mclab_tone_faults(const tone_fit *fit, unsigned zone, mclab_tone_estimate *estimate);

#endif
