/* These conversions are exact, so plain loops serve: the compiler vectorizes each for its path. */
#include "base/vector.h"
#include "multirate/widen.h"

INLINE void widen(mclab_sample_format format, const void *restrict in, size_t first, size_t n,
                  bool pad, float *restrict out)
{
    if (!pad) {
        for (size_t i = 0; i < n; i++)
            out[i] = value_at(format, in, first + i);
        return;
    }
    for (size_t i = 0; i < n; i++) {
        out[2 * i] = value_at(format, in, first + i);
        out[2 * i + 1] = 0;
    }
}

void ON_THIS_PATH(mclab_widen)(mclab_sample_format format, const void *in, size_t first, size_t n,
                               bool pad, float *out)
{
    if (format == MCLAB_FORMAT_INT16)
        widen(MCLAB_FORMAT_INT16, in, first, n, pad, out);
    else if (format == MCLAB_FORMAT_INT8)
        widen(MCLAB_FORMAT_INT8, in, first, n, pad, out);
    else
        widen(MCLAB_FORMAT_FLOAT, in, first, n, pad, out);
}
