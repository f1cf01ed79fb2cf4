/* The band holds 2D channel spacings. After a first shift, every channel is centred on a bin of an
 * FFT of that size. */
#include "multirate/tree/filter_bank.h"

#include "base/fft.h"
#include "base/mix.h"
#include "base/numbers.h"
#include "base/object.h"
#include "base/weigh.h"

/* The least inputs and outputs of a pass, so that moving the history costs little beside it. */
enum { MIN_CHUNK = 2048, MIN_STEPS = 64 };

struct filter_bank {
    mix_fn *mix;
    dot_fn *dot;
    add_weighted_fn *add_weighted;
    bool real;
    size_t decimation, bins, n_outputs, n_taps, chunk;
    size_t bin_of[MCLAB_CHANNELIZER_MAX_CHANNELS];
    float *taps;
    mclab_cf32 *half_bin; /* the first shift, or NULL */
    mclab_cf32 *staged;   /* the history, then the inputs not yet used */
    size_t n_staged, n_read, n_written;
    mclab_fft fft;              /* polyphase only */
    mclab_cf32 *mixers, *mixed; /* single-stage only */
};

/* Passes half a spacing and stops from one and a half. The length and beta are Kaiser's formulas,
 * with the length raised so that the history is a whole number of periods of every mixer. */
static bool design(filter_bank *self, double attenuation_db, mclab_error *error)
{
    if (!mclab_check_range("attenuation_db", attenuation_db, 10, 120, error))
        return false;
    const double needed = (attenuation_db - 8) / (2.285 * 2 * M_PI),
                 beta = fmax(0, 0.1102 * (attenuation_db - 8.7));
    const size_t half = (size_t)ceil(fmax(needed, 2)) * self->decimation;
    self->n_taps = 2 * half + 1;
    if (!(self->taps = mclab_alloc(2 * self->n_taps, sizeof *self->taps, error)))
        return false;
    for (size_t i = 0; i < self->n_taps; i++) {
        const double away = (double)i - (double)half, width = (double)self->decimation;
        self->taps[2 * i] = self->taps[2 * i + 1] =
            (float)(sinc(away / width) / width * kaiser(away / (double)half, beta));
    }
    return true;
}

static bool build_mixers(filter_bank *self, mclab_error *error)
{
    const size_t row = self->bins + MIX_OVERLAP;
    self->mixers = mclab_alloc(self->n_outputs * row, sizeof *self->mixers, error);
    self->mixed = mclab_alloc(self->n_taps + self->chunk, sizeof *self->mixed, error);
    for (size_t output = 0; self->mixers && output < self->n_outputs; output++)
        mclab_mix_fill(self->mixers + output * row, self->bins, -(int)self->bin_of[output]);
    return self->mixers && self->mixed;
}

static bool build(filter_bank *self, bool polyphase, const mclab_channelizer_config *config,
                  mclab_error *error)
{
    if (!design(self, config->filter.attenuation_db, error) ||
        !(self->staged = mclab_alloc(self->n_taps + self->chunk, sizeof *self->staged, error)))
        return false;
    if (!config->dc_centered) {
        if (!(self->half_bin =
                  mclab_alloc(2 * self->bins + MIX_OVERLAP, sizeof *self->half_bin, error)))
            return false;
        mclab_mix_fill(self->half_bin, 2 * self->bins, -1);
    }
    return polyphase ? mclab_fft_init(&self->fft, self->bins, FFTW_FORWARD, error)
                     : build_mixers(self, error);
}

filter_bank *mclab_filter_bank_create(bool polyphase, const mclab_channelizer_config *config,
                                      const mclab_channelizer *grid,
                                      mclab_demultiplexer_shape *shape, mclab_error *error)
{
    filter_bank *self = mclab_alloc_object(sizeof *self, error);
    if (!self)
        return NULL;
    const mclab_simd path = mclab_simd_current();
    *self = (filter_bank){.mix = PICK_PATH(path, mclab_mix),
                          .dot = PICK_PATH(path, mclab_dot),
                          .add_weighted = PICK_PATH(path, mclab_add_weighted),
                          .real = config->input == MCLAB_INPUT_REAL,
                          .decimation = shape->decimation,
                          .bins = 2 * shape->decimation,
                          .n_outputs = shape->outputs,
                          .chunk = mclab_max(MIN_CHUNK, MIN_STEPS * shape->decimation)};
    for (size_t output = 0; output < self->n_outputs; output++)
        self->bin_of[output] =
            (size_t)((mclab_channelizer_center(grid, output) + 1) * (double)self->bins) &
            (self->bins - 1);
    if (!build(self, polyphase, config, error)) {
        mclab_filter_bank_destroy(self);
        return NULL;
    }
    const double filter = 2.0 * (double)self->n_taps / (double)self->decimation;
    shape->delay = self->n_taps / 2;
    shape->multiplications = polyphase ? 4 + filter + 4 * log2((double)self->bins)
                                       : (double)config->n_channels * (4 + filter);
    return self;
}

void mclab_filter_bank_destroy(filter_bank *self)
{
    if (!self)
        return;
    mclab_fft_release(&self->fft);
    mclab_free(self->taps);
    mclab_free(self->half_bin);
    mclab_free(self->staged);
    mclab_free(self->mixers);
    mclab_free(self->mixed);
    mclab_free(self);
}

/* The history is whole periods long, so staged[0] is at n_written * decimation in the mixers. */
static void run_single_stage(const filter_bank *self, size_t n, mclab_cf32 *const *out,
                             size_t offset)
{
    for (size_t output = 0; output < self->n_outputs; output++) {
        self->mix(self->mixers + output * (self->bins + MIX_OVERLAP), self->bins - 1,
                  self->n_written * self->decimation, self->staged,
                  self->n_taps - 1 + n * self->decimation, self->mixed);
        for (size_t m = 0; m < n; m++)
            self->dot(self->taps, self->mixed + m * self->decimation, self->n_taps,
                      out[output] + offset + m);
    }
}

/* The last tap is zero, which leaves whole periods to fold. */
static void run_polyphase(const filter_bank *self, size_t n, mclab_cf32 *const *out, size_t offset)
{
    for (size_t m = 0; m < n; m++) {
        memset(self->fft.in, 0, self->bins * sizeof *self->fft.in);
        for (size_t i = 0; i + 1 < self->n_taps; i += self->bins)
            self->add_weighted(self->taps + 2 * i, self->staged + m * self->decimation + i,
                               self->bins, self->fft.in);
        mclab_fft_run(&self->fft);
        for (size_t output = 0; output < self->n_outputs; output++) {
            const mclab_cf32 y = self->fft.out[self->bin_of[output]];
            const float sign = self->bin_of[output] & (self->n_written + m) & 1 ? -1 : 1;
            out[output][offset + m] = (mclab_cf32){sign * y.re, sign * y.im};
        }
    }
}

size_t mclab_filter_bank_process(filter_bank *self, const void *in, size_t n_in,
                                 mclab_cf32 *const *out)
{
    size_t n_out = 0;
    for (size_t done = 0, run; done < n_in; done += run) {
        run = mclab_min(n_in - done, self->chunk - self->n_staged);
        mclab_cf32 *to = self->staged + self->n_taps - 1 + self->n_staged;
        mclab_load_samples(in, self->real, done, run, to);
        if (self->half_bin)
            self->mix(self->half_bin, 2 * self->bins - 1, self->n_read, to, run, to);
        self->n_read += run;
        self->n_staged += run;
        const size_t n = self->n_staged / self->decimation, used = n * self->decimation;
        if (n == 0)
            continue;
        (self->mixers ? run_single_stage : run_polyphase)(self, n, out, n_out);
        self->n_staged -= used;
        memmove(self->staged, self->staged + used,
                (self->n_taps - 1 + self->n_staged) * sizeof *self->staged);
        self->n_written += n;
        n_out += n;
    }
    return n_out;
}
