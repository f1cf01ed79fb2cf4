#ifndef MCLAB_ADC_ESTIMATE_TONE_FAULTS_H
#define MCLAB_ADC_ESTIMATE_TONE_FAULTS_H

#include "adc/estimate/tone/fit.h"

#include <mclab/adc_tone.h>

/* The faults that a fit shows, with their standard errors. False if no converter has them. */
bool mclab_tone_faults(const tone_fit *fit, unsigned zone, mclab_tone_estimate *estimate,
                       mclab_error *reason);

#endif
