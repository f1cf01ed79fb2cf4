#include "adc/equalize/zf_sparse.h"
#include "adc/model/coupling.h"
#include "base/cholesky.h"
#include "base/numbers.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_sort_double.h>
#include <string.h>

typedef struct {
    size_t n, n_kept; /* real inputs, and how many an output keeps */
    double *row, *sizes, *offsets;
    size_t *kept;
    double *mixing, *covariance, *system, *weights; /* for the optimization */
} workspace;

/* Adds z = direct x + image conj(x) to two rows of a real matrix, at x's two columns. */
static void add_block(double *re_row, double *im_row, double complex direct, double complex image)
{
    re_row[0] += creal(direct + image);
    re_row[1] += cimag(image - direct);
    im_row[0] += cimag(direct + image);
    im_row[1] += creal(direct - image);
}

/* The two real rows of one bin's output. */
static void expand(const zf_shape *shape, const zf_row *table, size_t bin, double *rows)
{
    const size_t n = 2 * shape->size;
    memset(rows, 0, 2 * n * sizeof *rows);
    for (size_t d = 0; d < shape->n_diagonals; d++) {
        const size_t j = (bin + d * shape->stride) % shape->size, opposite = zf_mirror(shape, j);
        add_block(rows + 2 * j, rows + n + 2 * j, zf_get(shape, table, bin, 1 + 2 * d), 0);
        add_block(rows + 2 * opposite, rows + n + 2 * opposite, 0,
                  zf_get(shape, table, bin, 2 + 2 * d));
    }
}

/* From the sent symbols, through the channel and the converter, to the received bins. */
static void find_covariance(const workspace *work, const coupling *model,
                            const double complex *gains)
{
    const size_t n = work->n;
    for (size_t j = 0; j < n / 2; j++) {
        const double complex channel = gains[j] != 0 ? 1 / gains[j] : 0;
        coupling_source source;
        mclab_coupling_source(model, j, &source);
        for (size_t i = 0; i < n / 2; i++)
            add_block(work->mixing + 2 * i * n + 2 * j, work->mixing + (2 * i + 1) * n + 2 * j,
                      mclab_coupling_direct(model, i, &source) * channel,
                      mclab_coupling_image(model, i, &source) * conj(channel));
    }
    const gsl_matrix_const_view mixing = gsl_matrix_const_view_array(work->mixing, n, n);
    gsl_matrix_view covariance = gsl_matrix_view_array(work->covariance, n, n);
    gsl_blas_dsyrk(CblasLower, CblasNoTrans, 1, &mixing.matrix, 0, &covariance.matrix);
}

static void optimize_row(const workspace *work, size_t output, double *row)
{
    const size_t n = work->n, m = work->n_kept;
    for (size_t a = 0; a < m; a++) {
        const size_t i = work->kept[a];
        work->weights[a] = work->mixing[i * n + output];
        for (size_t b = 0; b <= a; b++)
            work->system[a * m + b] =
                work->covariance[mclab_max(i, work->kept[b]) * n + mclab_min(i, work->kept[b])];
        work->system[a * m + a] *= 1 + 1e-10; /* keeps it definite when two inputs are alike */
    }
    if (!cholesky_factor(work->system, m))
        return;
    cholesky_solve(work->system, m, work->weights);
    for (size_t a = 0; a < m; a++)
        row[work->kept[a]] = work->weights[a];
}

static void truncate_row(const workspace *work, size_t output, double *row, zf_term *terms)
{
    for (size_t i = 0; i < work->n; i++)
        work->sizes[i] = fabs(row[i]);
    gsl_sort_largest_index(work->kept, work->n_kept, work->sizes, 1, work->n);
    if (work->mixing)
        optimize_row(work, output, row);
    double bias = 0;
    for (size_t a = 0; a < work->n_kept; a++) {
        const size_t input = work->kept[a];
        terms[1 + a] = (zf_term){(uint32_t)input, (float)row[input]};
        bias -= row[input] * work->offsets[input];
    }
    terms[0].weight = (float)bias;
}

static bool allocate(workspace *work, bool optimize, mclab_error *error)
{
    const size_t n = work->n, m = work->n_kept;
    work->kept = mclab_alloc(m, sizeof *work->kept, error);
    work->row = mclab_alloc(4 * n + (optimize ? 2 * n * n + m * m + m : 0), sizeof(double), error);
    if (!work->kept || !work->row)
        return false;
    work->sizes = work->row + 2 * n;
    work->offsets = work->sizes + n;
    if (optimize) {
        work->mixing = work->offsets + n;
        work->covariance = work->mixing + n * n;
        work->system = work->covariance + n * n;
        work->weights = work->system + m * m;
    }
    return true;
}

bool mclab_zf_truncate(const zf_shape *shape, const zf_row *table, const mclab_adc *adc,
                       size_t first_lane, const double complex *gains, size_t n_kept, bool optimize,
                       zf_term *terms, mclab_error *error)
{
    workspace work = {.n = 2 * shape->size, .n_kept = n_kept};
    coupling model = {0};
    const bool ok = allocate(&work, optimize, error) &&
                    mclab_coupling_init(&model, adc, shape->size, first_lane, error);
    if (ok && optimize)
        find_covariance(&work, &model, gains);
    for (size_t bin = 0; ok && bin < shape->size; bin++) {
        const double complex offset = mclab_coupling_offset(&model, bin);
        work.offsets[2 * bin] = creal(offset);
        work.offsets[2 * bin + 1] = cimag(offset);
    }
    for (size_t output = 0; ok && output < work.n; output++) {
        if (output % 2 == 0)
            expand(shape, table, output / 2, work.row);
        truncate_row(&work, output, work.row + output % 2 * work.n, terms + output * (1 + n_kept));
    }
    mclab_coupling_release(&model);
    mclab_free(work.kept);
    mclab_free(work.row);
    return ok;
}

void mclab_zf_sparse_apply(const zf_term *terms, size_t fft_size, size_t n_kept,
                           const mclab_cf32 *in, mclab_cf32 *out)
{
    for (size_t output = 0; output < 2 * fft_size; output++) {
        float sum = terms++->weight;
        for (size_t a = 0; a < n_kept; a++, terms++)
            sum += terms->weight * ((const float *)in)[terms->input];
        ((float *)out)[output] = sum;
    }
}
