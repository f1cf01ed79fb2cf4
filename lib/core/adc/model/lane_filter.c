#include "adc/model/lane_filter.h"

#include <math.h>

void mclab_lane_filter_repeat(lane_filter *self)
{
    for (size_t i = self->period; i < LANE_FILTER_ROW; i++) {
        for (size_t k = 0; k <= 2 * self->reach; k++)
            self->taps[k][i] = self->taps[k][i - self->period];
        self->offset[i] = self->offset[i - self->period];
    }
}

void mclab_lane_filter_generic(const lane_filter *self, size_t phase, const float *in, size_t n,
                               float *out)
{
    const float *oldest = in - self->reach * self->width;
    for (size_t i = 0; i < n; i++) {
        const size_t column = (phase + i) % self->period;
        float sum = self->offset[column];
        for (size_t k = 0; k <= 2 * self->reach; k++)
            sum += self->taps[k][column] * oldest[i + k * self->width];
        if (self->step > 0) {
            const float code = rintf(sum * (1 / self->step));
            sum = self->step * fminf(fmaxf(code, -self->top_code - 1), self->top_code);
        }
        out[i] = sum;
    }
}
