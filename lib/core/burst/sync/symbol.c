#include "burst/sync/symbol.h"

#include "base/numbers.h"

void mclab_symbol_shift_generic(const mclab_cf32 *in, mclab_cf32 dc, const mclab_cf32 *ramp,
                                size_t n, mclab_cf32 *out)
{
    for (size_t i = 0; i < n; i++)
        out[i] = times((mclab_cf32){in[i].re - dc.re, in[i].im - dc.im}, ramp[i]);
}

void mclab_symbol_turn_generic(const mclab_cf32 *in, const mclab_cf32 *factors, float gain,
                               const int *numbers, uint32_t first, uint32_t step, size_t n,
                               mclab_cf32 *out)
{
    for (size_t k = 0; k < n; k++)
        out[k] = times(times(in[k], factors[k]),
                       to_cf32(gain * phasor((first + (uint32_t)numbers[k] * step) * 0x1p-32)));
}

void mclab_symbol_compare_generic(const mclab_cf32 *in, const mclab_cf32 *factor,
                                  const mclab_qam *qam, const float *weights, const int *numbers,
                                  size_t n, decision_sums *sums)
{
    *sums = (decision_sums){0, 0, 0, 0, 0};
    for (size_t k = 0; k < n; k++) {
        const mclab_cf32 z = times(in[k], *factor);
        uint16_t label;
        mclab_cf32 nearest;
        mclab_qam_slice(qam, &z, 1, &label);
        mclab_qam_map(qam, &label, 1, &nearest);
        add_decision(sums, z, nearest, weights[k], numbers[k]);
    }
}

void mclab_symbol_scale_generic(const mclab_cf32 *in, const mclab_cf32 *factor, size_t n,
                                mclab_cf32 *out)
{
    for (size_t k = 0; k < n; k++)
        out[k] = times(in[k], *factor);
}
