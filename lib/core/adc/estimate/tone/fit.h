/* The least-squares fit behind mclab/adc_tone.h. With t counted from the middle of the record,
 *     y[n] = mean[l] + a[l] cos(w t) + b[l] sin(w t) + harmonics. */
#ifndef MCLAB_ADC_ESTIMATE_TONE_FIT_H
#define MCLAB_ADC_ESTIMATE_TONE_FIT_H

#include "adc/estimate/tone/sums.h"

/* Three for each lane, then two for each harmonic, then the frequency. */
enum { TONE_MAX_UNKNOWNS = 3 * MCLAB_ADC_MAX_LANES + 2 * (TONE_LAST_HARMONIC - 1) + 1 };

typedef struct {
    tone_sums sums; /* holds the record's length, its lanes and where it clips */
    double omega;
    unsigned harmonics[TONE_LAST_HARMONIC], n_harmonics; /* the orders to fit, rising */

    size_t n_unknowns;
    double unknowns[TONE_MAX_UNKNOWNS];
    double normal[TONE_MAX_UNKNOWNS * TONE_MAX_UNKNOWNS]; /* factored */
    double variance;                                      /* of the residual */
    tone_model model;                                     /* room to work in */
} tone_fit;

/* A lane's share of the tone is the real part of this times exp(j w t). */
static inline double complex lane_phasor(const tone_fit *fit, size_t lane)
{
    return complex_of(fit->unknowns[3 * lane + 1], -fit->unknowns[3 * lane + 2]);
}

/* Starts from self->omega, which must be within a fraction of a bin. False if it does not settle.
 */
bool mclab_tone_fit(tone_fit *self, const float *record);

/* After a fit, writes what is left of the record without DC and the one tone that suits all lanes
 * best. Returns the sum of squares, and gives that tone's amplitude. */
double mclab_tone_fit_rest(tone_fit *self, const float *record, float *rest, double *amplitude);

/* For each lane and for noise of unit variance, the variance of a combination of the lane's three
 * unknowns, weighted by `direction`, less its mean over the lanes. */
void mclab_tone_fit_spreads(const tone_fit *self, const double direction[3], double *spreads);

#endif
