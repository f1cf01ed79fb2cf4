/* Reading a radio's samples as floats. */
#ifndef MCLAB_MULTIRATE_WIDEN_H
#define MCLAB_MULTIRATE_WIDEN_H

#include "base/dispatch.h"

#include <mclab/sample_format.h>

/* Converts values first to first + n - 1 of `in`. With `pad`, a zero follows each, which makes real
 * samples complex. */
typedef void widen_fn(mclab_sample_format format, const void *in, size_t first, size_t n, bool pad,
                      float *out);
DECLARE_PATHS(widen_fn, mclab_widen);

typedef struct {
    widen_fn *widen;
    mclab_sample_format format;
    bool real;
} sample_reader;

/* Fails for an unknown format. */
bool mclab_reader_init(sample_reader *self, mclab_sample_format format, bool real,
                       mclab_error *error);

/* Samples first to first + n - 1 of `in`, as complex ones. */
static inline void read_samples(const sample_reader *self, const void *in, size_t first, size_t n,
                                mclab_cf32 *out)
{
    const size_t width = self->real ? 1 : 2;
    self->widen(self->format, in, first * width, n * width, self->real, (float *)out);
}

static inline float value_at(mclab_sample_format format, const void *in, size_t i)
{
    if (format == MCLAB_FORMAT_INT16)
        return (float)((const int16_t *)in)[i] * 0x1p-15F;
    if (format == MCLAB_FORMAT_INT8)
        return (float)((const int8_t *)in)[i] * 0x1p-7F;
    return ((const float *)in)[i];
}

#endif
