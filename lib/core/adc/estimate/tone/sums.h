/* The sums over a record that fitting a tone needs, at the cost of two small matrix products.
 *
 * The record is laid out in rows that hold whole cycles of the lanes. A sample's time t, counted
 * from the middle, is then its row's plus its column's, so exp(j m w t) is a factor for the row
 * times one for the column. No sine is computed for a sample. */
#ifndef MCLAB_ADC_ESTIMATE_TONE_SUMS_H
#define MCLAB_ADC_ESTIMATE_TONE_SUMS_H

#include "adc/estimate/tone/loops.h"

#include <complex.h>
#include <mclab/adc.h>

enum {
    TONE_LAST_HARMONIC = 9,
    TONE_ORDERS = 2 * TONE_LAST_HARMONIC + 1, /* a product of two harmonics reaches the 18th */
    TONE_TERMS = 2 * TONE_LAST_HARMONIC + 1,  /* a constant, and each order's cosine and sine */
};

/* C11's CMPLX, which glibc does not offer to Clang. `re + im * I` would cost a multiplication. */
static inline double complex complex_of(double re, double im)
{
    const union {
        double parts[2];
        double complex whole;
    } value = {{re, im}};
    return value.whole;
}

/* a * b, without C's rescue of infinite products, which costs as much as the product. */
static inline double complex complex_product(double complex a, double complex b)
{
    return complex_of(creal(a) * creal(b) - cimag(a) * cimag(b),
                      creal(a) * cimag(b) + cimag(a) * creal(b));
}

/* A lane's samples are the real part of the sum of phasors[lane][m] exp(j m w t), for m from 0 to
 * `last`. */
typedef struct {
    double omega;
    size_t last;
    double complex phasors[MCLAB_ADC_MAX_LANES][TONE_LAST_HARMONIC + 1];
} tone_model;

/* Over one lane's samples that are not clipped. u is 2t / length, which runs from -1 to 1. */
typedef struct {
    double complex moments[3][TONE_ORDERS];          /* [p][m] is of u^p exp(j m w t) */
    double complex residual[TONE_LAST_HARMONIC + 1]; /* [m] is of the residual times exp(j m w t) */
    double complex drift;                            /* of the residual times u exp(j w t) */
} tone_lane_sums;

typedef struct {
    /* Room to work in. It comes first, where it is aligned. A table of angles has ones in row 0,
     * and the cosines and sines of m times the angles in rows 2m - 1 and 2m. */
    tone_row by_row[2 * TONE_ORDERS - 1], by_column[2 * TONE_ORDERS - 1];
    tone_row pattern[TONE_TERMS], residual[TONE_SPAN], correlation[TONE_TERMS + 2];

    const tone_loops *loops;
    size_t lanes, length;
    float low, high; /* samples at or beyond these are clipped, and left out */

    tone_lane_sums lane[MCLAB_ADC_MAX_LANES];
    double squares; /* of the residual */
} tone_sums;

/* Fills `lane` and `squares` for what `model` leaves of the record. Of the moments, those that the
 * products of the model's terms need are filled. */
void mclab_tone_sum(tone_sums *self, const tone_model *model, const float *record);

/* Writes what `model` leaves of every sample, clipped or not, and returns the sum of squares. */
double mclab_tone_residual(tone_sums *self, const tone_model *model, const float *record,
                           float *out);

#endif
