/* Salhany sec. 4.3: the chance that a variable and Gaussian noise sum to less than zero, from the
 * variable's moments. Lengths are in deviations of the noise at an Eb/N0 of 0 dB. */
#ifndef MCLAB_THEORY_MCDD_GRAM_CHARLIER_H
#define MCLAB_THEORY_MCDD_GRAM_CHARLIER_H

#include "theory/mcdd/interference.h"

/* Entry k is moment k about some origin, over k!: the series of the moment generating function.
 * A sum of several, whose first entry counts them, stands for their mixture. */
typedef struct {
    long double of[N_MOMENTS];
} moment_series;

/* Adds each rail of an analysis, with its signal measured from `origin`. */
void mclab_add_moments(moment_series *sum, const mclab_mcdd_analysis *analysis, double origin);

/* Adds one sum to another. */
void mclab_add_series(moment_series *sum, const moment_series *more);

/* The Gram-Charlier series from the first n_moments, cut where its terms are least. */
void mclab_gram_charlier_sum(const moment_series *moments, size_t n_moments, double origin,
                             double sigma, mclab_mcdd_result *result);

/* The orders of the expansion (4-25) that are used. The correlation is a few percent, so the next
 * would add under 1e-6. Each order uses up one of the moments. */
enum { JOINT_ORDERS = 4 };

/* The correlation coefficient of two variables, from their moments and those of their sum. */
double mclab_correlation(const moment_series *a, const moment_series *b, const moment_series *sum);

/* The first N_MOMENTS - JOINT_ORDERS moments of a + b, under the joint density (4-25). */
moment_series mclab_joint_moments(const moment_series *a, const moment_series *b,
                                  double correlation);

/* Bounds how far `ber` is from the truth, for a variable that never comes below `least`. */
double mclab_truncation_bound(const moment_series *moments, double origin, double least,
                              double sigma, double ber);

#endif
