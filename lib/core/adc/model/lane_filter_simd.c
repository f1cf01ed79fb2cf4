#include "adc/model/lane_filter.h"
#include "base/vector.h"

enum { WAYS = 4 }; /* sums side by side, to cover the latency of a multiply-add */

INLINE vf quantize(const lane_filter *self, vf v)
{
    const float rounder = 0x1.8p23F; /* adding it pushes the fraction out of a float */
    const vf code =
        vec_clamp(v * (1 / self->step), vec_splat(-self->top_code - 1), vec_splat(self->top_code));
    return self->step * ((code + rounder) - rounder);
}

void ON_THIS_PATH(mclab_lane_filter)(const lane_filter *self, size_t phase, const float *in,
                                     size_t n, float *out)
{
    const size_t width = self->width, period = self->period, advance = VF % period;
    const float *oldest = in - self->reach * width;
    for (size_t i = 0; i < n; i += WAYS * VF) {
        size_t column[WAYS];
        vf sum[WAYS];
        UNROLLED
        for (size_t way = 0; way < WAYS; way++) {
            column[way] = phase;
            sum[way] = vec_load(self->offset + phase);
            phase += advance;
            phase -= phase >= period ? period : 0;
        }
        for (size_t k = 0; k <= 2 * self->reach; k++) {
            UNROLLED
            for (size_t way = 0; way < WAYS; way++)
                sum[way] += vec_load(self->taps[k] + column[way]) *
                            vec_load(oldest + i + way * VF + k * width);
        }
        UNROLLED
        for (size_t way = 0; way < WAYS; way++) {
            const size_t at = i + way * VF;
            if (at < n)
                vec_store_up_to(out + at, self->step > 0 ? quantize(self, sum[way]) : sum[way],
                                n - at);
        }
    }
}
