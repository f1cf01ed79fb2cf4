#include "chain/window.h"
#include "base/numbers.h"
#include "base/object.h"

void mclab_frame_move_windows(link_frame *frame, ptrdiff_t late)
{
    const size_t n = mclab_min((size_t)(late < 0 ? -late : late), frame->n_samples);
    const size_t kept = frame->n_samples - n;
    mclab_cf32 *samples = frame->samples;
    memmove(late < 0 ? samples + n : samples, late < 0 ? samples : samples + n,
            kept * sizeof *samples);
    memset(late < 0 ? samples : samples + kept, 0, n * sizeof *samples);
}

void mclab_frame_by_carrier(const link_frame *frame, carrier_gain_fn *gain, const void *context,
                            mclab_cf32 *active)
{
    for (size_t r = 0; r < frame->carriers.n_runs; r++) {
        const carrier_run *run = &frame->carriers.runs[r];
        for (size_t i = 0; i < run->length; i++)
            *active++ =
                to_cf32(gain(context, mclab_signed_bin(run->first_bin + i, frame->fft_size)));
    }
}

double complex mclab_turn_of_delay(const void *context, double carrier)
{
    return phasor(carrier * *(const double *)context);
}

bool mclab_oversampler_init(oversampler *self, const link_frame *frame, size_t factor,
                            mclab_error *error)
{
    self->size = frame->fft_size;
    self->prefix = frame->prefix;
    self->factor = factor;
    return mclab_fft_init(&self->forward, self->size, FFTW_FORWARD, error) &&
           mclab_fft_init(&self->up, self->size * factor, FFTW_BACKWARD, error) &&
           mclab_fft_init(&self->down, self->size * factor, FFTW_FORWARD, error) &&
           mclab_fft_init(&self->back, self->size, FFTW_BACKWARD, error);
}

void mclab_oversampler_release(oversampler *self)
{
    mclab_fft_release(&self->forward);
    mclab_fft_release(&self->up);
    mclab_fft_release(&self->down);
    mclab_fft_release(&self->back);
}

/* Copies the link's bins between spectra of two sizes, and undoes the first transform's gain. */
static void copy_band(size_t band, const mclab_cf32 *from, size_t n_from, mclab_cf32 *to,
                      size_t n_to)
{
    const float scale = 1 / (float)n_from;
    for (size_t i = 0; i < (band + 1) / 2; i++)
        to[i] = (mclab_cf32){scale * from[i].re, scale * from[i].im};
    for (size_t i = 1; i <= band / 2; i++)
        to[n_to - i] = (mclab_cf32){scale * from[n_from - i].re, scale * from[n_from - i].im};
}

void mclab_oversampler_up(oversampler *self, const mclab_cf32 *symbol)
{
    memcpy(self->forward.in, symbol + self->prefix, self->size * sizeof *symbol);
    mclab_fft_run(&self->forward);
    copy_band(self->size, self->forward.out, self->size, self->up.in, self->size * self->factor);
    mclab_fft_run(&self->up);
}

void mclab_oversampler_down(oversampler *self, mclab_cf32 *symbol)
{
    mclab_fft_run(&self->down);
    copy_band(self->size, self->down.out, self->size * self->factor, self->back.in, self->size);
    mclab_fft_run(&self->back);
    memcpy(symbol, self->back.out + self->size - self->prefix, self->prefix * sizeof *symbol);
    memcpy(symbol + self->prefix, self->back.out, self->size * sizeof *symbol);
}
