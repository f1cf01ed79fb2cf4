#include "analysis/collect/preamble.h"

#include "analysis/arithmetic.h"

/* Both are squared correlations, in units of what noise gives on average. Noise passes the first
 * once in 200 places, and the second, at any of the offsets, once in 1e7 tries. */
static const double sifting_bar = 6, confirming_bar = 24;

/* A match must also hold this share of the energy, which a part of the known samples does not. */
static const double least_match = 0.15;

static void remove_mean(mclab_cf32 *x, size_t n)
{
    double complex sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += from_cf32(x[i]);
    const mclab_cf32 mean = to_cf32(sum / (double)n);
    for (size_t i = 0; i < n; i++)
        x[i] = minus(x[i], mean);
}

bool mclab_preamble_init(preamble_finder *self, const mclab_cf32 *known, size_t length,
                         mclab_error *error)
{
    self->length = length;
    for (self->n_block = 64; self->n_block < 4 * length;)
        self->n_block *= 2;
    const size_t n = self->n_block;
    self->known = mclab_alloc(length + n, sizeof *self->known, error);
    self->energies = mclab_alloc(n + 1, sizeof *self->energies, error);
    if (!self->known || !self->energies ||
        !mclab_fft_init(&self->forward, n, FFTW_FORWARD, error) ||
        !mclab_fft_init(&self->backward, n, FFTW_BACKWARD, error) ||
        !mclab_fft_init(&self->offsets, n / 2, FFTW_FORWARD, error))
        return false;
    self->products = self->known + length;
    add_multiple(1 / sqrt(energy_of(known, length)), known, length, self->known);
    for (size_t i = 0; i + 1 < length; i++)
        self->forward.in[i] = times(self->known[i + 1], conjugate(self->known[i]));
    remove_mean(self->forward.in, length - 1); /* any narrow signal has that part */
    const double energy = energy_of(self->forward.in, length);
    if (!(energy * (double)length > 0.01))
        return mclab_fail(error, "the known symbols are too like a tone to give a frame's start");
    mclab_fft_run(&self->forward);
    for (size_t i = 0; i < n; i++)
        self->products[i] =
            scaled(conjugate(self->forward.out[i]), (float)(1 / sqrt(energy) / (double)n));
    return true;
}

void mclab_preamble_release(preamble_finder *self)
{
    mclab_fft_release(&self->forward);
    mclab_fft_release(&self->backward);
    mclab_fft_release(&self->offsets);
    mclab_free(self->known);
    mclab_free(self->energies);
}

void mclab_preamble_sift(preamble_finder *self, const mclab_cf32 *samples)
{
    const size_t n = self->n_block;
    mclab_cf32 *products = self->forward.in, *centred = self->backward.in;
    copy(samples, n, centred);
    remove_mean(centred, n);
    /* At unit power, the products' squares stay within a float's range at any level. */
    const float scale = (float)ratio((double)n, energy_of(centred, n));
    for (size_t i = 0; i + 1 < n; i++)
        products[i] = scaled(times(centred[i + 1], conjugate(centred[i])), scale);
    for (size_t i = 0; i + 1 < n; i++)
        self->energies[i + 1] = self->energies[i] + power_of(products[i]);
    mclab_fft_run(&self->forward);
    for (size_t i = 0; i < n; i++)
        self->backward.in[i] = times(self->forward.out[i], self->products[i]);
    mclab_fft_run(&self->backward);
}

static bool confirm(preamble_finder *self, const mclab_cf32 *samples, preamble_match *found)
{
    const size_t n = self->n_block / 2, length = self->length;
    mclab_cf32 *in = self->offsets.in;
    copy(samples, length, in);
    remove_mean(in, length);
    const double energy = energy_of(in, length);
    for (size_t i = 0; i < length; i++)
        in[i] = times(in[i], conjugate(self->known[i]));
    mclab_fft_run(&self->offsets);
    /* An eighth of the sample rate each way is more than a signal's idle carriers allow. */
    size_t peak = 0;
    float highest = 0;
    for (size_t i = 0; i < n / 4; i++) {
        const size_t bin = i < n / 8 ? i : n - n / 4 + i;
        const float power = power_of(self->offsets.out[bin]);
        peak = power > highest ? bin : peak;
        highest = power > highest ? power : highest;
    }
    found->match = ratio(highest, energy);
    found->cfo = mclab_signed_bin(peak, n) / (double)n;
    return found->match > fmax(fmin(confirming_bar / (double)length, 0.6), least_match);
}

bool mclab_preamble_next(preamble_finder *self, const mclab_cf32 *samples, preamble_match *found)
{
    const size_t length = self->length;
    /* A long preamble lets the bar rise well above the noise, which saves confirmations. */
    const double bar = fmax(sifting_bar / (double)length, 0.2 * least_match * least_match),
                 rounding = 1e-9 * self->energies[self->n_block - 1];
    for (; found->place < preamble_places(self); found->place++) {
        const size_t i = found->place;
        const double energy = self->energies[i + length - 1] - self->energies[i];
        if (power_of(self->backward.out[i]) > bar * energy + rounding &&
            confirm(self, samples + i, found))
            return true;
    }
    return false;
}
