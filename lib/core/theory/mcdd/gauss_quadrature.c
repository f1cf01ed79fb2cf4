/* Salhany sec. 3.2: moments by Prabhu's recursion, and Golub and Welsch's rule from them. */
#include "base/object.h"
#include "theory/mcdd/interference.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_eigen.h>
#include <math.h>
#include <string.h>

void mclab_series_multiply(long double product[N_MOMENTS], const long double factor[N_MOMENTS])
{
    for (size_t k = N_MOMENTS; k-- > 0;) {
        long double sum = 0;
        for (size_t i = 0; i <= k; i++)
            sum += product[i] * factor[k - i];
        product[k] = sum;
    }
}

/* The series below are in the square of the variable, since odd moments vanish. */
enum { EVEN = GAUSS_ORDER + 1 };

static void multiply_even(double product[EVEN], const double factor[EVEN])
{
    for (size_t k = EVEN; k-- > 0;)
        for (size_t i = 0; i < k; i++)
            product[k] += product[i] * factor[k - i]; /* factor[0] is 1 */
}

static void cosh_series(double square, double series[EVEN])
{
    series[0] = 1;
    for (size_t k = 1; k < EVEN; k++)
        series[k] = series[k - 1] * square / (double)(2 * k * (2 * k - 1));
}

static void log_cosh_series(double series[EVEN])
{
    double plain[EVEN];
    cosh_series(1, plain);
    series[0] = 0;
    for (size_t k = 1; k < EVEN; k++) {
        series[k] = plain[k];
        for (size_t i = 1; i < k; i++)
            series[k] -= (double)i / (double)k * series[i] * plain[k - i];
    }
}

/* The recursion (3-34) cancels badly for the few terms that dominate, so those are multiplied in.
 * A term dominates if it holds over 1% of the variance, which at most 100 can. Powers below 1e-40
 * change no moment, and would soon be slow denormals. */
static void case_series(const double *terms, size_t n, double scale, const double log_cosh[EVEN],
                        double series[EVEN])
{
    double sums[EVEN] = {0}, large[EVEN] = {1}, one[EVEN];
    for (size_t i = 0; i < n; i++) {
        const double square = terms[i] * terms[i] / (scale * scale);
        if (square > 0.01) {
            cosh_series(square, one);
            multiply_even(large, one);
            continue;
        }
        double power = square;
        for (size_t k = 1; k < EVEN && power > 1e-40; k++, power *= square)
            sums[k] += power;
    }
    series[0] = 1;
    for (size_t k = 1; k < EVEN; k++) {
        series[k] = 0;
        for (size_t i = 1; i <= k; i++)
            series[k] += (double)i / (double)k * log_cosh[i] * sums[i] * series[k - i];
    }
    multiply_even(series, large);
}

double mclab_interferer_variance(const interferer *self)
{
    double sum = 0;
    for (size_t i = 0; i < self->n_cases * self->length; i++)
        sum += self->terms[i] * self->terms[i];
    return sum / (double)self->n_cases;
}

static void find_moments(interference *self)
{
    double variance = 0, log_cosh[EVEN], total[EVEN] = {1};
    for (size_t q = 0; q < self->n_interferers; q++)
        variance += mclab_interferer_variance(self->interferers + q);
    self->scale = fmax(sqrt(variance), 1e-30);
    self->peak = 0;
    log_cosh_series(log_cosh);
    for (size_t q = 0; q < self->n_interferers; q++) {
        const interferer *one = self->interferers + q;
        double mean[EVEN] = {0}, series[EVEN], peak = 0;
        for (size_t c = 0; c < one->n_cases; c++) {
            const double *terms = one->terms + c * one->length;
            case_series(terms, one->length, self->scale, log_cosh, series);
            for (size_t k = 0; k < EVEN; k++)
                mean[k] += series[k] / (double)one->n_cases;
            double sum = 0;
            for (size_t i = 0; i < one->length; i++)
                sum += fabs(terms[i]);
            peak = fmax(peak, sum);
        }
        multiply_even(total, mean);
        self->peak += peak;
    }
    for (size_t k = 0; k < N_MOMENTS; k++)
        self->series[k] = k % 2 ? 0 : total[k / 2];
}

/* Factors the moments' Hankel matrix as far as its pivots stand clear of rounding, and returns the
 * order reached. beta[k] links the orthonormal polynomials k and k + 1. */
static size_t find_recurrence(const long double series[N_MOMENTS], double beta[GAUSS_ORDER])
{
    const double least_pivot = 1e-11; /* of its moment, whose 15 digits leave the pivot four */
    long double moments[N_MOMENTS], factor[EVEN][EVEN], factorial = 1;
    for (size_t k = 0; k < N_MOMENTS; k++, factorial *= (long double)k)
        moments[k] = series[k] * factorial;
    for (size_t row = 0; row < EVEN; row++) {
        for (size_t column = 0; column <= row; column++) {
            long double rest = moments[row + column];
            for (size_t k = 0; k < column; k++)
                rest -= factor[row][k] * factor[column][k];
            if (column == row && !(rest > least_pivot * moments[2 * row])) {
                if (row)
                    beta[row - 1] = sqrt(least_pivot * (double)moments[2 * row]) /
                                    (double)factor[row - 1][row - 1];
                return mclab_max(row, 1);
            }
            factor[row][column] = column < row ? rest / factor[column][column] : sqrtl(rest);
        }
        if (row)
            beta[row - 1] = (double)(factor[row][row] / factor[row - 1][row - 1]);
    }
    return GAUSS_ORDER;
}

/* The weights come from Christoffel's sum, which keeps the tiny outer ones accurate. */
static bool find_rule(const double *beta, size_t order, gauss_rule *rule, mclab_error *error)
{
    double jacobi[GAUSS_ORDER * GAUSS_ORDER] = {0};
    for (size_t k = 1; k < order; k++)
        jacobi[k * order + k - 1] = jacobi[(k - 1) * order + k] = beta[k - 1];
    mclab_quiet_gsl();
    gsl_eigen_symm_workspace *workspace = gsl_eigen_symm_alloc(order);
    if (!workspace) {
        mclab_set_out_of_memory(error);
        return false;
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(jacobi, order, order);
    gsl_vector_view nodes = gsl_vector_view_array(rule->nodes, order);
    gsl_eigen_symm(&matrix.matrix, &nodes.vector, workspace);
    gsl_eigen_symm_free(workspace);
    rule->order = order;
    for (size_t i = 0; i < order; i++) {
        double before = 0, value = 1, sum = 1;
        for (size_t k = 1; k < order; k++) {
            const double next =
                (rule->nodes[i] * value - (k > 1 ? beta[k - 2] * before : 0)) / beta[k - 1];
            before = value;
            value = next;
            sum += value * value;
        }
        rule->weights[i] = 1 / sum;
    }
    return true;
}

bool mclab_interference_prepare(interference *self, size_t nodes, mclab_error *error)
{
    double beta[GAUSS_ORDER] = {0};
    find_moments(self);
    const size_t order = mclab_min(nodes, find_recurrence(self->series, beta));
    self->log_norm = 0;
    for (size_t k = 0; k < order; k++)
        self->log_norm += 2 * log(beta[k] * self->scale);
    return find_rule(beta, order, &self->rule, error) &&
           find_rule(beta, mclab_max(order - 1, 1), &self->lower_rule, error);
}

void mclab_interference_release(interference *self)
{
    for (size_t q = 0; self->interferers && q < self->n_interferers; q++)
        mclab_free(self->interferers[q].terms);
    mclab_free(self->interferers);
}

static double mean_tail(const interference *self, const gauss_rule *rule, double sigma)
{
    double sum = 0;
    for (size_t i = 0; i < rule->order; i++)
        sum += rule->weights[i] *
               gsl_cdf_ugaussian_Q((self->signal + self->scale * rule->nodes[i]) / sigma);
    return sum;
}

void mclab_interference_gqr(const interference *self, double sigma, mclab_mcdd_result *result)
{
    const double ber = mean_tail(self, &self->rule, sigma), twice = 2 * (double)self->rule.order,
                 eye = fmax(0, self->signal - self->peak) / sigma,
                 kept = 1 - self->dropped / (sigma * sigma),
                 log_bound = log(CRAMER / sqrt(2 * M_PI)) + log(tgamma(twice + 2)) / 2 -
                             log(tgamma(twice + 1)) + self->log_norm - twice * log(sigma) -
                             eye * eye / 4;
    *result = (mclab_mcdd_result){
        .ber = ber,
        .series_error = fmin(1, exp(log_bound)),
        .symbols_error =
            kept > 0
                ? fmin(1,
                       fmax(0, mean_tail(self, &self->rule, sigma / sqrt(kept)) / sqrt(kept) - ber))
                : 1,
        .terms = self->rule.order};
    const double change =
        fmin(result->series_error, fabs(ber - mean_tail(self, &self->lower_rule, sigma)));
    result->at_limit = change + result->symbols_error > 0.01 * ber;
}
