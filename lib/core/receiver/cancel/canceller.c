#include "receiver/cancel/canceller.h"

static bool find_mirrors(canceller *self, const int *frequencies, mclab_error *error)
{
    const int size = (int)self->size;
    uint32_t *by_bin = mclab_alloc(self->size, sizeof *by_bin, error);
    self->mirrors = mclab_alloc(self->n_active, sizeof *self->mirrors, error);
    const bool ok = by_bin && self->mirrors;
    for (size_t bin = 0; ok && bin < self->size; bin++)
        by_bin[bin] = NO_MIRROR;
    for (size_t k = 0; ok && k < self->n_active; k++)
        by_bin[frequencies[k] < 0 ? size + frequencies[k] : frequencies[k]] = (uint32_t)k;
    for (size_t k = 0; ok && k < self->n_active; k++)
        self->mirrors[k] = by_bin[frequencies[k] > 0 ? size - frequencies[k] : -frequencies[k]];
    mclab_free(by_bin);
    return ok;
}

static bool copy_amplifier(canceller *self, const mclab_ofdm_receiver_config *config,
                           const int *frequencies, mclab_error *error)
{
    if (!(self->wanted & MCLAB_CANCEL_CLIPPING) || !config->amplifier)
        return true;
    if (!mclab_check_range("oversample", (double)config->oversample, 0, 16, error))
        return false;
    self->oversample = mclab_max(1, config->oversample);
    const mclab_ofdm_layout fine = {self->size * self->oversample, 0, frequencies, self->n_active};
    mclab_amplifier_config model = *config->amplifier;
    model.input_power = (double)self->n_active / (double)fine.fft_size;
    model.normalize = true; /* the gains hold A_0 already */
    return mclab_amplifier_init(&self->amplifier, &model, error) &&
           (self->fine_ofdm = mclab_ofdm_create(&fine, error)) &&
           (self->fine_wave = mclab_alloc(fine.fft_size, sizeof *self->fine_wave, error));
}

static bool allocate(canceller *self, mclab_error *error)
{
    self->n_samples = self->n_symbols * self->size;
    self->n_points = self->n_symbols * self->n_active;
    self->received = mclab_alloc(4 * self->n_samples + 7 * self->n_points + 4 * self->n_active,
                                 sizeof(sample), error);
    self->labels = mclab_alloc(self->n_points, sizeof *self->labels, error);
    self->phases = mclab_alloc(self->n_samples, sizeof *self->phases, error);
    self->angles = mclab_alloc(self->size, sizeof *self->angles, error);
    self->couplings = mclab_alloc(2 * self->size, sizeof *self->couplings, error);
    if (!self->received || !self->labels || !self->phases || !self->angles || !self->couplings)
        return false;
    self->wave = self->received + self->n_samples;
    self->other_wave = self->wave + self->n_samples;
    self->turns = self->other_wave + self->n_samples;
    self->bins = self->turns + self->n_samples;
    self->interference = self->bins + self->n_points;
    self->decided = self->interference + self->n_points;
    self->sent = self->decided + self->n_points;
    self->residual = self->sent + self->n_points;
    self->slopes = self->residual + self->n_points;
    self->scratch = self->slopes + self->n_points;
    self->vectors = self->scratch + self->n_points;
    return true;
}

bool mclab_canceller_init(canceller *self, const mclab_ofdm_receiver_config *config,
                          mclab_error *error)
{
    mclab_ofdm_layout layout = config->estimator.pilots.layout;
    *self = (canceller){config->cancel, config->knows_channel,
                        config->qam,    layout.fft_size,
                        layout.prefix,  .n_symbols = config->estimator.pilots.n_symbols};
    if (config->cancel & MCLAB_CANCEL_ICI && self->n_symbols < 3)
        return mclab_fail(error, "cancelling ici needs frames of 3 symbols or more");
    layout.prefix = 0;
    int *frequencies = mclab_active_frequencies(&layout, &self->n_active, error);
    const bool ok = frequencies && (self->ofdm = mclab_ofdm_create(&layout, error)) &&
                    allocate(self, error) && find_mirrors(self, frequencies, error) &&
                    copy_amplifier(self, config, frequencies, error);
    mclab_free(frequencies);
    return ok;
}

void mclab_canceller_release(canceller *self)
{
    mclab_ofdm_destroy(self->ofdm);
    mclab_ofdm_destroy(self->fine_ofdm);
    mclab_free(self->fine_wave);
    mclab_free(self->received);
    mclab_free(self->labels);
    mclab_free(self->phases);
    mclab_free(self->angles);
    mclab_free(self->couplings);
    mclab_free(self->mirrors);
}

void mclab_canceller_start(canceller *self, const mclab_cf32 *samples)
{
    for (size_t s = 0; s < self->n_symbols; s++)
        memcpy(self->received + s * self->size,
               samples + s * (self->prefix + self->size) + self->prefix,
               self->size * sizeof(sample));
    for (size_t i = 0; i < self->n_samples; i++)
        self->turns[i] = 1;
    memset(self->phases, 0, self->n_samples * sizeof *self->phases);
    memset(self->interference, 0, self->n_points * sizeof *self->interference);
    self->rx_image = self->tx_image = self->offset = 0;
    self->n_rounds = 0;
    if (self->wanted & MCLAB_CANCEL_IQ)
        mclab_guess_image(self);
}

void mclab_canceller_demodulate(canceller *self, double complex direct, double complex mirrored,
                                sample *bins)
{
    const sample a = (sample)conj(direct), b = (sample)mirrored;
    for (size_t i = 0; i < self->n_samples; i++) {
        const sample y = self->received[i];
        self->wave[i] =
            times_conjugate(times_conjugate(y, a) + times_conjugate(b, y), self->turns[i]);
    }
    mclab_ofdm_demodulate(self->ofdm, as_cf32(self->wave), self->n_symbols, as_cf32(bins));
}

void mclab_canceller_clean(canceller *self, sample *bins)
{
    const double scale = 1 / (1 - squared_magnitude(self->rx_image));
    mclab_canceller_demodulate(self, scale, -scale * self->rx_image, self->bins);
    for (size_t i = 0; i < self->n_points; i++)
        bins[i] = self->bins[i] - self->interference[i];
}

/* Passes `sent` through the receiver's copy of the amplifier. */
static void add_clipping(canceller *self)
{
    mclab_cf32 *wave = as_cf32(self->fine_wave);
    for (size_t s = 0; s < self->n_symbols; s++) {
        mclab_cf32 *symbol = as_cf32(self->sent + s * self->n_active);
        mclab_ofdm_modulate(self->fine_ofdm, symbol, 1, wave);
        mclab_amplifier_process(&self->amplifier, wave, self->size * self->oversample, wave);
        mclab_ofdm_demodulate(self->fine_ofdm, wave, 1, symbol);
    }
}

/* Decides, and works out the interference and the residual that those decisions imply. */
static void rebuild(canceller *self, const sample *equalized, const sample *gains,
                    const mclab_pilots *pilots)
{
    const size_t n = self->n_points;
    mclab_qam_slice(&self->qam, (const mclab_cf32 *)equalized, n, self->labels);
    mclab_qam_map(&self->qam, self->labels, n, as_cf32(self->decided));
    if (pilots)
        mclab_pilots_restore(pilots, self->decided);

    /* The faults, in the order in which they arose. */
    memcpy(self->sent, self->decided, n * sizeof *self->sent);
    if (self->wanted & MCLAB_CANCEL_IQ)
        mclab_add_tx_image(self);
    if (self->fine_ofdm)
        add_clipping(self);
    for (size_t i = 0; i < n; i++)
        self->interference[i] = times(gains[i], self->sent[i] - self->decided[i]);
    if (self->has_slopes)
        mclab_add_doppler(self);
    for (size_t i = 0; i < n; i++)
        self->residual[i] =
            self->bins[i] - times(gains[i], self->decided[i]) - self->interference[i];
}

void mclab_canceller_learn(canceller *self, const sample *equalized, const sample *gains,
                           const mclab_pilots *pilots)
{
    if (self->wanted & MCLAB_CANCEL_ICI)
        mclab_learn_slopes(self, gains);
    rebuild(self, equalized, gains, pilots);
    if (self->has_slopes && mclab_solve_jointly(self, gains, pilots))
        rebuild(self, self->decided, gains, pilots);
    if (self->wanted & MCLAB_CANCEL_IQ)
        mclab_learn_images(self, gains);
    if (self->wanted & MCLAB_CANCEL_ICI) {
        mclab_learn_phases(self, gains);
        mclab_renew_turns(self);
    }
}
