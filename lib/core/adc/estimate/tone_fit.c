#include "adc/estimate/tone_fit.h"
#include "base/cholesky.h"
#include "base/numbers.h"

#include <string.h>

/* From within a quarter of a bin the fit settles in about five steps. */
enum { MAX_STEPS = 12, MAX_TERMS = 3 + 2 * (TONE_LAST_HARMONIC - 1) + 1, BATCH = 4 };

/* Sums of products of the terms, in the lower triangle. The residual follows the last term. */
typedef double products[MAX_TERMS + 1][MAX_TERMS + 1];

/* The model's derivatives at time t: by its lane's three unknowns, then by the shared ones.
 * Returns the model's value. The frequency's unknown is the phase it adds at the record's end. */
static double terms_at(const tone_fit *self, const double *lane, double t, double complex tone,
                       double terms[MAX_TERMS])
{
    const double *shared = self->unknowns + 3 * self->lanes;
    const double c = creal(tone), s = cimag(tone);
    terms[0] = 1;
    terms[1] = c;
    terms[2] = s;
    double value = lane[0] + lane[1] * c + lane[2] * s, slope = lane[2] * c - lane[1] * s;
    double re = c, im = s;
    for (unsigned order = 2, h = 0; h < self->n_harmonics; order++) {
        const double next = re * c - im * s;
        im = re * s + im * c;
        re = next;
        if (order != self->harmonics[h])
            continue;
        terms[3 + 2 * h] = re;
        terms[4 + 2 * h] = im;
        value += shared[2 * h] * re + shared[2 * h + 1] * im;
        slope += order * (shared[2 * h + 1] * re - shared[2 * h] * im);
        h++;
    }
    terms[3 + 2 * self->n_harmonics] = slope * t * 2 / (double)self->length;
    return value;
}

/* Adds up one lane's samples. Returns how many were not clipped. */
static size_t sum_lane(const tone_fit *self, const float *record, size_t lane, size_t n_terms,
                       products sums)
{
    const double half = (double)self->length / 2;
    const double complex turn = cexp(I * self->omega * (double)self->lanes);
    double complex tone = cexp(I * self->omega * ((double)lane - half));
    size_t used = 0;
    for (size_t n = lane; n < self->length;) {
        double rows[BATCH][MAX_TERMS + 1];
        for (size_t i = 0; i < BATCH; i++, n += self->lanes, tone *= turn)
            if (n >= self->length || record[n] <= self->low || record[n] >= self->high)
                memset(rows[i], 0, sizeof rows[i]);
            else {
                rows[i][n_terms] = record[n] - terms_at(self, self->unknowns + 3 * lane,
                                                        (double)n - half, tone, rows[i]);
                used++;
            }
        for (size_t a = 0; a <= n_terms; a++)
            for (size_t b = 0; b <= a; b++)
                for (size_t i = 0; i < BATCH; i++)
                    sums[a][b] += rows[i][a] * rows[i][b];
    }
    return used;
}

/* One step of Gauss and Newton. Returns the phase that it added, or NaN. */
static double improve(tone_fit *self, const float *record)
{
    const size_t size = self->n_unknowns, n_terms = 4 + 2 * self->n_harmonics;
    double step[TONE_MAX_UNKNOWNS] = {0}, squares = 0, used = 0;
    memset(self->normal, 0, size * size * sizeof *self->normal);
    for (size_t lane = 0; lane < self->lanes; lane++) {
        products sums = {{0}};
        used += (double)sum_lane(self, record, lane, n_terms, sums);
        const size_t own = 3 * lane, shared = 3 * self->lanes - 3;
        for (size_t a = 0; a < n_terms; a++) {
            const size_t row = a + (a < 3 ? own : shared);
            step[row] += sums[n_terms][a];
            for (size_t b = 0; b <= a; b++)
                self->normal[row * size + b + (b < 3 ? own : shared)] += sums[a][b];
        }
        squares += sums[n_terms][n_terms];
    }
    /* A ridge, so that an unknown which the tone hides gets a large variance instead of no answer.
     * It is far above the rounding of the sums, and far below what a visible unknown contributes.
     */
    for (size_t i = 0; i + 1 < size; i++)
        self->normal[i * size + i] += 1e-9 * (double)self->length;
    self->normal[size * size - 1] = self->normal[size * size - 1] * (1 + 1e-6) + 1e-200;
    if (!cholesky_factor(self->normal, size))
        return NAN;
    cholesky_solve(self->normal, size, step);
    for (size_t i = 0; i + 1 < size; i++)
        self->unknowns[i] += step[i];
    /* Beyond a radian the linear model of the phase is no guide. */
    const double phase = fmin(fmax(step[size - 1], -1), 1);
    self->omega += phase / ((double)self->length / 2);
    self->variance = squares / fmax(1, used - (double)size);
    return phase;
}

bool mclab_tone_fit(tone_fit *self, const float *record)
{
    self->n_unknowns = 3 * self->lanes + 2 * self->n_harmonics + 1;
    memset(self->unknowns, 0, sizeof self->unknowns);
    double last = INFINITY;
    for (int step = 0; step < MAX_STEPS; step++) {
        const double phase = fabs(improve(self, record));
        if (isnan(phase))
            return false;
        if (step > 1 && last < 1e-6) /* the variance is that before the step */
            break;
        last = phase;
    }
    return true;
}

double mclab_tone_fit_spread(const tone_fit *self, const double *combination)
{
    double solved[TONE_MAX_UNKNOWNS], spread = 0;
    memcpy(solved, combination, self->n_unknowns * sizeof *solved);
    cholesky_solve(self->normal, self->n_unknowns, solved);
    for (size_t i = 0; i < self->n_unknowns; i++)
        spread += combination[i] * solved[i];
    return spread;
}
