#include "chain/frame.h"
#include "base/mix.h"
#include "base/numbers.h"

#include <string.h>

void mclab_frame_apply_gain(link_frame *frame, size_t symbol, const mclab_cf32 *by_carrier)
{
    const size_t n = frame->carriers.n_active;
    mclab_cf32 *gains = frame->gains + symbol * n;
    if (frame->has_gains)
        PICK_PATH(frame->path, mclab_mix)(by_carrier, SIZE_MAX, 0, gains, n, gains);
    else
        memcpy(gains, by_carrier, n * sizeof *gains);
}

static void scale_gain(link_frame *frame, size_t symbol, mclab_cf32 gain)
{
    const size_t n = frame->carriers.n_active;
    mclab_cf32 *gains = frame->gains + symbol * n, table[1 + MIX_OVERLAP];
    for (size_t i = 0; i < 1 + MIX_OVERLAP; i++)
        table[i] = gain;
    if (frame->has_gains)
        PICK_PATH(frame->path, mclab_mix)(table, 0, 0, gains, n, gains);
    else
        for (size_t i = 0; i < n; i++)
            gains[i] = gain;
}

void mclab_frame_apply_gains(link_frame *frame, const mclab_cf32 *by_carrier)
{
    for (size_t s = 0; s < frame->n_symbols; s++)
        mclab_frame_apply_gain(frame, s, by_carrier);
    frame->has_gains = true;
}

void mclab_frame_scale_gains(link_frame *frame, mclab_cf32 gain)
{
    for (size_t s = 0; s < frame->n_symbols; s++)
        scale_gain(frame, s, gain);
    frame->has_gains = true;
}

void mclab_frame_window_means(const link_frame *frame, const mclab_cf32 *values, mclab_cf32 *means)
{
    for (size_t s = 0; s < frame->n_symbols; s++) {
        double complex sum = 0;
        for (size_t n = frame->prefix; n < frame->symbol_length; n++)
            sum += from_cf32(values[s * frame->symbol_length + n]);
        means[s] = to_cf32(sum / (double)frame->fft_size);
    }
}

void mclab_frame_turn(link_frame *frame, const mclab_cf32 *phasors, const mclab_cf32 *means)
{
    mix_fn *mix = PICK_PATH(frame->path, mclab_mix);
    mix(phasors, SIZE_MAX, 0, frame->samples, frame->n_samples, frame->samples);
    for (size_t s = 0; s < frame->n_symbols; s++)
        scale_gain(frame, s, means[s]);
    frame->has_gains = true;
}
