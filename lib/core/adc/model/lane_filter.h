/* A real filter whose taps change from lane to lane, then an offset and a quantizer.
 * It sees the stream as floats, so the I and Q rails are simply twice as many lanes. */
#ifndef MCLAB_ADC_MODEL_LANE_FILTER_H
#define MCLAB_ADC_MODEL_LANE_FILTER_H

#include "adc/model/lanes.h"
#include "base/dispatch.h"

enum {
    LANE_FILTER_MAX_REACH = 32, /* samples on each side of the centre */
    /* One period, and the start of the next so that a vector can begin anywhere in it. */
    LANE_FILTER_ROW = 2 * MCLAB_ADC_MAX_LANES + 16
};

typedef struct {
    size_t width;  /* floats per sample: 1 or 2 */
    size_t period; /* floats: lanes times width */
    size_t reach;
    float taps[2 * LANE_FILTER_MAX_REACH + 1]
              [LANE_FILTER_ROW]; /* row k weighs sample n + k - reach */
    float offset[LANE_FILTER_ROW];
    float step, top_code; /* no quantizer if step is 0 */
} lane_filter;

/* Filters n floats, of which the first is number `phase` of the period. `in` is padded memory, with
 * `reach` samples before and after. */
typedef void lane_filter_fn(const lane_filter *self, size_t phase, const float *in, size_t n,
                            float *out);
DECLARE_PATHS(lane_filter_fn, mclab_lane_filter);

/* Completes each row, once its first period is filled. */
void mclab_lane_filter_repeat(lane_filter *self);

#endif
