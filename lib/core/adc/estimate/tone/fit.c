#include "adc/estimate/tone/fit.h"
#include "base/numbers.h"

/* From within a tenth of a bin the fit settles in two or three steps, and on a record of two cycles
 * with strong harmonics in ten. */
enum { MAX_STEPS = 30, MAX_TERMS = 3 + 2 * (TONE_LAST_HARMONIC - 1) + 1 };

/* The model's derivative by one unknown: the real part of factor u^power exp(j order w t). */
typedef struct {
    double complex factor;
    size_t power, order;
} term;

/* The sum over the samples of the product of two terms, since Re x Re y = Re(xy + xy*) / 2. */
static double product(const tone_lane_sums *sums, term a, term b)
{
    const double complex *moments = sums->moments[a.power + b.power];
    const double complex below =
        a.order >= b.order ? moments[a.order - b.order] : conj(moments[b.order - a.order]);
    const double complex both = complex_product(b.factor, moments[a.order + b.order]) +
                                complex_product(conj(b.factor), below);
    return creal(complex_product(a.factor, both)) / 2;
}

static double with_residual(const tone_lane_sums *sums, term a)
{
    return creal(a.factor * (a.power ? sums->drift : sums->residual[a.order]));
}

/* In the order of the unknowns: a lane's three, then the shared ones. The frequency's unknown is
 * the phase that it adds at the record's end. The tone alone steers it, since harmonics of any
 * working converter would add nothing to its accuracy. Returns the number of terms. */
static size_t list_terms(const tone_fit *self, size_t lane, term terms[MAX_TERMS])
{
    size_t n = 0;
    terms[n++] = (term){1, 0, 0};
    for (size_t h = 0; h <= self->n_harmonics; h++) {
        const size_t order = h ? self->harmonics[h - 1] : 1;
        terms[n++] = (term){1, 0, order};
        terms[n++] = (term){-I, 0, order};
    }
    terms[n++] = (term){I * lane_phasor(self, lane), 1, 1};
    return n;
}

/* No two lanes share a sample, so a lane's rows of the normal matrix are zero before its own three
 * columns. They stay so in its Cholesky factor, which is what makes many lanes cheap. */
static size_t first_column(const tone_fit *self, size_t row)
{
    return row < 3 * self->sums.lanes ? row / 3 * 3 : 0;
}

/* Replaces rows `from` to n - 1 of x by those of the factor's inverse times x. */
static void substitute(const tone_fit *self, double *x, size_t from, size_t n)
{
    for (size_t row = from; row < n; row++) {
        const double *factor = self->normal + row * self->n_unknowns;
        const size_t first = first_column(self, row);
        double known = 0;
        if (row < 3 * self->sums.lanes)
            for (size_t i = first; i < row; i++)
                known += factor[i] * x[i];
        else
            known = self->sums.loops->dot(factor, x, row);
        x[row] = (x[row] - known) * factor[row];
    }
}

/* In place, with the reciprocals on the diagonal. False unless it is positive definite. */
static bool factor(tone_fit *self)
{
    for (size_t row = 0; row < self->n_unknowns; row++) {
        double *values = self->normal + row * self->n_unknowns;
        const size_t first = first_column(self, row);
        substitute(self, values, first, row);
        const double rest =
            values[row] - self->sums.loops->dot(values + first, values + first, row - first);
        if (!(rest > 0))
            return false;
        values[row] = 1 / sqrt(rest);
    }
    return true;
}

/* Turns the gradient into the step. Returns by how much that lowers the sum of squares. */
static double solve(const tone_fit *self, double *x)
{
    substitute(self, x, 0, self->n_unknowns);
    const double drop = self->sums.loops->dot(x, x, self->n_unknowns);
    for (size_t row = self->n_unknowns; row-- > 0;) {
        const double *values = self->normal + row * self->n_unknowns;
        const double found = x[row] *= values[row];
        for (size_t i = first_column(self, row); i < row; i++)
            x[i] -= values[i] * found;
    }
    return drop;
}

/* Adds one lane's share, but for the products of two harmonics. */
static void add_lane(tone_fit *self, size_t lane, const term *terms, size_t n, double *gradient)
{
    const tone_lane_sums *sums = &self->sums.lane[lane];
    const size_t own = 3 * lane, shared = 3 * self->sums.lanes - 3;
    for (size_t a = 0; a < n; a++) {
        const size_t row = a + (a < 3 ? own : shared);
        const bool is_harmonic = a >= 3 && a + 1 < n;
        gradient[row] += with_residual(sums, terms[a]);
        for (size_t b = 0; b <= (is_harmonic ? 2 : a); b++)
            self->normal[row * self->n_unknowns + b + (b < 3 ? own : shared)] +=
                product(sums, terms[a], terms[b]);
    }
}

/* Fills the normal matrix and the gradient from the sums. Returns the number of samples used. */
static double set_up(tone_fit *self, double *gradient)
{
    const size_t size = self->n_unknowns, lanes = self->sums.lanes, shared = 3 * lanes - 3;
    for (size_t row = 0; row < size; row++)
        for (size_t i = first_column(self, row); i <= row; i++)
            self->normal[row * size + i] = 0;
    tone_lane_sums all = {0};
    term terms[MAX_TERMS];
    size_t n = 0;
    for (size_t lane = 0; lane < lanes; lane++) {
        n = list_terms(self, lane, terms);
        add_lane(self, lane, terms, n, gradient);
        for (size_t m = 0; m < TONE_ORDERS; m++)
            all.moments[0][m] += self->sums.lane[lane].moments[0][m];
    }
    for (size_t a = 3; a + 1 < n; a++) /* the harmonics are the same in every lane */
        for (size_t b = 3; b <= a; b++)
            self->normal[(shared + a) * size + shared + b] = product(&all, terms[a], terms[b]);

    /* A ridge, so that an unknown which the tone hides gets a large variance instead of no answer.
     * It is far above the rounding of the sums, and far below what a visible unknown contributes.
     */
    for (size_t i = 0; i + 1 < size; i++)
        self->normal[i * size + i] += 1e-9 * (double)self->sums.length;
    self->normal[size * size - 1] = self->normal[size * size - 1] * (1 + 1e-6) + 1e-200;
    return creal(all.moments[0][0]);
}

static void set_model(tone_fit *self)
{
    const double *shared = self->unknowns + 3 * self->sums.lanes;
    self->model.omega = self->omega;
    self->model.last = self->n_harmonics ? self->harmonics[self->n_harmonics - 1] : 1;
    for (size_t lane = 0; lane < self->sums.lanes; lane++) {
        double complex *phasors = self->model.phasors[lane];
        memset(phasors, 0, sizeof self->model.phasors[lane]);
        phasors[0] = self->unknowns[3 * lane];
        phasors[1] = lane_phasor(self, lane);
        for (size_t h = 0; h < self->n_harmonics; h++)
            phasors[self->harmonics[h]] = complex_of(shared[2 * h], -shared[2 * h + 1]);
    }
}

static void set_one_tone(tone_fit *self, const double tone[3])
{
    self->model.omega = self->omega;
    self->model.last = 1;
    for (size_t lane = 0; lane < self->sums.lanes; lane++) {
        self->model.phasors[lane][0] = tone[0];
        self->model.phasors[lane][1] = complex_of(tone[1], -tone[2]);
    }
}

/* The one mean, cosine and sine that suit all lanes best: of the residual that was summed last, or
 * else of the lanes' own tones. */
static void common_tone(const tone_fit *self, bool of_residual, double tone[3])
{
    const term terms[] = {{1, 0, 0}, {1, 0, 1}, {-I, 0, 1}};
    double system[3][4] = {{0}};
    for (size_t lane = 0; lane < self->sums.lanes; lane++)
        for (size_t a = 0; a < 3; a++) {
            const tone_lane_sums *sums = &self->sums.lane[lane];
            system[a][3] += of_residual ? with_residual(sums, terms[a]) : 0;
            for (size_t b = 0; b < 3; b++) {
                const double weight = product(sums, terms[a], terms[b]);
                system[a][b] += weight;
                system[a][3] += of_residual ? 0 : weight * self->unknowns[3 * lane + b];
            }
        }
    /* Gauss and Jordan's elimination. The ridge is for a tone at fs/2, which has no sine. */
    for (size_t a = 0; a < 3; a++) {
        system[a][a] += 1e-13 * (double)self->sums.length;
        for (size_t other = 0; other < 3; other++) {
            const double share = other == a ? 0 : system[other][a] / system[a][a];
            for (size_t b = 0; b < 4; b++)
                system[other][b] -= share * system[a][b];
        }
    }
    for (size_t a = 0; a < 3; a++)
        tone[a] = system[a][3] / system[a][a];
}

/* Every lane starts from the common tone. A lane alone cannot tell the tone from its images, and
 * from any other start a tone near a multiple of fs/2L may settle on one of them. */
static void start(tone_fit *self, const float *record)
{
    double tone[3] = {0};
    set_one_tone(self, tone);
    mclab_tone_sum(&self->sums, &self->model, record);
    common_tone(self, true, tone);
    self->n_unknowns = 3 * self->sums.lanes + 2 * self->n_harmonics + 1;
    for (size_t i = 0; i < self->n_unknowns; i++)
        self->unknowns[i] = i < 3 * self->sums.lanes ? tone[i % 3] : 0;
}

bool mclab_tone_fit(tone_fit *self, const float *record)
{
    start(self, record);
    const size_t size = self->n_unknowns;
    double phase = 0;
    for (int count = 0; count < MAX_STEPS; count++) { /* of Gauss and Newton's method */
        double step[TONE_MAX_UNKNOWNS] = {0};
        set_model(self);
        mclab_tone_sum(&self->sums, &self->model, record);
        const double used = set_up(self, step);
        if (!factor(self))
            return false;
        const double drop = solve(self, step), left = self->sums.squares - drop;
        for (size_t i = 0; i + 1 < size; i++)
            self->unknowns[i] += step[i];
        /* Beyond a radian the linear model of the phase is no guide. */
        phase = fmin(fmax(step[size - 1], -1), 1);
        self->omega += phase / ((double)self->sums.length / 2);
        self->variance = fabs(left) / fmax(1, used - (double)size);
        /* What the step's linear model misses is about its phase times its own size. Once that is
         * under a tenth of a standard error, and `left` is not lost in rounding, we are done. */
        if (fabs(phase) < 1e-3 && phase * phase * drop < 0.01 * self->variance && drop < 1e4 * left)
            return true;
    }
    return fabs(phase) < 0.1; /* a hidden unknown may keep it wandering, which does no harm */
}

double mclab_tone_fit_rest(tone_fit *self, const float *record, float *rest, double *amplitude)
{
    double tone[3];
    common_tone(self, false, tone);
    set_one_tone(self, tone);
    *amplitude = hypot(tone[1], tone[2]);
    return mclab_tone_residual(&self->sums, &self->model, record, rest);
}

/* The variance is the squared length of the combination, once the factor's inverse has acted on it.
 * That acts linearly, so the mean is done once, and a lane's own part touches few rows. */
void mclab_tone_fit_spreads(const tone_fit *self, const double direction[3], double *spreads)
{
    const tone_loops *loops = self->sums.loops;
    const size_t size = self->n_unknowns, shared = 3 * self->sums.lanes;
    double mean[TONE_MAX_UNKNOWNS];
    for (size_t i = 0; i < size; i++)
        mean[i] = i < shared ? direction[i % 3] / (double)self->sums.lanes : 0;
    substitute(self, mean, 0, size);
    for (size_t own = 0; own < shared; own += 3) {
        double x[TONE_MAX_UNKNOWNS],
            spread = loops->dot(mean, mean, own) +
                     loops->dot(mean + own + 3, mean + own + 3, shared - own - 3);
        memcpy(x + own, direction, 3 * sizeof *x);
        substitute(self, x, own, own + 3);
        for (size_t row = own; row < own + 3; row++)
            spread += (x[row] - mean[row]) * (x[row] - mean[row]);
        for (size_t row = shared; row < size; row++) {
            const double *values = self->normal + row * size;
            const double known = values[own] * x[own] + values[own + 1] * x[own + 1] +
                                 values[own + 2] * x[own + 2] +
                                 loops->dot(values + shared, x + shared, row - shared);
            x[row] = -known * values[row];
            spread += (x[row] - mean[row]) * (x[row] - mean[row]);
        }
        spreads[own / 3] = spread;
    }
}
