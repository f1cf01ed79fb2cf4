/* A lane filter with the history and the position of its stream. */
#ifndef MCLAB_ADC_MODEL_LANE_STREAM_H
#define MCLAB_ADC_MODEL_LANE_STREAM_H

#include "adc/model/lane_filter.h"

enum {
    LANE_STREAM_CHUNK = 1024, /* samples; 8 KiB, which stay in the first cache beside the taps */
    /* The longest delay, and the filter's reach behind it. */
    LANE_STREAM_HISTORY = MCLAB_ADC_MAX_LANES + LANE_FILTER_MAX_REACH,
};

typedef struct {
    lane_filter filter;
    lane_filter_fn *run;
    size_t delay; /* at least the filter's reach */
    uint64_t position;
    float buffer[2 * (LANE_STREAM_HISTORY + LANE_STREAM_CHUNK) + 64];
} lane_stream;

void mclab_lane_stream_init(lane_stream *self, bool real);

/* Forgets the history. */
void mclab_lane_stream_seek(lane_stream *self, uint64_t position);

/* Output n is made with the taps of lane n. in may equal out. */
void mclab_lane_stream_process(lane_stream *self, const float *in, size_t n, float *out);

#endif
