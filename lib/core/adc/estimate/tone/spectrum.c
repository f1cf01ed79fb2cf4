#include "adc/estimate/tone/spectrum.h"
#include "base/numbers.h"
#include "base/object.h"

bool mclab_tone_spectrum_init(tone_spectrum *self, const tone_loops *loops, size_t length,
                              mclab_error *error)
{
    self->loops = loops;
    self->length = length;
    for (self->bins = 1; 2 * self->bins < length;)
        self->bins *= 2;
    self->turns = mclab_alloc(self->bins, sizeof *self->turns, error);
    self->scratch = mclab_alloc(self->bins, sizeof *self->scratch, error);
    self->window = mclab_alloc(length, sizeof *self->window, error);
    self->power = mclab_alloc(self->bins + 2, sizeof *self->power, error);
    if (!self->turns || !self->scratch || !self->window || !self->power ||
        !mclab_fft_init(&self->fft, self->bins, FFTW_FORWARD, error))
        return false;
    for (size_t k = 0; k < self->bins; k++)
        self->turns[k] = to_cf32(phasor(-(double)k / (double)(2 * self->bins)));
    for (size_t n = 0; n < length; n++) {
        const double x = 2 * M_PI * (double)n / (double)length;
        const double shape =
            0.35875 - 0.48829 * cos(x) + 0.14128 * cos(2 * x) - 0.01168 * cos(3 * x);
        self->window[n] = (float)(2 * shape / (0.35875 * (double)length));
    }
    return true;
}

void mclab_tone_spectrum_release(tone_spectrum *self)
{
    mclab_fft_release(&self->fft);
    mclab_free(self->turns);
    mclab_free(self->scratch);
    mclab_free(self->window);
    mclab_free(self->power);
}

double mclab_tone_spectrum_take(tone_spectrum *self, const float *record, double mean, double unit)
{
    const double squares = self->loops->taper(record, self->length, (float)mean, (float)(1 / unit),
                                              self->window, (float *)self->fft.in);
    mclab_fft_run(&self->fft);
    const mclab_cf32 first = self->fft.out[self->bins] = self->fft.out[0]; /* in the padding */
    self->loops->powers(self->fft.out, self->turns, self->bins, self->scratch, self->power);
    self->power[self->bins] = (first.re - first.im) * (first.re - first.im);
    self->power[self->bins + 1] = self->power[self->bins - 1];
    return squares / (double)self->length;
}

/* The window's main lobe is nearly a Gaussian, so in decibels a parabola through three bins gives
 * its top to 0.003 bins and 0.04 dB. Beside a stronger bin there is no top to find. */
static tone_line line_at(const tone_spectrum *self, size_t bin)
{
    const float *power = self->power + bin;
    double shift = 0, level = power[0];
    if (power[0] > power[-1] && power[0] >= power[1]) {
        /* No line is narrower than the window, which falls 3.3 dB in a bin: the floors keep a
         * chance null in noise from raising the top. */
        const double left = log(fmax(power[-1] / level, 0.15)),
                     right = log(fmax(power[1] / level, 0.15));
        shift = (left - right) / (2 * (left + right));
        level *= exp((right - left) * shift / 4);
    }
    return (tone_line){((double)bin + shift) / (double)(2 * self->bins), sqrt(level)};
}

tone_line mclab_tone_strongest(const tone_spectrum *self, double margin, double avoid)
{
    tone_line best = {0, 0};
    float worth_a_look = 0;
    for (size_t bin = 1; bin <= self->bins; bin++) {
        if (!(self->power[bin] > worth_a_look))
            continue;
        const double f = (double)bin / (double)(2 * self->bins);
        if (tone_distance(self->length, f, 0) <= margin ||
            tone_distance(self->length, f, avoid) <= margin)
            continue;
        const tone_line line = line_at(self, bin);
        if (line.amplitude > best.amplitude) {
            best = line;
            /* Between two bins a line loses at most 0.83 dB. */
            worth_a_look = (float)(0.8 * line.amplitude * line.amplitude);
        }
    }
    return best;
}
