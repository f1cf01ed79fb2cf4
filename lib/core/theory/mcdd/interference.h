/* The distribution of one rail of an M-MCDD's output: a signal, Gaussian noise, and sums of terms
 * with independent signs. */
#ifndef MCLAB_THEORY_MCDD_INTERFERENCE_H
#define MCLAB_THEORY_MCDD_INTERFERENCE_H

#include <mclab/mcdd_study.h>

/* The moments' Hankel matrix loses about a digit for each order, so doubles carry no more nodes. */
enum { GAUSS_ORDER = 14, N_MOMENTS = 2 * GAUSS_ORDER + 1 };

/* Cramer's constant: |H_n(x)| is at most this times sqrt(n!) exp(x^2 / 4). */
#define CRAMER 1.086435

/* One carrier's interference. Each of its equally likely cases, a phase and a timing, has `length`
 * terms. */
typedef struct {
    size_t n_cases, length;
    double *terms;
} interferer;

typedef struct {
    size_t order;
    double nodes[GAUSS_ORDER], weights[GAUSS_ORDER];
} gauss_rule;

/* In units where the noise has a deviation of 1 at an Eb/N0 of 0 dB. */
typedef struct {
    double signal;
    size_t n_interferers;
    interferer *interferers;
    double dropped; /* the largest variance of the terms that were too small to keep */

    /* Set by mclab_interference_prepare(). */
    double peak, scale;            /* the largest value, and the deviation */
    long double series[N_MOMENTS]; /* moment k of the interference over its scale, over k! */
    gauss_rule rule, lower_rule;
    double log_norm; /* of the product of the squared recurrence coefficients */
} interference;

/* Finds the moments, and Gauss rules of at most so many nodes. */
bool mclab_interference_prepare(interference *self, size_t nodes, mclab_error *error);
void mclab_interference_release(interference *self);

double mclab_interferer_variance(const interferer *self);

/* Multiplies two power series, in place. */
void mclab_series_multiply(long double product[N_MOMENTS], const long double factor[N_MOMENTS]);

/* `sigma` is the deviation of the noise. */
void mclab_interference_gqr(const interference *self, double sigma, mclab_mcdd_result *result);
void mclab_interference_fse(const interference *self, double sigma, mclab_mcdd_result *result);

/* The rails over which an analysis averages. */
const interference *mclab_mcdd_rails(const mclab_mcdd_analysis *self, size_t *count);

#endif
