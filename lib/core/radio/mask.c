#include "radio/mask.h"
#include "base/object.h"

#include <math.h>

static const double lowest_offset = 1e-10; /* of the sample rate */

/* Beyond this, a float no longer holds the phase to the -100 dB that a clean oscillator's floor
 * needs. */
static const double most_radians = 100;

bool mclab_mask_check(const mclab_phase_mask *mask, mclab_error *error)
{
    if (!mclab_check_range("the sample rate", mask->sample_rate, 1e-6, 1e13, error) ||
        !mclab_check_range("the number of points in the mask", (double)mask->n_points, 0,
                           MCLAB_MASK_MAX_POINTS, error))
        return false;
    for (size_t i = 0; i < mask->n_points; i++) {
        const mclab_mask_point *point = &mask->points[i];
        if (!mclab_check_range("an offset in the mask, in Hz,", point->offset_hz,
                               lowest_offset * mask->sample_rate, 1e13, error) ||
            !mclab_check_range("a level in the mask, in dBc/Hz,", point->dbc_per_hz, -300, 20,
                               error))
            return false;
        if (i > 0 && point->offset_hz <= point[-1].offset_hz)
            return mclab_fail(error, "the mask's offsets must rise, but %g Hz follows %g Hz",
                              point->offset_hz, point[-1].offset_hz);
    }
    const double radians = 2 * M_PI * sqrt(2 * mclab_mask_power(mask, 0, 0.5, false));
    return radians <= most_radians ||
           mclab_fail(error,
                      "the mask gives %.0f radians rms, and the limit is %g. Its last level holds "
                      "up to half the sample rate",
                      radians, most_radians);
}

double mclab_mask_density(const mclab_phase_mask *mask, double frequency)
{
    if (mask->n_points == 0)
        return 0;
    const double hertz = frequency * mask->sample_rate;
    const mclab_mask_point *above = mask->points, *last = above + mask->n_points - 1;
    while (above < last && above->offset_hz < hertz)
        above++;
    double level = above->dbc_per_hz;
    if (above > mask->points && hertz < above->offset_hz)
        level += (above[-1].dbc_per_hz - level) * log(above->offset_hz / hertz) /
                 log(above->offset_hz / above[-1].offset_hz);
    return pow(10, level / 10) * mask->sample_rate / (4 * M_PI * M_PI);
}

double mclab_mask_power(const mclab_phase_mask *mask, double low, double high, bool of_steps)
{
    /* The midpoint rule in steps of 2% is good to 0.01 dB on a slope of 100 dB a decade. */
    const double from = fmax(low, lowest_offset / 1000), span = log(high / from);
    const size_t n = (size_t)(span / 0.02) + 1;
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        const double f = from * exp(span * ((double)i + 0.5) / (double)n);
        sum += f * mclab_mask_density(mask, f) * (of_steps ? pow(2 * sin(M_PI * f), 2) : 1);
    }
    return sum * span / (double)n;
}
