#include "channel/profile.h"
#include "base/numbers.h"
#include "base/object.h"

bool mclab_profile_check(const mclab_profile *profile, mclab_error *error)
{
    bool ok = mclab_check_range("the number of paths", (double)profile->n_paths, 1,
                                MCLAB_FADING_MAX_PATHS, error);
    for (size_t p = 0; ok && p < profile->n_paths; p++) {
        const mclab_path *path = &profile->paths[p];
        ok = mclab_check_range("a path's delay in samples", path->delay, 0, MCLAB_FADING_MAX_DELAY,
                               error) &&
             mclab_check_range("a path's power", path->power, 0, 1e30, error) &&
             mclab_check_range("a path's spectrum", path->spectrum, 0, MCLAB_SPECTRUM_GAUS2,
                               error) &&
             mclab_check_range("a line of sight's power", path->los_power, 0, 1e30, error) &&
             mclab_check_range("a line of sight's Doppler", path->los_doppler, -1, 1, error);
    }
    return ok && (mclab_profile_power(profile) > 0 || mclab_fail(error, "the paths have no power"));
}

double mclab_profile_power(const mclab_profile *profile)
{
    double total = 0;
    for (size_t p = 0; p < profile->n_paths; p++)
        total += profile->paths[p].power + profile->paths[p].los_power;
    return total;
}

/* The Kaiser window's beta of 4 gives a ripple near -45 dB, and with 16 taps a transition that
 * leaves the response flat to about 0.42 of the sample rate, where OFDM's carriers end. */
void mclab_path_shape(const mclab_profile *profile, size_t path, path_shape *shape)
{
    const double delay = profile->paths[path].delay;
    if (!profile->interpolate || delay == floor(delay)) {
        *shape = (path_shape){nearest_tap(&profile->paths[path]) +
                                  (profile->interpolate ? INTERPOLATION_DELAY : 0),
                              1,
                              {1}};
        return;
    }
    double weights[INTERPOLATION_TAPS], energy = 0;
    *shape = (path_shape){(size_t)delay, INTERPOLATION_TAPS, {0}};
    for (size_t k = 0; k < INTERPOLATION_TAPS; k++) {
        const double t = (double)(shape->first + k) - INTERPOLATION_DELAY - delay;
        weights[k] = sinc(t) * kaiser(2 * t / INTERPOLATION_TAPS, 4);
        energy += weights[k] * weights[k];
    }
    for (size_t k = 0; k < INTERPOLATION_TAPS; k++)
        shape->weights[k] = (float)(weights[k] / sqrt(energy));
}

size_t mclab_profile_memory(const mclab_profile *profile)
{
    size_t memory = 0;
    if (!mclab_profile_check(profile, NULL))
        return 0;
    for (size_t p = 0; p < profile->n_paths; p++) {
        path_shape shape;
        mclab_path_shape(profile, p, &shape);
        memory = mclab_max(memory, shape.first + shape.n - 1);
    }
    return memory;
}

double mclab_tap_power(const mclab_profile *profile, size_t path)
{
    double power = 0;
    for (size_t p = 0; p < profile->n_paths; p++) {
        if (nearest_tap(&profile->paths[p]) != nearest_tap(&profile->paths[path]))
            continue;
        if (p < path)
            return 0;
        power += profile->paths[p].power;
    }
    return power;
}
