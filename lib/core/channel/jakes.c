#include "channel/jakes.h"
#include "base/object.h"
#include "ofdm/carriers.h"

#include <gsl/gsl_eigen.h>
#include <math.h>

bool mclab_superblock_check(const mclab_superblock *block, mclab_error *error)
{
    return mclab_check_symbol_size(block->fft_size, block->prefix, error) &&
           mclab_check_range("doppler", block->doppler, 0, (double)block->fft_size / 2, error) &&
           mclab_check_range("the number of symbols in a superblock", (double)block->n_symbols, 1,
                             MCLAB_DOPPLER_MAX_SYMBOLS, error);
}

double mclab_decorrelation(const mclab_superblock *block, double lag)
{
    const double x = 2 * M_PI * block->doppler * lag / (double)block->fft_size, q = x * x / 4;
    /* Below 1e-3, four terms of the series are right to 1e-16, where j0() - 1 has lost three
     * digits. */
    return q < 1e-3 ? q * (-1 + q * (1 / 4.0 + q * (-1 / 36.0 + q / 576))) : j0(x) - 1;
}

/* The Toeplitz matrix T[i][k] = J0(i - k + symbols N_T) - J0(symbols N_T), in O(N). */
typedef struct {
    double center, mean;
    double squares, row_squares; /* the sums of T^2, and of the squares of the rows' means */
} toeplitz;

static toeplitz summarize(const mclab_superblock *block, size_t symbols, double *row_means)
{
    const double size = (double)block->fft_size,
                 lag = (double)(symbols * (block->fft_size + block->prefix));
    toeplitz t = {.center = mclab_decorrelation(block, lag)};
    double row = 0;
    for (size_t k = 0; k < block->fft_size; k++) {
        const double value = mclab_decorrelation(block, lag - (double)k) - t.center;
        row += value;
        t.squares += (size - (double)k) * value * value;
    }
    for (size_t i = 0; i < block->fft_size; i++) {
        if (i > 0) {
            const double value = mclab_decorrelation(block, lag + (double)i) - t.center;
            row += value - (mclab_decorrelation(block, lag + (double)i - size) - t.center);
            t.squares += (size - (double)i) * value * value;
        }
        t.mean += row / (size * size);
        t.row_squares += pow(row / size, 2);
        if (row_means)
            row_means[i] = row / size;
    }
    return t;
}

void mclab_ici_profile(const mclab_superblock *block, double *power)
{
    const double mean = summarize(block, 0, power).mean;
    for (size_t i = 0; i < block->fft_size; i++)
        power[i] = fmax(0, mean - 2 * power[i]);
}

bool mclab_ici_power(const mclab_superblock *block, double *power, mclab_error *error)
{
    if (!mclab_superblock_check(block, error))
        return false;
    *power = fabs(summarize(block, 0, NULL).mean);
    return true;
}

/* B of eq. 47 is T with its row and column means taken out, and c of eq. 44 holds the row means. */
bool mclab_rho_p(const mclab_superblock *block, double *rho, mclab_error *error)
{
    if (!mclab_superblock_check(block, error))
        return false;
    const double size = (double)block->fft_size;
    double a = 0, b = 0, c = 0;
    for (size_t n = 0; n < block->n_symbols; n++) {
        const toeplitz t = summarize(block, n, NULL);
        const double pairs = (double)(block->n_symbols - n) * (n ? 2 : 1);
        a += pairs * pow(1 + t.center + t.mean, 2);
        b += pairs * (t.squares - 2 * size * t.row_squares + pow(size * t.mean, 2));
        c += pairs * (t.row_squares - size * t.mean * t.mean);
    }
    *rho = b > 0 ? fmin(fmax(c / sqrt(a * b), 0), 1) : 0;
    return true;
}

static void square_root(size_t n, const double *values, const double *vectors, double *root)
{
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            double sum = 0;
            for (size_t k = 0; k < n; k++)
                sum += vectors[i * n + k] * sqrt(values[k]) * vectors[j * n + k];
            root[i * n + j] = sum;
        }
    }
}

bool mclab_symbol_covariance(const mclab_superblock *block, bool averaged, double *eigenvalues,
                             double *root, mclab_error *error)
{
    const size_t n = block->n_symbols;
    double *matrix = mclab_alloc(2 * n * n + 4 * n, sizeof *matrix, error);
    if (!matrix)
        return false;
    for (size_t lag = 0; lag < n; lag++) {
        const double value =
            1 + mclab_decorrelation(block, (double)(lag * (block->fft_size + block->prefix))) +
            (averaged ? summarize(block, lag, NULL).mean : 0);
        for (size_t i = lag; i < n; i++)
            matrix[i * n + i - lag] = matrix[(i - lag) * n + i] = value;
    }
    double *vectors = matrix + n * n, *scratch = vectors + n * n;
    gsl_matrix_view covariance = gsl_matrix_view_array(matrix, n, n),
                    basis = gsl_matrix_view_array(vectors, n, n);
    gsl_vector_view values = gsl_vector_view_array(eigenvalues, n);
    gsl_eigen_symmv_workspace workspace = {n, scratch, scratch + n, scratch + 2 * n,
                                           scratch + 3 * n};
    gsl_eigen_symmv(&covariance.matrix, &values.vector, &basis.matrix, &workspace);
    for (size_t k = 0; k < n; k++)
        eigenvalues[k] = fmax(eigenvalues[k], 0);
    if (root)
        square_root(n, eigenvalues, vectors, root);
    mclab_free(matrix);
    return true;
}
