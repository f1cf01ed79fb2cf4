#include "adc/model/lane_stream.h"
#include "base/object.h"

#include <string.h>

void mclab_lane_stream_init(lane_stream *self, bool real)
{
    self->run = PICK_PATH(mclab_simd_current(), mclab_lane_filter);
    self->filter.width = real ? 1 : 2;
}

void mclab_lane_stream_seek(lane_stream *self, uint64_t position)
{
    memset(self->buffer, 0, LANE_STREAM_HISTORY * self->filter.width * sizeof(float));
    self->position = position;
}

void mclab_lane_stream_process(lane_stream *self, const float *in, size_t n, float *out)
{
    const size_t width = self->filter.width, kept = LANE_STREAM_HISTORY * width;
    float *chunk = self->buffer + kept;
    for (size_t done = 0; done < n; done += LANE_STREAM_CHUNK) {
        const size_t run = mclab_min(LANE_STREAM_CHUNK, n - done), floats = run * width;
        memcpy(chunk, in + done * width, floats * sizeof *in);
        self->run(&self->filter, self->position * width % self->filter.period,
                  chunk - self->delay * width, floats, out + done * width);
        memmove(self->buffer, self->buffer + floats, kept * sizeof *in);
        self->position += run;
    }
}
