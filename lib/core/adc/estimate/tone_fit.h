/* The least-squares fit behind mclab/adc_tone.h. With t counted from the middle of the record,
 *     y[n] = mean[l] + a[l] cos(w t) + b[l] sin(w t) + harmonics. */
#ifndef MCLAB_ADC_ESTIMATE_TONE_FIT_H
#define MCLAB_ADC_ESTIMATE_TONE_FIT_H

#include <mclab/adc.h>

enum {
    TONE_LAST_HARMONIC = 9,
    /* Three for each lane, then two for each harmonic, then the frequency. */
    TONE_MAX_UNKNOWNS = 3 * MCLAB_ADC_MAX_LANES + 2 * (TONE_LAST_HARMONIC - 1) + 1,
};

typedef struct {
    size_t lanes, length;
    float low, high; /* samples at or beyond these are clipped, and left out */
    double omega;
    unsigned harmonics[TONE_LAST_HARMONIC], n_harmonics;

    size_t n_unknowns;
    double unknowns[TONE_MAX_UNKNOWNS];
    double normal[TONE_MAX_UNKNOWNS * TONE_MAX_UNKNOWNS]; /* factored */
    double variance;                                      /* of the residual */
} tone_fit;

/* Starts from self->omega, which must be within a fraction of a bin. */
bool mclab_tone_fit(tone_fit *self, const float *record);

/* The variance of a linear combination of the unknowns, for noise of unit variance. */
double mclab_tone_fit_spread(const tone_fit *self, const double *combination);

#endif
