#include "adc/estimate/tone/sums.h"
#include "base/numbers.h"
#include "base/object.h"

static size_t width_of(const tone_sums *self)
{
    return TONE_SPAN / self->lanes * self->lanes;
}

static double complex entry(tone_row *table, size_t m, size_t i)
{
    return m ? complex_of(table[2 * m - 1][i], table[2 * m][i]) : 1;
}

/* The highest order that is needed with u^p. Only the tone itself is given a drift. */
static size_t last_order(const tone_model *model, size_t p)
{
    return p == 0 ? 2 * model->last : p == 1 ? model->last + 1 : 2;
}

/* For the angles first + i * step, up to `last` times them. */
static void fill_table(const tone_sums *self, tone_row *table, double first, double step,
                       size_t last)
{
    const double complex turn = cexp(I * step);
    double complex z = cexp(I * first);
    for (size_t i = 0; i < TONE_SPAN; i++, z = complex_product(z, turn)) {
        table[0][i] = 1;
        table[1][i] = creal(z);
        table[2][i] = cimag(z);
    }
    self->loops->multiples(table, last);
}

/* The pattern's rows, weighted by a row's entries in by_row, add up to minus the model. */
static void lay_out(tone_sums *self, const tone_model *model, size_t last_in_table)
{
    fill_table(self, self->by_column, 0, model->omega, last_in_table);
    for (size_t i = 0, width = width_of(self); i < width; i++) {
        const size_t lane = i % self->lanes;
        self->pattern[0][i] = -creal(model->phasors[lane][0]);
        for (size_t m = 1; m <= model->last; m++) {
            const double complex z =
                complex_product(model->phasors[lane][m], entry(self->by_column, m, i));
            self->pattern[2 * m - 1][i] = -creal(z);
            self->pattern[2 * m][i] = cimag(z);
        }
    }
}

/* Puts minus the model into `residual`, for up to TONE_SPAN rows from sample `first`. Returns how
 * many rows that is. */
static size_t start_rows(tone_sums *self, const tone_model *model, size_t first,
                         size_t last_in_table)
{
    const size_t width = width_of(self);
    const size_t n_rows = mclab_min(TONE_SPAN, (self->length - first + width - 1) / width);
    fill_table(self, self->by_row, model->omega * ((double)first - (double)self->length / 2),
               model->omega * (double)width, last_in_table);
    memset(self->residual, 0, n_rows * sizeof(tone_row));
    self->loops->add_product(self->residual, n_rows, self->by_row[0], 1, TONE_SPAN,
                             (const tone_row *)self->pattern, 2 * model->last + 1);
    return n_rows;
}

static void take_out(tone_sums *self, const tone_model *model, size_t row, size_t column, size_t n)
{
    double complex z[TONE_ORDERS],
        (*moments)[TONE_ORDERS] = self->lane[column % self->lanes].moments;
    const size_t last = last_order(model, 0);
    for (size_t m = 0; m <= last; m++)
        z[m] = complex_product(entry(self->by_row, m, row), entry(self->by_column, m, column));
    const double u = 2 * (double)n / (double)self->length - 1, powers[] = {1, u, u * u};
    for (size_t p = 0; p < 3; p++)
        for (size_t m = 0, end = mclab_min(last, last_order(model, p)); m <= end; m++)
            moments[p][m] -= powers[p] * z[m];
}

/* The moments are summed over whole rows. This takes out again the samples that are clipped, and
 * those that the last row lacks. */
static void leave_out(tone_sums *self, const tone_model *model, const float *record, size_t first,
                      size_t n_rows)
{
    const size_t width = width_of(self);
    const bool clipped = isfinite(self->low) || isfinite(self->high);
    for (size_t row = clipped ? 0 : n_rows - 1; row < n_rows; row++)
        for (size_t column = 0, n = first + row * width; column < width; column++, n++)
            if (n >= self->length || record[n] <= self->low || record[n] >= self->high)
                take_out(self, model, row, column, n);
}

/* Correlates the residual's columns with the rows' factors, and adds up those factors' moments. */
static void add_rows(tone_sums *self, const tone_model *model, size_t first, size_t n_rows,
                     double complex of_rows[3][TONE_ORDERS])
{
    const tone_loops *loops = self->loops;
    const tone_row *residual = (const tone_row *)self->residual;
    const double step = 2 * (double)width_of(self) / (double)self->length;
    tone_row powers[3], drifting[2];
    for (size_t i = 0; i < TONE_SPAN; i++) {
        const double u = 2 * (double)first / (double)self->length - 1 + (int)i * step;
        powers[0][i] = 1;
        powers[1][i] = u;
        powers[2][i] = u * u;
        drifting[0][i] = u * self->by_row[1][i];
        drifting[1][i] = u * self->by_row[2][i];
    }
    loops->add_product(self->correlation, 2 * model->last + 1, self->by_row[0], TONE_SPAN, 1,
                       residual, n_rows);
    loops->add_product(self->correlation + TONE_TERMS, 2, drifting[0], TONE_SPAN, 1, residual,
                       n_rows);
    for (size_t p = 0; p < 3; p++) {
        of_rows[p][0] += loops->dot(powers[p], powers[0], n_rows);
        for (size_t m = 1; m <= last_order(model, p); m++)
            of_rows[p][m] += complex_of(loops->dot(powers[p], self->by_row[2 * m - 1], n_rows),
                                        loops->dot(powers[p], self->by_row[2 * m], n_rows));
    }
}

/* Brings in the factors of one lane's columns. A column adds v to its row's u. */
static void add_columns(tone_sums *self, const tone_model *model, size_t lane,
                        double complex of_rows[3][TONE_ORDERS])
{
    tone_lane_sums *sums = &self->lane[lane];
    const size_t width = width_of(self);
    const double step = 2 / (double)self->length;
    for (size_t m = 0; m <= last_order(model, 0); m++) {
        double complex of_columns[3] = {0};
        for (size_t i = lane; i < width; i += self->lanes) {
            const double complex z = entry(self->by_column, m, i);
            const double v = (int)i * step;
            of_columns[0] += z;
            of_columns[1] += v * z;
            of_columns[2] += v * v * z;
        }
        sums->moments[0][m] += of_rows[0][m] * of_columns[0];
        if (m <= last_order(model, 1))
            sums->moments[1][m] += of_rows[1][m] * of_columns[0] + of_rows[0][m] * of_columns[1];
        if (m <= last_order(model, 2))
            sums->moments[2][m] += of_rows[2][m] * of_columns[0] +
                                   2 * of_rows[1][m] * of_columns[1] +
                                   of_rows[0][m] * of_columns[2];
    }
    for (size_t i = lane; i < width; i += self->lanes) {
        sums->residual[0] += self->correlation[0][i];
        for (size_t m = 1; m <= model->last; m++)
            sums->residual[m] +=
                complex_product(entry(self->correlation, m, i), entry(self->by_column, m, i));
        const double complex drifting =
            complex_of(self->correlation[TONE_TERMS][i], self->correlation[TONE_TERMS + 1][i]);
        sums->drift += (drifting + (int)i * step * entry(self->correlation, 1, i)) *
                       entry(self->by_column, 1, i);
    }
}

void mclab_tone_sum(tone_sums *self, const tone_model *model, const float *record)
{
    const size_t width = width_of(self), stride = TONE_SPAN * width;
    double complex of_rows[3][TONE_ORDERS] = {{0}};
    memset(self->correlation, 0, sizeof self->correlation);
    memset(self->lane, 0, self->lanes * sizeof *self->lane);
    self->squares = 0;
    lay_out(self, model, last_order(model, 0));
    for (size_t first = 0; first < self->length; first += stride) {
        const size_t n_rows = start_rows(self, model, first, last_order(model, 0));
        self->squares += self->loops->add_samples(self->residual, width, record + first,
                                                  mclab_min(stride, self->length - first),
                                                  self->low, self->high);
        add_rows(self, model, first, n_rows, of_rows);
        leave_out(self, model, record, first, n_rows);
    }
    for (size_t lane = 0; lane < self->lanes; lane++)
        add_columns(self, model, lane, of_rows);
}

double mclab_tone_residual(tone_sums *self, const tone_model *model, const float *record,
                           float *out)
{
    const size_t width = width_of(self), stride = TONE_SPAN * width;
    double squares = 0;
    lay_out(self, model, model->last);
    for (size_t first = 0; first < self->length; first += stride) {
        const size_t n_rows = start_rows(self, model, first, model->last),
                     n = mclab_min(stride, self->length - first);
        squares +=
            self->loops->add_samples(self->residual, width, record + first, n, -INFINITY, INFINITY);
        for (size_t row = 0; row < n_rows; row++)
            for (size_t i = 0, count = mclab_min(width, n - row * width); i < count; i++)
                out[first + row * width + i] = (float)self->residual[row][i];
    }
    return squares;
}
