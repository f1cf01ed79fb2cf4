#include "adc/model/symbol_inverse.h"
#include "adc/model/lanes.h"
#include "base/object.h"

#include <string.h>

/* With all skews at 1/4 a round leaves 2 sin(pi/8) = 0.77 of the error at the band's edge,
 * so 100 rounds reach the -120 dB at which the iteration stops: a float's precision. */
enum { MAX_ITERATIONS = 100 };

/* It divides by each lane's gain, so a lane 20 dB down is left to the pseudo-inverse. */
bool mclab_symbol_inverse_suits(const mclab_adc *adc)
{
    return mclab_largest_skew(adc, 2) <= LARGEST_INVERTIBLE_SKEW &&
           mclab_weakest_gain(adc, 2) >= 0.1;
}

bool mclab_symbol_inverse_init(symbol_inverse *self, size_t fft_size, mclab_error *error)
{
    self->target = mclab_alloc(fft_size, sizeof *self->target, error);
    self->trial = mclab_alloc(fft_size, sizeof *self->trial, error);
    return self->target && self->trial &&
           mclab_symbol_skew_init(&self->skew, fft_size, 0, 2, error);
}

void mclab_symbol_inverse_release(symbol_inverse *self)
{
    mclab_symbol_skew_release(&self->skew);
    mclab_free(self->target);
    mclab_free(self->trial);
}

void mclab_symbol_inverse_set(symbol_inverse *self, const mclab_adc *adc)
{
    self->adc = *adc;
    mclab_symbol_skew_set(&self->skew, adc);
}

void mclab_symbol_inverse_apply(symbol_inverse *self, size_t first_lane, const mclab_cf32 *in,
                                mclab_cf32 *out)
{
    const mclab_adc *adc = &self->adc;
    const size_t size = self->skew.size;
    float *guess = (float *)out, *trial = (float *)self->trial, *target = (float *)self->target;
    double power = 0;
    for (size_t n = 0, lane = first_lane; n < size;
         n++, lane = lane + 1 < adc->lanes ? lane + 1 : 0) {
        const double re = (in[n].re - adc->i.offset[lane]) / (1 + adc->i.gain[lane]);
        const double im = (in[n].im - adc->q.offset[lane]) / (1 + adc->q.gain[lane]);
        out[n] = self->target[n] = (mclab_cf32){(float)re, (float)im};
        power += re * re + im * im;
    }
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        memcpy(trial, guess, size * sizeof *out);
        mclab_symbol_skew_apply(&self->skew, first_lane, trial);
        double missed = 0;
        for (size_t i = 0; i < 2 * size; i++) {
            const float miss = target[i] - trial[i];
            guess[i] += miss;
            missed += (double)miss * miss;
        }
        if (!(missed > 1e-12 * power))
            return;
    }
}
