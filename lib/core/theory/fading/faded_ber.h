/* The BER of a carrier whose gain is Gaussian and whose SINR depends on that gain (Rugini eqs. 27,
 * 45, 55):
 *
 *     SINR = useful |g|^2 / (own |g|^2 + alpha |s|^2 + 2 Re(rho s) + rest),     g = los + s. */
#ifndef MCLAB_THEORY_FADING_FADED_BER_H
#define MCLAB_THEORY_FADING_FADED_BER_H

#include "base/quadrature.h"
#include "theory/common/gray_thresholds.h"

#include <complex.h>

typedef struct {
    double useful, los, scattered; /* los is an amplitude, and scattered the power of s */
    double own, alpha, rest;
    double complex rho;
} faded_carrier;

/* Eqs. 32 and 47. */
double mclab_faded_ber(const faded_carrier *carrier, const gray_terms *terms,
                       quadrature *workspace);

/* Eq. 33, without a line of sight. It takes a sum from 1/2, so it is good to about 1e-13. */
double mclab_faded_ber_by_series(const faded_carrier *carrier, const gray_terms *terms,
                                 quadrature *workspace);

#endif
