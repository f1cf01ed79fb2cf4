/* One rail of one carrier, when what disturbs it is a finite sum of symbols. It receives
 *     own * its level + a sum of independent signs + shift + noise,
 * in units of the constellation's half spacing. */
#ifndef MCLAB_THEORY_COMMON_RAIL_PROBLEM_H
#define MCLAB_THEORY_COMMON_RAIL_PROBLEM_H

#include "theory/common/sign_sum.h"

typedef struct {
    unsigned bits;
    double own, shift;
} rail_signal;

/* The expected wrong bits of a symbol on this rail, under the signs and noise of a deviation. */
double mclab_exact_rail_errors(sign_sum *workspace, const rail_signal *rail,
                               const sign_terms *signs, double deviation);

/* The same when all that disturbs it is Gaussian. */
double mclab_gaussian_rail_errors(const rail_signal *rail, double deviation);

#endif
