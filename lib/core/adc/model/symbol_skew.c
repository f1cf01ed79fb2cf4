#include "adc/model/symbol_skew.h"
#include "adc/model/lanes.h"
#include "base/object.h"

#include <math.h>
#include <string.h>

bool mclab_symbol_skew_init(symbol_skew *self, size_t fft_size, size_t prefix, size_t width,
                            mclab_error *error)
{
    const size_t length = prefix + fft_size;
    self->size = fft_size;
    self->prefix = prefix;
    self->width = width;
    self->omega = mclab_alloc(fft_size, sizeof *self->omega, error);
    self->skews = mclab_alloc(length + MCLAB_ADC_MAX_LANES, sizeof *self->skews, error);
    self->weight = mclab_alloc(length, sizeof *self->weight, error);
    self->sum = mclab_alloc(length, sizeof *self->sum, error);
    if (!self->omega || !self->skews || !self->weight || !self->sum)
        return false;
    for (size_t bin = 0; bin < fft_size; bin++)
        self->omega[bin] = (float)(2 * M_PI * mclab_signed_bin(bin, fft_size) / (double)fft_size);
    return mclab_fft_init(&self->forward, fft_size, FFTW_FORWARD, error) &&
           mclab_fft_init(&self->inverse, fft_size, FFTW_BACKWARD, error);
}

void mclab_symbol_skew_release(symbol_skew *self)
{
    mclab_fft_release(&self->forward);
    mclab_fft_release(&self->inverse);
    mclab_free(self->omega);
    mclab_free(self->skews);
    mclab_free(self->weight);
    mclab_free(self->sum);
}

void mclab_symbol_skew_set(symbol_skew *self, const mclab_adc *adc)
{
    for (size_t n = 0; n < self->prefix + self->size + adc->lanes; n++)
        self->skews[n] =
            (mclab_cf32){(float)adc->i.skew[n % adc->lanes], (float)adc->q.skew[n % adc->lanes]};
    const double phase = M_PI * mclab_largest_skew(adc, self->width);
    self->n_terms = 0;
    double next_term = phase;
    while (next_term > 1e-7) /* a float's precision */
        next_term *= phase / (double)(++self->n_terms + 1);
}

static void differentiate(const symbol_skew *self, const mclab_cf32 *spectrum)
{
    mclab_cf32 *derivative = self->inverse.in;
    for (size_t bin = 0; bin < self->size; bin++) {
        const mclab_cf32 x = spectrum[bin];
        derivative[bin] = (mclab_cf32){-self->omega[bin] * x.im, self->omega[bin] * x.re};
    }
    mclab_fft_run(&self->inverse);
}

/* Adds term k to n samples from `first`. The rails are independent, so it runs over floats. */
static void add_term(const symbol_skew *self, size_t k, size_t first_lane, size_t first, size_t n,
                     const mclab_cf32 *derivative)
{
    const float *skews = (const float *)(self->skews + first_lane + first);
    const float *values = (const float *)derivative;
    float *restrict weight = (float *)(self->weight + first);
    float *restrict sum = (float *)(self->sum + first);
    const float factor = 1 / (float)(k == 1 ? self->size : k); /* the first also undoes the FFTs */
    for (size_t i = 0; i < 2 * n; i++) {
        weight[i] = (k == 1 ? 1 : weight[i]) * skews[i] * factor;
        sum[i] = (k == 1 ? 0 : sum[i]) + weight[i] * values[i];
    }
}

void mclab_symbol_skew_apply(symbol_skew *self, size_t first_lane, float *symbol)
{
    const size_t size = self->size, prefix = self->prefix;
    if (self->n_terms == 0)
        return;
    if (self->width == 2)
        memcpy(self->forward.in, symbol + 2 * prefix, size * sizeof(mclab_cf32));
    else
        for (size_t n = 0; n < size; n++)
            self->forward.in[n].re = symbol[prefix + n];
    mclab_fft_run(&self->forward);

    for (size_t k = 1; k <= self->n_terms; k++) {
        differentiate(self, k == 1 ? self->forward.out : self->inverse.in);
        add_term(self, k, first_lane, 0, prefix, self->inverse.out + size - prefix);
        add_term(self, k, first_lane, prefix, size, self->inverse.out);
    }

    const float *change = (const float *)self->sum;
    const size_t stride = 2 / self->width;
    for (size_t i = 0; i < (prefix + size) * self->width; i++)
        symbol[i] += change[i * stride];
}
