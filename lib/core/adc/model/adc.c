#include "adc/model/lanes.h"
#include "base/object.h"

#include <math.h>
#include <mclab/random.h>
#include <stdio.h>

static bool check_values(const char *rail, const char *kind, const double *values, size_t lanes,
                         double limit, mclab_error *error)
{
    for (size_t lane = 0; lane < lanes; lane++) {
        if (values[lane] >= -limit && values[lane] <= limit)
            continue; /* the estimators check every result, so the name is made only for a fault */
        char name[64];
        snprintf(name, sizeof name, "the %s of %s lane %zu", kind, rail, lane);
        return mclab_check_range(name, values[lane], -limit, limit, error);
    }
    return true;
}

static bool check_rail(const char *name, const mclab_adc_rail *rail, size_t lanes,
                       mclab_error *error)
{
    return check_values(name, "gain", rail->gain, lanes, 1, error) &&
           check_values(name, "skew", rail->skew, lanes, 1, error) &&
           check_values(name, "offset", rail->offset, lanes, 1e12, error);
}

static bool check_lanes(size_t lanes, mclab_error *error)
{
    return mclab_check_range("lanes", (double)lanes, 1, MCLAB_ADC_MAX_LANES, error);
}

bool mclab_adc_check(const mclab_adc *adc, mclab_error *error)
{
    return check_lanes(adc->lanes, error) && check_rail("I", &adc->i, adc->lanes, error) &&
           check_rail("Q", &adc->q, adc->lanes, error);
}

static double signed_uniform(uint32_t word)
{
    return (word + 0.5) * 0x1p-31 - 1;
}

bool mclab_adc_draw(mclab_adc *adc, size_t lanes, double level_percent, double rms, uint64_t seed,
                    mclab_error *error)
{
    if (!check_lanes(lanes, error) ||
        !mclab_check_range("level_percent", level_percent, 0, 100, error) ||
        !mclab_check_range("rms", rms, 0, 1e12, error))
        return false;
    *adc = (mclab_adc){.lanes = lanes};
    mclab_adc_rail *rails[] = {&adc->i, &adc->q};
    for (size_t r = 0; r < 2; r++) {
        const mclab_random random = mclab_random_stream(seed, MCLAB_RANDOM_ADC, r);
        uint32_t words[MCLAB_ADC_MAX_LANES][3];
        mclab_random_words(&random, 0, 3 * lanes, (uint32_t *)words);
        for (size_t lane = 0; lane < lanes; lane++) {
            rails[r]->gain[lane] = signed_uniform(words[lane][0]);
            rails[r]->skew[lane] = signed_uniform(words[lane][1]);
            rails[r]->offset[lane] = signed_uniform(words[lane][2]) * rms;
        }
    }
    return mclab_adc_scale(adc, level_percent / 100, error);
}

bool mclab_adc_scale(mclab_adc *adc, double factor, mclab_error *error)
{
    mclab_adc_rail *rails[] = {&adc->i, &adc->q};
    for (size_t r = 0; r < 2; r++) {
        for (size_t lane = 0; lane < mclab_min(adc->lanes, MCLAB_ADC_MAX_LANES); lane++) {
            rails[r]->gain[lane] *= factor;
            rails[r]->skew[lane] *= factor;
            rails[r]->offset[lane] *= factor;
        }
    }
    return mclab_adc_check(adc, error);
}

double mclab_largest_skew(const mclab_adc *adc, size_t width)
{
    double largest = 0;
    for (size_t i = 0; i < adc->lanes * width; i++)
        largest = fmax(largest, fabs(rail_of(adc, width, i)->skew[i / width]));
    return largest;
}

double mclab_weakest_gain(const mclab_adc *adc, size_t width)
{
    double weakest = INFINITY;
    for (size_t i = 0; i < adc->lanes * width; i++)
        weakest = fmin(weakest, 1 + rail_of(adc, width, i)->gain[i / width]);
    return weakest;
}

void mclab_remove_common_faults(mclab_adc *adc, size_t width, double *gain, double *skew)
{
    const size_t n = adc->lanes * width;
    *gain = *skew = 0;
    for (size_t i = 0; i < n; i++) {
        *gain += rail_of(adc, width, i)->gain[i / width] / (double)n;
        *skew += rail_of(adc, width, i)->skew[i / width] / (double)n;
    }
    for (size_t i = 0; i < 2 * adc->lanes; i++) {
        mclab_adc_rail *rail = i % 2 ? &adc->q : &adc->i;
        rail->gain[i / 2] = fmin((1 + rail->gain[i / 2]) / (1 + *gain) - 1, 1);
        rail->skew[i / 2] -= *skew;
    }
}
