/* A windowed-sinc low-pass filter as a function of time, so that it can be sampled at any rate and
 * between samples.
 *
 * The window is Kaiser's without its pedestal. It then ends at zero, so the stopband keeps falling:
 * thousands of channels alias into each output, and with equal ripples their sum would be large. */
#ifndef MCLAB_MULTIRATE_LOWPASS_H
#define MCLAB_MULTIRATE_LOWPASS_H

#include <mclab/types.h>

/* Frequencies are in cycles per unit of time, whatever the unit. */
typedef struct {
    double pass, stop; /* the edges */
    double attenuation_db, ripple_db;
    double rate; /* samples per unit at which it will be used */
} lowpass_spec;

typedef struct {
    double cutoff, beta;
    double reach; /* it is zero from this time on, to either side */
} lowpass;

/* Finds a short filter whose measured response meets `spec`. False if its reach would be longer. */
bool mclab_lowpass_design(lowpass *self, const lowpass_spec *spec, double longest_reach);

/* The impulse response. Divided by the rate, its samples are taps with a gain of 1. */
double mclab_lowpass_at(const lowpass *self, double time);

#endif
