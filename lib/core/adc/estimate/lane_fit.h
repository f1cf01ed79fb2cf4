/* Fits one lane's gain, skew and offset to a signal that is known (Ponnuru eq. 21). */
#ifndef MCLAB_ADC_ESTIMATE_LANE_FIT_H
#define MCLAB_ADC_ESTIMATE_LANE_FIT_H

#include <mclab/types.h>

/* A sample at skew d is the sum of terms[k] d^k. This many reach single precision at d = 1/4. */
enum { TAYLOR_TERMS = 9 };

/* The sums that the fit needs. Start from zero. */
typedef struct {
    double count, y, yy;
    double x[TAYLOR_TERMS], xy[TAYLOR_TERMS],
        xx[2 * TAYLOR_TERMS - 1]; /* polynomials in the skew */
} lane_sums;

void mclab_lane_sums_add(lane_sums *self, const double terms[TAYLOR_TERMS], double y);

typedef struct {
    double gain, skew, offset;
    double squared_error;
} lane_fit;

/* For a given skew the other two have a closed form, so only the skew is searched. */
lane_fit mclab_fit_lane(const lane_sums *sums, double largest_skew);

/* What the samples leave with these faults. */
double mclab_lane_error(const lane_sums *sums, double gain, double skew, double offset);

#endif
