#include "adc/estimate/tone/faults.h"
#include "base/numbers.h"
#include "base/object.h"

#include <string.h>

/* A gain or skew this uncertain would add more error than it removes. */
static const double largest_standard_error = 0.02;

/* Of each lane's mean, amplitude or phase, less the mean over the lanes, in units of `unit`.
 * `direction`, of length 1, gives the derivatives by a lane's three unknowns. Infinite if the tone
 * hides that from the fit. */
static void standard_errors(const tone_fit *fit, const double direction[3], double unit,
                            double *errors)
{
    const double unhindered = 2 * (double)fit->sums.lanes / (double)fit->sums.length;
    mclab_tone_fit_spreads(fit, direction, errors);
    /* A variance 30 dB above that of a well-placed tone rests on the ridge more than on the data.
     */
    for (size_t lane = 0; lane < fit->sums.lanes; lane++)
        errors[lane] =
            errors[lane] < 1e3 * unhindered ? sqrt(errors[lane] * fit->variance) / unit : INFINITY;
}

static void drop_if_uncertain(size_t lanes, double limit, double *values, double *errors)
{
    bool usable = true;
    for (size_t lane = 0; lane < lanes; lane++)
        usable = usable && errors[lane] < limit && isfinite(values[lane]);
    for (size_t lane = 0; lane < lanes && !usable; lane++) {
        values[lane] = 0;
        errors[lane] = INFINITY;
    }
}

/* Two lanes whose skews differ by a whole sample would take the same sample, or each other's. A
 * tenth is allowed for their true skews. */
static bool check_skews(size_t lanes, const double *skews, const double *errors,
                        mclab_error *reason)
{
    size_t early = 0, late = 0;
    for (size_t lane = 1; lane < lanes; lane++) {
        early = skews[lane] < skews[early] ? lane : early;
        late = skews[lane] > skews[late] ? lane : late;
    }
    const double apart = skews[late] - skews[early];
    if (apart > 0.9 && fmax(errors[early], errors[late]) < largest_standard_error)
        return mclab_fail(reason,
                          "the skews of lanes %zu and %zu differ by %.2f samples; the lanes are "
                          "out of order, or the zone is wrong",
                          early, late, apart);
    return true;
}

bool mclab_tone_faults(const tone_fit *fit, unsigned zone, mclab_tone_estimate *estimate,
                       mclab_error *reason)
{
    const size_t lanes = fit->sums.lanes;
    /* In an even zone the alias runs backwards. */
    const double omega = zone % 2 ? fit->omega + M_PI * (zone - 1) : fit->omega - M_PI * zone;
    double complex common = 0;
    double amplitude = 0, level = 0, phase = 0;
    for (size_t lane = 0; lane < lanes; lane++) {
        common += lane_phasor(fit, lane);
        amplitude += cabs(lane_phasor(fit, lane)) / (double)lanes;
        level += fit->unknowns[3 * lane] / (double)lanes;
    }
    common /= cabs(common);
    for (size_t lane = 0; lane < lanes; lane++)
        phase += carg(lane_phasor(fit, lane) / common) / (double)lanes;

    memset(estimate, 0, sizeof *estimate);
    estimate->lanes = lanes;
    mclab_adc_rail *value = &estimate->value, *error = &estimate->standard_error;
    const double along[] = {0, creal(common), -cimag(common)},
                 across[] = {0, cimag(common), creal(common)};
    standard_errors(fit, along, amplitude, error->gain);
    standard_errors(fit, across, amplitude * fabs(omega), error->skew);
    standard_errors(fit, (double[]){1, 0, 0}, 1, error->offset);
    for (size_t lane = 0; lane < lanes; lane++) {
        value->gain[lane] = cabs(lane_phasor(fit, lane)) / amplitude - 1;
        value->skew[lane] = (carg(lane_phasor(fit, lane) / common) - phase) / omega;
        if (value->gain[lane] > 1)
            error->skew[lane] = error->gain[lane] = INFINITY;
    }
    if (!check_skews(lanes, value->skew, error->skew, reason))
        return false;
    drop_if_uncertain(lanes, largest_standard_error, value->gain, error->gain);
    drop_if_uncertain(lanes, largest_standard_error, value->skew, error->skew);
    /* The gain acts on the signal's DC too, so its error reaches the offset. */
    for (size_t lane = 0; lane < lanes; lane++) {
        value->offset[lane] = fit->unknowns[3 * lane] - (1 + value->gain[lane]) * level;
        if (isfinite(error->gain[lane]))
            error->offset[lane] = hypot(error->offset[lane], level * error->gain[lane]);
    }
    drop_if_uncertain(lanes, INFINITY, value->offset, error->offset);
    return true;
}

static double mean_square(const double *values, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += values[i] * values[i];
    return sum / (double)n;
}

/* All lanes share one weight, which keeps their mean at zero. */
static void merge(size_t lanes, double *values, double *errors, const double *more,
                  const double *more_errors)
{
    const double old = mean_square(errors, lanes), new = mean_square(more_errors, lanes);
    if (isinf(new))
        return;
    const double share = isinf(old) ? 1 : old + new > 0 ? old / (old + new) : 0.5;
    for (size_t lane = 0; lane < lanes; lane++) {
        values[lane] += share * (more[lane] - values[lane]);
        errors[lane] = hypot(share < 1 ? (1 - share) * errors[lane] : 0, share * more_errors[lane]);
    }
}

void mclab_tone_estimate_add(mclab_tone_estimate *total, const mclab_tone_estimate *more)
{
    if (total->lanes != more->lanes) {
        *total = *more;
        return;
    }
    mclab_adc_rail *value = &total->value, *error = &total->standard_error;
    merge(total->lanes, value->gain, error->gain, more->value.gain, more->standard_error.gain);
    merge(total->lanes, value->skew, error->skew, more->value.skew, more->standard_error.skew);
    merge(total->lanes, value->offset, error->offset, more->value.offset,
          more->standard_error.offset);
}
