#include "channel/slopes.h"
#include "base/cholesky.h"
#include "channel/jakes.h"

#include <math.h>

/* A slow path's covariance is singular. This much on the diagonal lets it be factored, and is
 * interference 110 dB down. */
static const double jitter = 1e-11;

static double ramp_deviation(double size)
{
    return size > 1 ? sqrt((size * size - 1) / 12) : 1;
}

double mclab_ramp(size_t fft_size, size_t i)
{
    return ((double)i - (double)(fft_size - 1) / 2) / ramp_deviation((double)fft_size);
}

typedef struct {
    double means, slopes, slope_and_mean; /* the last pairs the later slope with the earlier mean */
} covariance;

/* Between two windows. The double sum over their samples is taken by the difference d of the
 * places, for which the sums of the ramps have closed forms. */
static covariance between(const mclab_superblock *block, size_t symbols)
{
    const double size = (double)block->fft_size, deviation = ramp_deviation(size),
                 lag = (double)(symbols * (block->fft_size + block->prefix));
    covariance sum = {1, 0, 0};
    for (size_t i = 1; i < 2 * block->fft_size; i++) {
        const double d = (double)i - size, pairs = size - fabs(d),
                     weighted = mclab_decorrelation(block, lag + d) * pairs / (size * size);
        sum.means += weighted;
        sum.slope_and_mean += weighted * d / (2 * deviation);
        sum.slopes += weighted * ((pairs * pairs - 1) / 12 - d * d / 4) / (deviation * deviation);
    }
    return sum;
}

bool mclab_slope_root(const mclab_superblock *block, double *root, double *slope_power,
                      mclab_error *error)
{
    const size_t n = block->n_symbols, width = 2 * n;
    for (size_t lag = 0; lag < n; lag++) {
        const covariance found = between(block, lag);
        for (size_t later = lag, earlier = 0; later < n; later++, earlier++) {
            root[later * width + earlier] = found.means;
            root[(n + later) * width + n + earlier] = found.slopes;
            root[(n + later) * width + earlier] = found.slope_and_mean;
            root[(n + earlier) * width + later] = -found.slope_and_mean;
        }
    }
    *slope_power = root[n * width + n];
    for (size_t i = 0; i < width; i++)
        root[i * width + i] += jitter;
    if (!cholesky_factor(root, width))
        return mclab_fail(error, "the covariance of the paths' slopes cannot be factored");
    for (size_t row = 0; row < width; row++)
        for (size_t column = row + 1; column < width; column++)
            root[row * width + column] = 0;
    return true;
}
