#include "receiver/samples.h"

#include <gsl/gsl_linalg.h>
#include <mclab/predistorter.h>

enum { KNOTS = MCLAB_PREDISTORTER_KNOTS, MAX_MEMORY = MCLAB_PREDISTORTER_MAX_MEMORY };

/* A sample that the amplifier compressed by more than 6 dB is saturated, and teaches nothing. This
 * is where Saleh's tube peaks, and where Rapp's amplifier with p = 2 is 0.14 dB from its limit.
 * Without the limit, each round would drive the peaks harder. */
#define MOST_EXPANSION 2.0

/* Keeps each table straight where few samples fall, at the peaks: as firmly as one sample would. */
#define STIFFNESS 1.0

/* Oversampled neighbours are nearly alike, so their tables could grow large and cancel. The delayed
 * ones are drawn to 0 as by a hundredth of a sample, which leaves room down to -85 dB. */
#define DAMPING 0.01

/* An amplifier's output correlates better than this with its input, even as a hard limiter (0.89).
 */
#define LEAST_CORRELATION 0.85

/* A sample, shared between the two knots around its magnitude. */
typedef struct {
    size_t knot; /* the lower */
    sample lower, upper;
} shares;

static shares share_out(sample x, float knots_per_unit)
{
    const float place = sqrtf(crealf(times_conjugate(x, x))) * knots_per_unit;
    const float limited = place < KNOTS - 1 ? place : KNOTS - 1;
    const size_t knot = mclab_min((size_t)limited, KNOTS - 2);
    const sample upper = x * (limited - (float)knot);
    return (shares){knot, x - upper, upper};
}

struct mclab_predistorter {
    mclab_predistortion tables; /* a memory of 0 changes nothing */
    sample recent[MAX_MEMORY];  /* the newest first */
};

mclab_predistorter *mclab_predistorter_create(mclab_error *error)
{
    return mclab_alloc_object(sizeof(mclab_predistorter), error);
}

void mclab_predistorter_destroy(mclab_predistorter *self)
{
    mclab_free(self);
}

bool mclab_predistorter_set(mclab_predistorter *self, const mclab_predistortion *tables,
                            mclab_error *error)
{
    if (tables && (!mclab_check_range("memory", (double)tables->memory, 1, MAX_MEMORY, error) ||
                   !mclab_check_range("range", tables->range, 1e-12, 1e12, error) ||
                   !mclab_check_finite("gains", (const float *)tables->gains,
                                       2 * KNOTS * tables->memory, error)))
        return false;
    self->tables = tables ? *tables : (mclab_predistortion){0};
    return true;
}

void mclab_predistorter_reset(mclab_predistorter *self)
{
    memset(self->recent, 0, sizeof self->recent);
}

void mclab_predistorter_process(mclab_predistorter *self, const mclab_cf32 *in, size_t n,
                                mclab_cf32 *out)
{
    const size_t memory = self->tables.memory;
    const float knots_per_unit = memory ? (float)((KNOTS - 1) / self->tables.range) : 0;
    shares taps[MAX_MEMORY]; /* a ring */
    for (size_t m = 0; m < MAX_MEMORY; m++)
        taps[MAX_MEMORY - 1 - m] = share_out(self->recent[m], knots_per_unit);
    for (size_t t = n - mclab_min(n, MAX_MEMORY); t < n; t++) {
        memmove(self->recent + 1, self->recent, (MAX_MEMORY - 1) * sizeof *self->recent);
        self->recent[0] = as_samples(in)[t];
    }
    if (!memory) {
        memmove(out, in, n * sizeof *out);
        return;
    }
    for (size_t t = 0; t < n; t++) {
        taps[t % MAX_MEMORY] = share_out(as_samples(in)[t], knots_per_unit);
        sample sum = 0;
        for (size_t m = 0; m < memory; m++) {
            const shares *tap = taps + (t - m) % MAX_MEMORY;
            const sample *gains = as_samples(self->tables.gains[m]) + tap->knot;
            sum += times(gains[0], tap->lower) + times(gains[1], tap->upper);
        }
        out[t] = (mclab_cf32){crealf(sum), cimagf(sum)};
    }
}

/* The normal equations of least squares, with an unknown for each knot of each table. */
struct mclab_predistorter_trainer {
    size_t memory, n_unknowns;
    double complex *matrix, *vector;
};

mclab_predistorter_trainer *mclab_predistorter_trainer_create(size_t memory, mclab_error *error)
{
    const size_t n = memory * KNOTS;
    mclab_predistorter_trainer *self = mclab_alloc_object(sizeof *self, error);
    if (!self || !mclab_check_range("memory", (double)memory, 1, MAX_MEMORY, error) ||
        !(self->matrix = mclab_alloc(n * (n + 1), sizeof *self->matrix, error))) {
        mclab_predistorter_trainer_destroy(self);
        return NULL;
    }
    *self = (mclab_predistorter_trainer){memory, n, self->matrix, self->matrix + n * n};
    return self;
}

void mclab_predistorter_trainer_destroy(mclab_predistorter_trainer *self)
{
    if (self)
        mclab_free(self->matrix);
    mclab_free(self);
}

/* Adds the equation: `taps`, the newest first, weighted by the unknowns give `wanted`. */
static void add_equation(const mclab_predistorter_trainer *self, const shares *taps, sample wanted)
{
    size_t unknowns[2 * MAX_MEMORY];
    double complex values[2 * MAX_MEMORY];
    for (size_t i = 0; i < 2 * self->memory; i++) {
        unknowns[i] = i / 2 * KNOTS + taps[i / 2].knot + i % 2;
        values[i] = i % 2 ? taps[i / 2].upper : taps[i / 2].lower;
        self->vector[unknowns[i]] += conj(values[i]) * wanted;
        for (size_t j = 0; j <= i; j++)
            self->matrix[unknowns[i] * self->n_unknowns + unknowns[j]] +=
                conj(values[i]) * values[j];
    }
}

static bool solve(const mclab_predistorter_trainer *self, double power)
{
    static const double bend[] = {1, -2, 1};
    const size_t n = self->n_unknowns;
    for (size_t i = 0; i < n; i++) {
        self->matrix[i * n + i] += i < KNOTS ? 0 : DAMPING * power;
        for (size_t row = 0; i % KNOTS + 2 < KNOTS && row < 3; row++)
            for (size_t column = 0; column <= row; column++)
                self->matrix[(i + row) * n + i + column] +=
                    STIFFNESS * power * bend[row] * bend[column];
    }
    mclab_quiet_gsl();
    gsl_matrix_complex_view matrix = gsl_matrix_complex_view_array((double *)self->matrix, n, n);
    gsl_vector_complex_view vector = gsl_vector_complex_view_array((double *)self->vector, n);
    return gsl_linalg_complex_cholesky_decomp(&matrix.matrix) == GSL_SUCCESS &&
           gsl_linalg_complex_cholesky_svx(&matrix.matrix, &vector.vector) == GSL_SUCCESS;
}

bool mclab_predistorter_learn(mclab_predistorter_trainer *self, const mclab_cf32 *input,
                              const mclab_cf32 *output, size_t n, mclab_predistortion *tables,
                              double *error_db, mclab_error *error)
{
    const sample *u = as_samples(input), *y = as_samples(output);
    if (n < 1024)
        return mclab_fail(error, "a predistorter learns from 1024 samples or more, not %zu", n);
    const double energy = energy_of(u, n), power = energy / (double)n;
    const double complex gain = correlation(y, u, n) / energy;
    const double straight = squared_magnitude(gain) * energy / energy_of(y, n);
    if (!isfinite(straight))
        return mclab_fail(error, "the amplifier's input or output is zero, or not finite");
    if (straight < LEAST_CORRELATION * LEAST_CORRELATION)
        return mclab_fail(error, "the amplifier's output does not follow its input: take out any "
                                 "delay and frequency offset between them");

    const sample scale = (sample)(1 / gain);
    double peak = 0;
    for (size_t t = 0; t < n; t++)
        peak = fmax(peak, squared_magnitude(times(scale, y[t])));
    memset(self->matrix, 0, self->n_unknowns * (self->n_unknowns + 1) * sizeof *self->matrix);
    shares taps[MAX_MEMORY] = {{0}};
    for (size_t t = 0; t < n; t++) {
        const sample x = times(scale, y[t]);
        memmove(taps + 1, taps, (MAX_MEMORY - 1) * sizeof *taps);
        taps[0] = share_out(x, (float)((KNOTS - 1) / sqrt(peak)));
        const double most = MOST_EXPANSION * MOST_EXPANSION * fmax(squared_magnitude(x), power);
        if (t + 1 >= self->memory && squared_magnitude(u[t]) <= most)
            add_equation(self, taps, u[t]);
    }
    if (!solve(self, power))
        return mclab_fail(error, "the samples do not settle the predistorter's tables");
    *tables = (mclab_predistortion){self->memory, .range = sqrt(peak)};
    for (size_t i = 0; i < self->n_unknowns; i++)
        tables->gains[i / KNOTS][i % KNOTS] = to_cf32(self->vector[i]);
    if (error_db)
        *error_db = ratio_db(1 / straight - 1);
    return true;
}
