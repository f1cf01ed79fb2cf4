/* Once most of the mismatch is undone, two members a and b of a group that lie m strides apart have
 *     E[a conj b] = G[m] (S_a + S_b) + j D[m] (w_b S_b - w_a S_a),
 * with variance S_a S_b a segment. S is the power and w the signed frequency. G and D are the DFTs
 * of the remaining gain and skew over the lanes: of the rails' mean if both members are Y or both
 * are conj Y, and of half their difference otherwise. Each m is a weighted fit of two unknowns. */
#include "adc/estimate/blind_solver.h"
#include "adc/model/lanes.h"
#include "base/fft.h"
#include "base/numbers.h"
#include "base/object.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_complex_math.h>
#include <string.h>

/* Each step solves the linearised model, so a solution takes a handful. Many more mean none. */
enum { MAX_STEPS = 30 };
/* A delay between I and Q shows only in a lopsided spectrum. It is fitted once the lopsidedness is
 * this many times what the noise of the measured spectrum would give by itself. */
static const double lopsided_over_chance = 30;
/* Chance gives a squared coherence of 1 / segments, a little more as they overlap. This many times
 * that is allowed before any of it counts as misfit. */
static const double chance_allowance = 4;
/* Bins under this share of the mean power are weighted as if they had about that much. */
static const double floor_over_mean = 0.1;
/* Beyond half a sample the lanes would change places, and the model no longer holds. */
static const double largest_skew = 0.5;

typedef struct {
    double gg, gd, dd;   /* the information matrix is [gg, j gd; -j gd, dd] */
    double complex g, d; /* the scores */
    double chance_dd;    /* what dd would be from the noise in S alone */
    double coherence, pairs;
} harmonic_fit;

bool mclab_blind_solver_init(blind_solver *self, size_t lanes, size_t width, mclab_error *error)
{
    self->lanes = self->adc.lanes = lanes;
    self->width = width;
    self->order = width * lanes;
    self->half = mclab_alloc(self->order * self->order, sizeof *self->half, error);
    self->corrected = mclab_alloc(self->order * self->order, sizeof *self->corrected, error);
    return self->half && self->corrected &&
           mclab_inverter_init(&self->inverter, self->order, error) &&
           mclab_coupling_init(&self->model, &self->adc, BLIND_STRIDE * lanes, 0, error);
}

void mclab_blind_solver_release(blind_solver *self)
{
    mclab_coupling_release(&self->model);
    mclab_inverter_release(&self->inverter);
    mclab_free(self->half);
    mclab_free(self->corrected);
}

/* corrected = W covariance W^H, where W undoes the current estimate. */
static bool correct_group(blind_solver *self, size_t first_bin, const double complex *covariance)
{
    const size_t n = self->order;
    mclab_coupling_group(&self->model, first_bin, self->lanes, self->width == 2,
                         self->inverter.matrix);
    if (!mclab_invert(&self->inverter))
        return false;
    const gsl_matrix_complex_const_view sums =
        gsl_matrix_complex_const_view_array((const double *)covariance, n, n);
    gsl_matrix_complex_view w =
        gsl_matrix_complex_view_array((double *)self->inverter.inverse, n, n);
    gsl_matrix_complex_view half = gsl_matrix_complex_view_array((double *)self->half, n, n);
    gsl_matrix_complex_view corrected =
        gsl_matrix_complex_view_array((double *)self->corrected, n, n);
    const gsl_complex one = gsl_complex_rect(1, 0), zero = gsl_complex_rect(0, 0);
    gsl_blas_zhemm(CblasRight, CblasLower, one, &sums.matrix, &w.matrix, zero, &half.matrix);
    gsl_blas_zgemm(CblasNoTrans, CblasConjTrans, one, &half.matrix, &w.matrix, zero,
                   &corrected.matrix);
    return true;
}

/* `floor` keeps a nearly empty bin from being trusted too much: what lies there is often the
 * splatter of symbol edges, which is far from stationary. */
static void add_pairs(const blind_solver *self, size_t first_bin, double floor,
                      harmonic_fit fits[2][MCLAB_ADC_MAX_LANES])
{
    const size_t n = self->order, lanes = self->lanes, size = BLIND_STRIDE * lanes;
    for (size_t a = 0; a < n; a++) {
        for (size_t b = 0; b < n; b++) {
            if (a == b)
                continue;
            const double s_a = creal(self->corrected[a * n + a]),
                         s_b = creal(self->corrected[b * n + b]);
            const double w_a = 2 * M_PI *
                               mclab_signed_bin(first_bin + a % lanes * BLIND_STRIDE, size) /
                               (double)size;
            const double w_b = 2 * M_PI *
                               mclab_signed_bin(first_bin + b % lanes * BLIND_STRIDE, size) /
                               (double)size;
            const double weight = 1 / ((s_a + floor) * (s_b + floor)), by_gain = s_a + s_b,
                         by_skew = w_b * s_b - w_a * s_a;
            const double complex r = self->corrected[a * n + b];
            harmonic_fit *fit =
                &fits[a / lanes != b / lanes][(a % lanes + lanes - b % lanes) % lanes];
            fit->gg += weight * by_gain * by_gain;
            fit->gd += weight * by_gain * by_skew;
            fit->dd += weight * by_skew * by_skew;
            fit->g += weight * by_gain * r;
            fit->d += weight * by_skew * r * -I;
            fit->chance_dd += weight * (pow(w_a * s_a, 2) + pow(w_b * s_b, 2));
            fit->coherence += weight * squared_magnitude(r);
            fit->pairs++;
        }
    }
}

static double mean_power(const blind_solver *self, const blind_statistics *statistics)
{
    double sum = 0;
    for (size_t row = 0; row < BLIND_GROUPS * self->order; row++)
        sum += creal(statistics->covariance[row * self->order + row % self->order]);
    return sum / (double)(BLIND_GROUPS * self->order);
}

typedef struct {
    double complex gain, skew;
    double gain_variance, skew_variance;
} harmonic;

static harmonic solve_harmonic(const harmonic_fit *fit, double segments, bool skew_is_seen)
{
    if (!skew_is_seen)
        return (harmonic){fit->g / fit->gg, 0, 1 / (fit->gg * segments), 0};
    const double determinant = fit->gg * fit->dd - fit->gd * fit->gd;
    return (harmonic){(fit->dd * fit->g - fit->gd * I * fit->d) / determinant,
                      (fit->gg * fit->d + fit->gd * I * fit->g) / determinant,
                      fit->dd / (determinant * segments), fit->gg / (determinant * segments)};
}

static void add_to_lanes(mclab_adc *adc, size_t m, bool difference, harmonic step)
{
    for (size_t lane = 0; lane < adc->lanes; lane++) {
        const double complex turn = phasor((double)(m * lane) / (double)adc->lanes);
        const double gain = creal(step.gain * turn), skew = creal(step.skew * turn),
                     sign = difference ? -1 : 1;
        adc->i.gain[lane] += (1 + adc->i.gain[lane]) * gain;
        adc->q.gain[lane] += (1 + adc->q.gain[lane]) * gain * sign;
        adc->i.skew[lane] += skew;
        adc->q.skew[lane] += skew * sign;
    }
}

/* Returns the size of the step. */
static double take_step(blind_solver *self, harmonic_fit fits[2][MCLAB_ADC_MAX_LANES],
                        double segments, blind_verdict *verdict)
{
    double gain_variance = 0, skew_variance = 0, size = 0;
    verdict->misfit = 0;
    for (size_t kind = 0; kind < self->width; kind++) {
        for (size_t m = kind ? 0 : 1; m < self->lanes; m++) {
            const harmonic_fit *fit = &fits[kind][m];
            const harmonic step = solve_harmonic(
                fit, segments, m > 0 || fit->dd * segments > lopsided_over_chance * fit->chance_dd);
            add_to_lanes(&self->adc, m, kind == 1, step);
            size += cabs(step.gain) + cabs(step.skew);
            gain_variance += step.gain_variance;
            skew_variance += step.skew_variance;
            verdict->misfit =
                fmax(verdict->misfit, fit->coherence / fit->pairs - chance_allowance / segments);
        }
    }
    double gain, skew;
    mclab_remove_common_faults(&self->adc, self->width, &gain, &skew);
    /* What the model cannot explain may have leaked into the estimate too. */
    verdict->standard_error =
        sqrt(fmax(gain_variance, skew_variance) * (1 + verdict->misfit * segments));
    return size;
}

blind_verdict mclab_blind_solve(blind_solver *self, const blind_statistics *statistics)
{
    blind_verdict verdict = {false, INFINITY, 0};
    const double floor = floor_over_mean * mean_power(self, statistics);
    for (int step = 0; step < MAX_STEPS && !verdict.converged; step++) {
        harmonic_fit fits[2][MCLAB_ADC_MAX_LANES];
        memset(fits, 0, sizeof fits);
        for (size_t group = 0; group < BLIND_GROUPS; group++) {
            if (!correct_group(self, BLIND_FIRST_GROUP + group,
                               statistics->covariance + group * self->order * self->order))
                return verdict;
            add_pairs(self, BLIND_FIRST_GROUP + group, floor, fits);
        }
        const double size = take_step(self, fits, statistics->segments, &verdict);
        if (!mclab_adc_check(&self->adc, NULL) ||
            mclab_largest_skew(&self->adc, self->width) > largest_skew)
            return verdict;
        /* A step of a tenth of the standard error, or of the floats' rounding, changes nothing. */
        verdict.converged = size < 1e-6 + 0.1 * verdict.standard_error;
    }
    return verdict;
}
