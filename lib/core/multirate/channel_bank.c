/* Overlap and save. Each FFT takes three quarters of new samples, so a filter may be a quarter of
 * it long. A channel weighs the bins around its centre and transforms only those back, which
 * decimates. The filter is centred on the true frequency, and an oscillator at the output's rate
 * removes the distance to the nearest bin. */
#include "base/fft.h"
#include "base/mix.h"
#include "base/numbers.h"
#include "base/object.h"
#include "base/phase.h"
#include "multirate/lowpass.h"
#include "multirate/polyphase/long_fft.h"
#include "multirate/widen.h"

#include <mclab/channel_bank.h>

enum {
    EIGHTHS = 8,         /* of the FFT: a filter reaches one to each side, and six give outputs */
    SMALLEST_FFT = 1024, /* below it, the work for each channel outweighs the transforms */
    MAX_BINS = 1 << 25   /* of all channels together: 470 MB */
};

/* The filter is sampled at the output's rate, where its two stopbands add up (6 dB), and its
 * response is cut off there, which rings at the ends of each FFT (under 4 dB). */
static const double overlap_db = 10;

typedef struct {
    mclab_bank_channel tuned;
    size_t size;   /* of its inverse FFT */
    mclab_fft own; /* unless an earlier channel has one of this size */
    mclab_fft *fft;
    size_t bin; /* nearest to the centre */
    uint64_t phase_per_sample, phase_per_output;
    mclab_cf32 *response, *ready; /* the last FFT's outputs leave as the next one's inputs come */
} channel;

struct mclab_channel_bank {
    sample_reader reader;
    mix_fn *mix;
    rotate_fn *rotate;
    double transition;
    lowpass shape; /* for a width of 1 */
    size_t n_channels, size, hop, n_held;
    uint64_t start; /* the number of the FFT's first sample; it wraps with the phases */
    mclab_cf32 *in;
    long_fft forward;
    channel *channels;
    uint32_t *phases;
};

static double with_edges(const mclab_channel_bank *self, double width)
{
    return width * (1 + 2 * self->transition) * (1 - 1e-12);
}

static bool check_channel(const mclab_channel_bank *self, const mclab_bank_channel *wanted,
                          size_t decimation, mclab_error *error)
{
    if (!(fabs(wanted->center) <= 0.5))
        return mclab_fail(error, "a center must lie within half the sample rate, not at %g of it",
                          wanted->center);
    if (!(wanted->width > 0))
        return mclab_fail(error, "a width must be above 0");
    return with_edges(self, wanted->width) * (double)decimation <= 1 ||
           mclab_fail(error,
                      "a width of %g of the sample rate, with its edges, does not fit a "
                      "decimation of %zu; the most is %g",
                      wanted->width, decimation, 1 / with_edges(self, (double)decimation));
}

static size_t common_multiple(size_t a, size_t b)
{
    size_t multiple = a;
    while (multiple % b && multiple <= MCLAB_BANK_MAX_FFT)
        multiple += a;
    return multiple;
}

static bool choose_sizes(mclab_channel_bank *self, const mclab_bank_channel *wanted,
                         mclab_error *error)
{
    size_t eighth = MAX_LANES;
    double reach = (double)SMALLEST_FFT / EIGHTHS;
    for (size_t k = 0; k < self->n_channels; k++) {
        size_t decimation = wanted[k].decimation ? wanted[k].decimation : 1;
        if (!mclab_check_range("a decimation", (double)decimation, 1, MCLAB_BANK_MAX_FFT, error) ||
            !check_channel(self, &wanted[k], decimation, error))
            return false;
        while (!wanted[k].decimation && decimation < MCLAB_BANK_MAX_FFT &&
               with_edges(self, wanted[k].width) * 2 * (double)decimation <= 1)
            decimation *= 2;
        self->channels[k].tuned.decimation = decimation;
        eighth = common_multiple(eighth, decimation);
        reach = fmax(reach, self->shape.reach / wanted[k].width);
    }
    while ((double)eighth < reach && eighth <= MCLAB_BANK_MAX_FFT)
        eighth *= 2;
    self->size = EIGHTHS * eighth;
    self->hop = self->size - 2 * eighth;
    size_t bins = 0;
    for (size_t k = 0; k < self->n_channels; k++)
        bins += self->channels[k].size = self->size / self->channels[k].tuned.decimation;
    return (self->size <= MCLAB_BANK_MAX_FFT && bins <= MAX_BINS) ||
           mclab_fail(error,
                      "these widths and decimations need an FFT of over %d points, or %d in the "
                      "channels; decimate first, or widen the narrowest channel",
                      MCLAB_BANK_MAX_FFT, MAX_BINS);
}

static bool allocate_channel(mclab_channel_bank *self, channel *one, mclab_error *error)
{
    channel *first = self->channels;
    while (first->size != one->size)
        first++;
    one->fft = &first->own;
    one->response = mclab_alloc(one->size, sizeof *one->response, error);
    one->ready = mclab_alloc(self->hop / one->tuned.decimation, sizeof *one->ready, error);
    return one->response && one->ready &&
           (first != one || mclab_fft_init(one->fft, one->size, FFTW_BACKWARD, error));
}

static void tune_channel(const mclab_channel_bank *self, channel *one, double center, double width)
{
    const double size = (double)self->size, decimation = (double)one->tuned.decimation,
                 bin = rint(center * size), beside = (center - bin / size) * decimation;
    one->tuned.center = center;
    one->tuned.width = width;
    one->bin = (size_t)(bin + size) % self->size;
    one->phase_per_sample = phase_of(-center);
    one->phase_per_output = phase_of(-beside);
    /* The inverse FFT of the taps in reverse is their response. */
    for (size_t i = 0; i < one->size; i++) {
        const double time = mclab_signed_bin(i, one->size),
                     tap = mclab_lowpass_at(&self->shape, time * decimation * width);
        one->fft->in[i] =
            to_cf32(tap == 0 ? 0 : tap * decimation * width / size * phasor(-beside * time));
    }
    mclab_fft_run(one->fft);
    memcpy(one->response, one->fft->out, one->size * sizeof *one->response);
}

bool mclab_channel_bank_tune(mclab_channel_bank *self, const mclab_bank_channel *channels,
                             mclab_error *error)
{
    const double narrowest = self->shape.reach * EIGHTHS / (double)self->size;
    for (size_t k = 0; k < self->n_channels; k++) {
        if (!check_channel(self, &channels[k], self->channels[k].tuned.decimation, error))
            return false;
        if (channels[k].width < narrowest * (1 - 1e-12))
            return mclab_fail(error,
                              "this bank's FFT allows a width of no less than %g of the sample "
                              "rate, not %g",
                              narrowest, channels[k].width);
    }
    for (size_t k = 0; k < self->n_channels; k++) {
        channel *one = &self->channels[k];
        if (channels[k].center != one->tuned.center || channels[k].width != one->tuned.width)
            tune_channel(self, one, channels[k].center, channels[k].width);
    }
    return true;
}

static bool build(mclab_channel_bank *self, const mclab_channel_bank_config *config,
                  mclab_error *error)
{
    if (!mclab_check_range("the number of centers", (double)config->n_channels, 1,
                           MCLAB_BANK_MAX_CHANNELS, error) ||
        !mclab_check_range("transition", config->transition, 0.02, 1, error) ||
        !mclab_check_range("attenuation_db", config->attenuation_db, 20, 120, error) ||
        !mclab_reader_init(&self->reader, config->format, config->real, error) ||
        !(self->channels = mclab_alloc(config->n_channels, sizeof *self->channels, error)))
        return false;
    self->mix = PICK_PATH(mclab_simd_current(), mclab_mix);
    self->rotate = PICK_PATH(mclab_simd_current(), mclab_rotate);
    self->n_channels = config->n_channels;
    self->transition = config->transition;
    const lowpass_spec spec = {0.5, 0.5 + config->transition, config->attenuation_db + overlap_db,
                               0.05, INFINITY};
    mclab_lowpass_design(&self->shape, &spec, INFINITY);
    if (!choose_sizes(self, config->channels, error) ||
        !mclab_long_fft_init(&self->forward, self->size, error) ||
        !(self->in = mclab_alloc(self->size, sizeof *self->in, error)) ||
        !(self->phases = mclab_alloc(self->hop, sizeof *self->phases, error)))
        return false;
    self->start -= self->size - self->hop;
    for (size_t k = 0; k < self->n_channels; k++)
        if (!allocate_channel(self, &self->channels[k], error))
            return false;
    return mclab_channel_bank_tune(self, config->channels, error);
}

mclab_channel_bank *mclab_channel_bank_create(const mclab_channel_bank_config *config,
                                              mclab_error *error)
{
    mclab_channel_bank *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, config, error))
        return self;
    mclab_channel_bank_destroy(self);
    return NULL;
}

void mclab_channel_bank_destroy(mclab_channel_bank *self)
{
    if (!self)
        return;
    for (size_t k = 0; k < self->n_channels; k++) {
        mclab_fft_release(&self->channels[k].own);
        mclab_free(self->channels[k].response);
        mclab_free(self->channels[k].ready);
    }
    mclab_long_fft_release(&self->forward);
    mclab_free(self->in);
    mclab_free(self->channels);
    mclab_free(self->phases);
    mclab_free(self);
}

size_t mclab_channel_bank_decimation(const mclab_channel_bank *self, size_t k)
{
    return k < self->n_channels ? self->channels[k].tuned.decimation : 0;
}

size_t mclab_channel_bank_delay(const mclab_channel_bank *self)
{
    return self->hop + self->size / EIGHTHS;
}

/* Weighs n bins from `bin` on, around the end of the spectrum if need be, into place `at`. */
static void weigh_bins(const mclab_channel_bank *self, const channel *one, size_t bin, size_t n,
                       size_t at)
{
    const size_t before_end = mclab_min(n, self->size - bin);
    self->mix(one->response, SIZE_MAX, at, self->forward.out + bin, before_end, one->fft->in + at);
    at += before_end;
    self->mix(one->response, SIZE_MAX, at, self->forward.out, n - before_end, one->fft->in + at);
}

static void run_channel(const mclab_channel_bank *self, const channel *one)
{
    const size_t half = one->size / 2, skipped = one->size / EIGHTHS, n = one->size - 2 * skipped;
    weigh_bins(self, one, one->bin, half, 0);
    weigh_bins(self, one, (one->bin + self->size - half) % self->size, half, half);
    mclab_fft_run(one->fft);
    uint64_t phase = self->start * one->phase_per_sample + skipped * one->phase_per_output;
    for (size_t m = 0; m < n; m++, phase += one->phase_per_output)
        self->phases[m] = (uint32_t)(phase >> 32);
    self->rotate(self->phases, one->fft->out + skipped, n, one->ready);
}

void mclab_channel_bank_process(mclab_channel_bank *self, const void *in, size_t n_in,
                                mclab_cf32 *const *out, size_t *n_out)
{
    const size_t overlap = self->size - self->hop;
    memset(n_out, 0, self->n_channels * sizeof *n_out);
    for (size_t done = 0, run; done < n_in; done += run) {
        run = mclab_min(n_in - done, self->hop - self->n_held);
        read_samples(&self->reader, in, done, run, self->in + overlap + self->n_held);
        for (size_t k = 0; k < self->n_channels; k++) {
            const size_t decimation = self->channels[k].tuned.decimation,
                         first = self->n_held / decimation,
                         n = (self->n_held + run) / decimation - first;
            if (n)
                memcpy(out[k] + n_out[k], self->channels[k].ready + first, n * sizeof **out);
            n_out[k] += n;
        }
        self->n_held = (self->n_held + run) % self->hop;
        if (self->n_held)
            continue;
        mclab_long_fft_run(&self->forward, self->in);
        for (size_t k = 0; k < self->n_channels; k++)
            run_channel(self, &self->channels[k]);
        memcpy(self->in, self->in + self->hop, overlap * sizeof **out);
        self->start += self->hop;
    }
}
