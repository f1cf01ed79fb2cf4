/* Removes a receiver's own faults from its samples. */
#include "analysis/arithmetic.h"

#include <mclab/analyzer.h>

enum { MARGIN = MCLAB_CORRECTION_MARGIN };

static mclab_cf32 slope_at(const float *taps, const mclab_cf32 *x)
{
    mclab_cf32 sum = {0, 0};
    for (ptrdiff_t k = 1; k <= MARGIN; k++)
        sum = plus(sum, scaled(minus(x[k], x[-k]), taps[k - 1]));
    return sum;
}

static float fault_of(const mclab_adc_rail *rail, size_t lane, float value, float slope)
{
    return (float)(rail->gain[lane] * value + rail->skew[lane] * slope + rail->offset[lane]);
}

void mclab_remove_receiver_faults(const mclab_receiver_faults *faults, uint64_t first,
                                  const mclab_cf32 *in, size_t n, mclab_cf32 *out)
{
    const mclab_adc *adc = &faults->lanes;
    const size_t lanes = mclab_min(adc->lanes, MCLAB_ADC_MAX_LANES);
    const bool needs_slope = lanes || power_of(faults->image_slope) > 0;
    float taps[MARGIN]; /* a differentiator, within 2% up to 0.44 of the sample rate */
    for (int k = 1; k <= MARGIN; k++)
        taps[k - 1] = (float)((k % 2 ? 1.0 : -1.0) / k * kaiser(k / (MARGIN + 1.0), 4));
    for (size_t i = 0; i < n; i++) {
        const mclab_cf32 value = minus(in[i], faults->dc),
                         slope = needs_slope ? slope_at(taps, in + i) : (mclab_cf32){0, 0};
        out[i] = minus(value, plus(times(faults->image, conjugate(value)),
                                   times(faults->image_slope, conjugate(slope))));
        if (lanes) {
            const size_t lane = (first + i) % lanes;
            out[i].re -= fault_of(&adc->i, lane, value.re, slope.re);
            out[i].im -= fault_of(&adc->q, lane, value.im, slope.im);
        }
    }
}
