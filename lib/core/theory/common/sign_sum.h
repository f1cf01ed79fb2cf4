/* The exact tail of W = Gaussian noise + the sum of a[i] times independent signs. A PAM symbol of
 * 2^m levels is m such terms.
 *
 * The moment generating function is a product of hyperbolic cosines, and the tail is its inverse
 * Laplace transform along a line through the saddle point. There nothing cancels, so the relative
 * error stays near 1e-14 however deep the tail is. The trapezoid rule's step is chosen from
 * Chernoff bounds on its aliases. */
#ifndef MCLAB_THEORY_COMMON_SIGN_SUM_H
#define MCLAB_THEORY_COMMON_SIGN_SUM_H

#include <mclab/types.h>

/* The work grows with the interference over the noise, so noise more than 60 dB below it is raised
 * to that. */
enum { SIGN_SUM_MAX_NODES = 1 << 17 };

typedef struct {
    double *re, *im; /* the integrand, by node */
    size_t n_nodes;
    double saddle, step, log_scale;
    double nearest;
} sign_sum;

/* Release a zeroed or failed one too. */
bool mclab_sign_sum_init(sign_sum *self, mclab_error *error);
void mclab_sign_sum_release(sign_sum *self);

/* The sizes a[i] of n signs. The last stands for `last_count` independent ones of its size. */
typedef struct {
    const double *a;
    size_t n, last_count;
} sign_terms;

/* Prepares for tails at |x| from `nearest` on. Those beyond are as accurate as that one, not more.
 * sigma is the noise's deviation. */
void mclab_sign_sum_prepare(sign_sum *self, const sign_terms *signs, double sigma, double nearest);

/* P(W > x) */
double mclab_sign_sum_tail(const sign_sum *self, double x);

#endif
