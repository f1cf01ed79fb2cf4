/* The exact and the Gaussian method. The converter's coupling gives each rail of each carrier its
 * sum of other symbols, in double precision. */
#include "base/numbers.h"
#include "base/quadrature.h"
#include "theory/common/gray_thresholds.h"
#include "theory/common/rail_problem.h"
#include "theory/mismatch/mismatch_rows.h"

/* The stored terms may take 128 MB. Equal problems come from neighbouring carriers, so a look at
 * the last few finds them without a search. */
enum { MAX_STORED = 1 << 24, RECENT = 8 };

typedef struct {
    rail_signal signal;
    double noise;   /* a variance, for unit sigma */
    double steady;  /* the variance of the interference that fades with the carrier */
    double unfaded; /* and of the rest */
    size_t first_sign, n_signs;
    double errors; /* per symbol, at the current Eb/N0 */
} rail_problem;

typedef struct {
    predictor_method method;
    const link_model *model;
    bool exact;
    size_t n_starts;
    rail_problem *problems;
    size_t n_problems;
    uint32_t *problem_of; /* [start][carrier][rail]; most are alike when there is no skew */
    double *signs;
    size_t n_signs;
    sign_sum sum;
    quadrature *workspace;
} summed;

static double part(double complex z, unsigned rail)
{
    return rail ? cimag(z) : creal(z);
}

static void add_pam(const summed *self, rail_problem *problem, double weight, unsigned bits)
{
    problem->steady += weight * weight * ((1U << 2 * bits) - 1) / 3;
    for (unsigned b = 0; self->exact && b < bits && fabs(weight) > 1e-14; b++)
        self->signs[problem->first_sign + problem->n_signs++] = fabs(weight) * (1U << b);
}

static void describe_fixed(const summed *self, const carrier_row *row, unsigned rail,
                           rail_problem *problem)
{
    const link_model *model = self->model;
    const unsigned bits[] = {model->qam.bits_i, model->qam.bits_q};
    const double complex own = model->mean[row->terms[0].bin];
    if (squared_magnitude(own) < 1e-20) { /* a null: the receiver guesses */
        problem->noise = INFINITY;
        return;
    }
    const double complex inverse = conj(own) / squared_magnitude(own);
    for (size_t t = 0; t < row->n_terms; t++) {
        const double complex h = model->mean[row->terms[t].bin];
        const double complex direct = row->terms[t].direct * h * inverse,
                             image = row->terms[t].image * conj(h) * inverse;
        const double weights[] = {part(direct + image, rail), part((direct - image) * I, rail)};
        /* Its own rail comes first, so that alike() sees two equal rails in the same order. */
        if (t == 0)
            problem->signal.own = weights[rail];
        else
            add_pam(self, problem, weights[rail], bits[rail]);
        add_pam(self, problem, weights[1 - rail], bits[1 - rail]);
    }
    problem->signal.shift = part(row->offset * inverse, rail) / half_spacing_of(&model->qam);
    problem->noise = rail_noise_variance(row, inverse, rail);
}

/* As in Rugini, a part of each interferer fades with the carrier, and the rest is independent of
 * it. */
static void describe_fading(const summed *self, const carrier_row *row, unsigned rail,
                            rail_problem *problem)
{
    const link_model *model = self->model;
    const double energy = 0.5 / pow(half_spacing_of(&model->qam), 2);
    problem->signal.own = creal(row->terms[0].direct);
    add_pam(self, problem, cimag(row->terms[0].direct),
            rail ? model->qam.bits_i : model->qam.bits_q);
    for (size_t t = 0; t < row->n_terms; t++) {
        const size_t distance = (row->terms[t].bin + model->size - row->terms[0].bin) % model->size;
        const double power = energy * ((t ? squared_magnitude(row->terms[t].direct) : 0) +
                                       squared_magnitude(row->terms[t].image));
        problem->steady += power * squared_magnitude(model->correlation[distance]);
        problem->unfaded += power * fmax(0, 1 - squared_magnitude(model->correlation[distance]));
    }
    problem->unfaded += energy * squared_magnitude(row->offset);
    problem->noise = row->noise_power;
}

static bool alike(const summed *self, const rail_problem *a, const rail_problem *b)
{
    double difference = fabs(a->signal.own - b->signal.own) +
                        fabs(a->signal.shift - b->signal.shift) + fabs(a->noise - b->noise) +
                        fabs(a->steady - b->steady) + fabs(a->unfaded - b->unfaded);
    if (a->signal.bits != b->signal.bits || a->n_signs != b->n_signs || !(difference < 1e-14))
        return false;
    for (size_t i = 0; i < a->n_signs; i++)
        difference += fabs(self->signs[a->first_sign + i] - self->signs[b->first_sign + i]);
    return difference < 1e-13;
}

static uint32_t add_problem(summed *self, const carrier_row *row, unsigned rail)
{
    rail_problem *problem = &self->problems[self->n_problems];
    *problem =
        (rail_problem){.signal.bits = rail ? self->model->qam.bits_q : self->model->qam.bits_i,
                       .first_sign = self->n_signs};
    (self->model->scattered > 0 ? describe_fading : describe_fixed)(self, row, rail, problem);
    for (size_t back = 1; back <= mclab_min(RECENT, self->n_problems); back++)
        if (alike(self, problem, problem - back))
            return (uint32_t)(self->n_problems - back);
    self->n_signs += problem->n_signs;
    return (uint32_t)self->n_problems++;
}

typedef struct {
    const rail_problem *problem;
    double unfaded;
} faded_rail;

/* Over the logarithm of the carrier's power, since the errors come from a narrow range of deep
 * fades. Powers e^16 below that range add 1e-7 of the result, and those above e^4 never occur. */
static double faded_errors(double log_power, void *context)
{
    const faded_rail *rail = context;
    const double power = exp(log_power);
    return power * exp(-power) *
           mclab_gaussian_rail_errors(&rail->problem->signal,
                                      sqrt(rail->problem->steady + rail->unfaded / power));
}

static double errors_of(summed *self, const rail_problem *problem, double sigma)
{
    const double noise = sigma * sigma * problem->noise;
    if (problem->signal.bits == 0 || isinf(noise))
        return problem->signal.bits / 2.0;
    if (self->model->scattered > 0) {
        faded_rail rail = {problem, problem->unfaded + noise};
        return mclab_integrate(self->workspace, faded_errors, &rail,
                               fmin(log(rail.unfaded), 0) - 16, 4, 1e-6);
    }
    const sign_terms signs = {self->signs + problem->first_sign, problem->n_signs, 1};
    return mclab_exact_rail_errors(&self->sum, &problem->signal, &signs,
                                   sqrt(signs.n ? noise : problem->steady + noise));
}

static bool by_carrier(predictor_method *method, double sigma, double *ber, mclab_error *error)
{
    summed *self = (summed *)method;
    const size_t n = self->model->n_active;
    for (size_t p = 0; p < self->n_problems; p++)
        self->problems[p].errors =
            errors_of(self, &self->problems[p], sigma / half_spacing_of(&self->model->qam));
    memset(ber, 0, n * sizeof *ber);
    for (size_t i = 0; i < self->n_starts * n * 2; i++)
        ber[i / 2 % n] += self->problems[self->problem_of[i]].errors /
                          (double)(self->n_starts * mclab_qam_bits(&self->model->qam));
    return mclab_quadrature_check_ber(self->workspace, ber, n, error);
}

static void release(predictor_method *method)
{
    summed *self = (summed *)method;
    mclab_sign_sum_release(&self->sum);
    mclab_quadrature_destroy(self->workspace);
    mclab_free(self->problems);
    mclab_free(self->problem_of);
    mclab_free(self->signs);
}

static bool describe_all(summed *self, const mismatch_rows *rows, mclab_error *error)
{
    const link_model *model = self->model;
    const size_t n = rows->n_starts * model->n_active * 2,
                 signs = self->exact ? n * rows->group * mclab_qam_bits(&model->qam) : 0;
    if (signs > MAX_STORED || n * rows->group > 16 * (size_t)MAX_STORED)
        return mclab_fail(error, "assumes fewer interferers in all: use lanes that divide the FFT "
                                 "size and the prefix, or sa-mc");
    carrier_row row = {.terms = mclab_alloc(rows->group, sizeof *row.terms, error)};
    self->n_starts = rows->n_starts;
    self->problems = mclab_reserve(n, sizeof *self->problems, error);
    self->problem_of = mclab_alloc(n, sizeof *self->problem_of, error);
    self->signs = mclab_reserve(signs, sizeof *self->signs, error);
    const bool ok = row.terms && self->problems && self->problem_of && self->signs;
    for (size_t i = 0; ok && i < n; i++) {
        if (i % 2 == 0)
            mclab_rows_fill(rows, i / 2 / model->n_active, model->bins[i / 2 % model->n_active],
                            &row);
        self->problem_of[i] = add_problem(self, &row, i % 2);
    }
    mclab_free(row.terms);
    return ok;
}

bool mclab_make_summed_mismatch(const link_model *model, const mclab_link_config *config,
                                mclab_prediction kind, predictor_method **method,
                                mclab_error *error)
{
    (void)config;
    if (model->scattered > 0 && model->scattered < 1 - 1e-12)
        return mclab_fail(error, "assumes no line of sight in a channel that fades");
    summed *self =
        new_method(sizeof *self, (predictor_method){.release = release, .by_carrier = by_carrier},
                   method, error);
    if (!self)
        return false;
    self->model = model;
    self->exact = kind == MCLAB_PREDICT_EXACT;
    self->workspace = mclab_quadrature_create(error);
    mismatch_rows rows = {0};
    const bool ok = self->workspace && (!self->exact || mclab_sign_sum_init(&self->sum, error)) &&
                    mclab_rows_init(&rows, model, error) && describe_all(self, &rows, error);
    mclab_rows_release(&rows);
    return ok;
}
