#include "base/fft.h"
#include "receiver/samples.h"

#include <mclab/meters.h>
#include <mclab/ofdm.h>

struct mclab_acp_meter {
    size_t size, filled;
    double bandwidth, spacing; /* in bins */
    mclab_fft fft;
    mclab_cf32 *recent;
    float *window; /* scaled so that a spectrum's bins sum to the power */
    double *sums;  /* by bin */
    uint64_t spectra;
};

/* Harris's four terms, whose sidelobes stay under -92 dB. */
static void fill_window(float *window, size_t size)
{
    static const double terms[] = {0.35875, -0.48829, 0.14128, -0.01168};
    double mean_square = terms[0] * terms[0];
    for (size_t k = 1; k < 4; k++)
        mean_square += terms[k] * terms[k] / 2;
    for (size_t i = 0; i < size; i++) {
        double value = 0;
        for (size_t k = 0; k < 4; k++)
            value += terms[k] * cos(2 * M_PI * (double)(k * i) / (double)size);
        window[i] = (float)(value / sqrt(mean_square) / (double)size);
    }
}

static bool check_channels(double bandwidth, double spacing, size_t size, mclab_error *error)
{
    if (!mclab_check_range("fft_size", (double)size, 16, MCLAB_OFDM_MAX_SIZE, error))
        return false;
    if (!(bandwidth > 0 && bandwidth <= spacing))
        return mclab_fail(error, "the bandwidth must be above 0, and at most the spacing");
    if (spacing + bandwidth / 2 > 0.5 + 1e-12)
        return mclab_fail(error,
                          "sample_rate must be at least twice the spacing plus the bandwidth, "
                          "to hold the adjacent channels: oversample by %.3g or more",
                          2 * spacing + bandwidth);
    /* The window's main lobe is 8 bins wide. */
    return bandwidth * (double)size >= 8 ||
           mclab_fail(error, "the bandwidth covers fewer than 8 bins: raise fft_size");
}

mclab_acp_meter *mclab_acp_meter_create(double bandwidth, double spacing, size_t fft_size,
                                        mclab_error *error)
{
    mclab_acp_meter *self = mclab_alloc_object(sizeof *self, error);
    if (!self || !check_channels(bandwidth, spacing, fft_size, error) ||
        !mclab_fft_init(&self->fft, fft_size, FFTW_FORWARD, error) ||
        !(self->recent = mclab_alloc(fft_size, sizeof *self->recent, error)) ||
        !(self->window = mclab_alloc(fft_size, sizeof *self->window, error)) ||
        !(self->sums = mclab_alloc(fft_size, sizeof *self->sums, error))) {
        mclab_acp_meter_destroy(self);
        return NULL;
    }
    self->size = fft_size;
    self->bandwidth = bandwidth * (double)fft_size;
    self->spacing = spacing * (double)fft_size;
    fill_window(self->window, fft_size);
    return self;
}

void mclab_acp_meter_destroy(mclab_acp_meter *self)
{
    if (!self)
        return;
    mclab_fft_release(&self->fft);
    mclab_free(self->recent);
    mclab_free(self->window);
    mclab_free(self->sums);
    mclab_free(self);
}

void mclab_acp_meter_reset(mclab_acp_meter *self)
{
    memset(self->sums, 0, self->size * sizeof *self->sums);
    self->spectra = 0;
}

static void add_spectrum(mclab_acp_meter *self)
{
    for (size_t i = 0; i < self->size; i++)
        self->fft.in[i] = (mclab_cf32){self->recent[i].re * self->window[i],
                                       self->recent[i].im * self->window[i]};
    mclab_fft_run(&self->fft);
    const sample *bins = as_samples(self->fft.out);
    if (!isfinite(energy_of(bins, self->size)))
        return;
    for (size_t k = 0; k < self->size; k++)
        self->sums[k] += squared_magnitude(bins[k]);
    self->spectra++;
}

void mclab_acp_meter_process(mclab_acp_meter *self, const mclab_cf32 *in, size_t n)
{
    for (size_t done = 0, run; done < n; done += run) {
        run = mclab_min(n - done, self->size - self->filled);
        memcpy(self->recent + self->filled, in + done, run * sizeof *in);
        self->filled += run;
        if (self->filled == self->size) {
            add_spectrum(self);
            self->filled = self->size / 2;
            memcpy(self->recent, self->recent + self->size - self->filled,
                   self->filled * sizeof *in);
        }
    }
}

/* A bin on a channel's edge counts in part. */
static double channel_sum(const mclab_acp_meter *self, double centre)
{
    const double low = centre - self->bandwidth / 2, high = centre + self->bandwidth / 2;
    const long size = (long)self->size;
    double sum = 0;
    for (long k = lround(low); k <= lround(high); k++)
        sum += (fmin(high, (double)k + 0.5) - fmax(low, (double)k - 0.5)) *
               self->sums[(k + size) % size];
    return sum;
}

void mclab_acp_meter_read(const mclab_acp_meter *self, mclab_acp_reading *reading,
                          float *spectrum_db)
{
    const double sum = channel_sum(self, 0);
    *reading = (mclab_acp_reading){sum / (double)self->spectra,
                                   ratio_db(channel_sum(self, -self->spacing) / sum),
                                   ratio_db(channel_sum(self, self->spacing) / sum), self->spectra};
    for (size_t k = 0; spectrum_db && k < self->size; k++)
        spectrum_db[(k + self->size / 2) % self->size] =
            (float)ratio_db(self->sums[k] * self->bandwidth / sum);
}
