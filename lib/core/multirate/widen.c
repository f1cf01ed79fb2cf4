#include "multirate/widen.h"

#include "base/object.h"

void mclab_widen_generic(mclab_sample_format format, const void *in, size_t first, size_t n,
                         bool pad, float *out)
{
    for (size_t i = 0; i < n; i++) {
        *out++ = value_at(format, in, first + i);
        if (pad)
            *out++ = 0;
    }
}

bool mclab_reader_init(sample_reader *self, mclab_sample_format format, bool real,
                       mclab_error *error)
{
    if (!mclab_check_range("format", format, 0, MCLAB_FORMAT_INT8, error))
        return false;
    *self = (sample_reader){PICK_PATH(mclab_simd_current(), mclab_widen), format, real};
    return true;
}
