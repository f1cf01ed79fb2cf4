#include "base/numbers.h"
#include "base/object.h"

#include <gsl/gsl_linalg.h>
#include <mclab/halfband_design.h>
#include <string.h>

enum {
    MAX_PAIRS = (MCLAB_HALFBAND_MAX_TAPS + 1) / 4,
    GRID_PER_RIPPLE = 32, /* misses a peak by at most 1 - cos(pi / 64), or 0.12% */
    MAX_EXCHANGES = 30,   /* only a guard: the exchange converges quadratically */
};

/* Far below what single precision can hold, and above where the exchange loses its way. */
static const double smallest_ripple = 1e-9;

typedef struct {
    size_t n_pairs;
    double edge;             /* of the passband, in radians per sample */
    double pairs[MAX_PAIRS]; /* pairs[i] stands at distance 2i + 1 from the centre, which is 1/2 */
} halfband;

/* The response less 1. By symmetry it is also minus the response at pi - omega. */
static double passband_error(const halfband *filter, double omega)
{
    const double step = 2 * cos(2 * omega);
    double cosine = cos(omega), previous = cosine, sum = 0;
    for (size_t i = 0; i < filter->n_pairs; i++) {
        sum += 2 * filter->pairs[i] * cosine;
        const double next = step * cosine - previous;
        previous = cosine;
        cosine = next;
    }
    return sum - 0.5;
}

/* Point i of n + 1 in the passband, crowded towards the edge as the ripples are. */
static double grid_point(const halfband *filter, size_t i, size_t n)
{
    return asin(sin(filter->edge) * sin(M_PI_2 * (double)i / (double)n));
}

/* Returns the largest error, and lists where each run of one sign peaks. */
static double find_peaks(const halfband *filter, double peaks[MAX_PAIRS + 1])
{
    const size_t n = GRID_PER_RIPPLE * filter->n_pairs;
    double largest = 0, peak = 0;
    for (size_t i = 0, run = 0; i <= n; i++) {
        const double omega = grid_point(filter, i, n), error = passband_error(filter, omega);
        if (error * peak < 0 && run < filter->n_pairs) {
            run++;
            peak = 0;
        }
        if (fabs(error) >= fabs(peak)) {
            peak = error;
            peaks[run] = omega;
        }
        largest = fmax(largest, fabs(error));
    }
    return largest;
}

/* Remez's exchange on the passband alone. `system` has room for MAX_PAIRS + 1 squared. */
static double design_equiripple(halfband *filter, double *system)
{
    const size_t n = filter->n_pairs + 1;
    double peaks[MAX_PAIRS + 1], solution[MAX_PAIRS + 1], ripple = INFINITY;
    size_t order[MAX_PAIRS + 1];
    gsl_matrix_view a = gsl_matrix_view_array(system, n, n);
    gsl_vector_view x = gsl_vector_view_array(solution, n);
    gsl_permutation permutation = {n, order};

    for (size_t row = 0; row < n; row++)
        peaks[row] = grid_point(filter, row, n - 1);
    for (int exchange = 0; exchange < MAX_EXCHANGES; exchange++) {
        for (size_t row = 0; row < n; row++) {
            for (size_t i = 0; i + 1 < n; i++)
                system[row * n + i] = 2 * cos((double)(2 * i + 1) * peaks[row]);
            system[row * n + n - 1] = row % 2 ? 1 : -1;
            solution[row] = 0.5;
        }
        int sign;
        gsl_linalg_LU_decomp(&a.matrix, &permutation, &sign);
        if (gsl_linalg_LU_svx(&a.matrix, &permutation, &x.vector) != GSL_SUCCESS)
            break;
        memcpy(filter->pairs, solution, filter->n_pairs * sizeof *solution);
        ripple = find_peaks(filter, peaks);
        /* The levelled error bounds the best from below, so this is within 0.001 dB of it. */
        if (ripple < fmax(1.0001 * fabs(solution[n - 1]), smallest_ripple))
            break;
    }
    return ripple;
}

/* Burrus's spline design. At Salhany's transition of 1/4 the order is 0.155 times the length. */
static double design_spline(halfband *filter)
{
    const double transition = 0.5 - filter->edge / M_PI;
    const double order = 0.62 * transition * (double)(4 * filter->n_pairs - 1);
    for (size_t i = 0; i < filter->n_pairs; i++) {
        const double n = (double)(2 * i + 1);
        filter->pairs[i] = sinc(n / 2) / 2 * pow(fabs(sinc(transition * n / order)), order);
    }
    double peaks[MAX_PAIRS + 1];
    return find_peaks(filter, peaks);
}

/* Lengthens the filter until it has max_pairs or the ripple is small enough; returns the ripple. */
static double lengthen(halfband *filter, mclab_halfband_method method, size_t max_pairs,
                       double wanted_ripple, double *system)
{
    double ripple = INFINITY;
    while (filter->n_pairs < max_pairs && !(ripple <= wanted_ripple)) {
        filter->n_pairs++;
        ripple = method == MCLAB_HALFBAND_SPLINE ? design_spline(filter)
                                                 : design_equiripple(filter, system);
    }
    return ripple;
}

static bool check_length(size_t n_taps, mclab_error *error)
{
    return (n_taps % 4 == 3 && n_taps <= MCLAB_HALFBAND_MAX_TAPS) ||
           mclab_fail(error, "a halfband filter has 3, 7, 11, ... %d taps, not %zu",
                      MCLAB_HALFBAND_MAX_TAPS, n_taps);
}

static size_t design_taps(const mclab_halfband_spec *spec, double passband, float *taps,
                          mclab_error *error)
{
    const bool by_length = spec->n_taps > 0;
    if (!(by_length ? check_length(spec->n_taps, error)
                    : mclab_check_range("attenuation_db", spec->attenuation_db, 10, 120, error)))
        return 0;
    double *system = mclab_alloc(MAX_PAIRS + 1, (MAX_PAIRS + 1) * sizeof *system, error);
    if (!system)
        return 0;
    mclab_quiet_gsl();
    halfband filter = {.edge = M_PI_2 * passband};
    const size_t max_pairs = by_length ? (spec->n_taps + 1) / 4 : MAX_PAIRS;
    /* The margins are for peaks between the grid's points, and for rounding the taps to floats. */
    const double wanted =
        by_length ? smallest_ripple : 0.998 * pow(10, -spec->attenuation_db / 20) - 6e-8;
    const double ripple = lengthen(&filter, spec->method, max_pairs, wanted, system);
    mclab_free(system);
    if (!by_length && !(ripple <= wanted))
        return mclab_fail(error, "attenuation_db %g over a passband of %g needs more than %d taps",
                          spec->attenuation_db, passband, MCLAB_HALFBAND_MAX_TAPS);

    const size_t n_taps = by_length ? spec->n_taps : 4 * filter.n_pairs - 1, center = n_taps / 2;
    memset(taps, 0, n_taps * sizeof *taps);
    taps[center] = 0.5F;
    for (size_t i = 0; i < filter.n_pairs; i++)
        taps[center - 2 * i - 1] = taps[center + 2 * i + 1] = (float)filter.pairs[i];
    return n_taps;
}

static size_t copy_taps(const float *given, size_t n_taps, float *taps, mclab_error *error)
{
    const size_t center = n_taps / 2, trim = n_taps % 4 == 1 && n_taps > 1;
    if (!check_length(n_taps - 2 * trim, error) ||
        !mclab_check_finite("taps", given, n_taps, error))
        return 0;
    if (given[center] == 0)
        return mclab_fail(error, "taps are not a halfband filter: the centre tap is zero");
    /* General filter designers leave the zeros slightly off. */
    const float tolerance = 1e-3F * fabsf(given[center]);
    for (size_t i = 0; i < center; i++) {
        if (fabsf(given[i] - given[n_taps - 1 - i]) > tolerance)
            return mclab_fail(error, "taps are not symmetric: taps %zu and %zu differ", i,
                              n_taps - 1 - i);
        if ((center - i) % 2 == 0 && fabsf(given[i]) > tolerance)
            return mclab_fail(error, "taps are not a halfband filter: tap %zu is %g, not zero", i,
                              given[i]);
    }
    taps[center - trim] = given[center];
    for (size_t i = trim; i < center; i++)
        taps[i - trim] = taps[n_taps - 1 - i - trim] = (center - i) % 2 ? given[i] : 0;
    return n_taps - 2 * trim;
}

static void round_taps(float *taps, size_t n_taps, unsigned bits)
{
    double energy = 0;
    for (size_t i = 0; i < n_taps; i++)
        energy += (double)taps[i] * taps[i];
    const double step = ldexp(sqrt(energy), -(int)bits);
    for (size_t i = 0; i < n_taps; i++)
        taps[i] = (float)(step * round(taps[i] / step));
}

size_t mclab_halfband_design(const mclab_halfband_spec *spec, double passband,
                             float taps[MCLAB_HALFBAND_MAX_TAPS], mclab_error *error)
{
    if (!(passband > 0 && passband < 1))
        return mclab_fail(error, "passband must be between 0 and 1, not %g", passband);
    if (!mclab_check_range("method", spec->method, 0, MCLAB_HALFBAND_SPLINE, error) ||
        (spec->bits && !mclab_check_range("bits", spec->bits, 2, 24, error)))
        return 0;
    const size_t n_taps = spec->taps ? copy_taps(spec->taps, spec->n_taps, taps, error)
                                     : design_taps(spec, passband, taps, error);
    if (spec->bits)
        round_taps(taps, n_taps, spec->bits);
    return n_taps;
}
