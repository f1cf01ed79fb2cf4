/* The receiver's sampling clock: an error in its rate, and one in where the FFT window starts.
 *
 * In a link, the window moves by the nearest whole number of samples, which can take in another
 * symbol. What is in it is then sampled again as the periodic signal that it is. That is exact up
 * to the edge of the band, where no interpolating filter is. The window follows the clock's drift,
 * as a real receiver's does, so the drift leaves a slope of phase and takes in no other symbol. */
#include "base/mix.h"
#include "base/numbers.h"
#include "chain/entry.h"
#include "chain/window.h"

#include <mclab/sampling_clock.h>

static const mclab_parameter of_clock[] = {
    {"clock_ppm", "PPM", "the sampling clock's error; a positive one is a fast receiver",
     .low = -MCLAB_CLOCK_MAX_PPM, .high = MCLAB_CLOCK_MAX_PPM, .search_to = MCLAB_CLOCK_MAX_PPM},
};

static const mclab_parameter of_timing[] = {
    {"timing", "SAMPLES", "how late the FFT window, or a recording, starts",
     .low = -MCLAB_CLOCK_MAX_TIMING, .high = MCLAB_CLOCK_MAX_TIMING,
     .search_to = MCLAB_CLOCK_MAX_TIMING},
};

typedef struct {
    link_stage stage;
    mclab_sampling_clock *clock; /* for a stream */
    double ratio;
    size_t n_early; /* outputs that may come before their inputs */

    ptrdiff_t late;
    mclab_cf32 *gains; /* [symbol][active carrier] */
    /* Bluestein's chirp transform gives a window's samples at times that are not whole. */
    size_t size; /* of its convolution, or 0 if all times are whole */
    mclab_fft window, forward, back;
    mclab_cf32 *before, *kernel, *after; /* `before` is [symbol][carrier, from the lowest] */
} sampler;

/* The input goes to the end of the room first, so that no output passes it. */
static size_t process(link_stage *stage, mclab_cf32 *samples, size_t n)
{
    sampler *self = (sampler *)stage;
    const size_t extra = (size_t)((double)n * fmax(self->ratio - 1, 0)) + self->n_early;
    memmove(samples + extra, samples, n * sizeof *samples);
    return mclab_sampling_clock_process(self->clock, samples + extra, &n, samples, SIZE_MAX / 4);
}

static bool serve_stream(sampler *self, chain_setup *setup, double ppm, double timing,
                         mclab_error *error)
{
    /* It takes up the earlier stages' delay, which would not be whole after it. */
    const double late = timing + (double)setup->delay;
    self->ratio = setup->ratio = 1 + ppm / 1e6;
    self->n_early = (size_t)(fmax(-late, 0) * self->ratio) + 2;
    setup->ahead += self->n_early + (size_t)fmax(late, 0) + MCLAB_CLOCK_LOOKAHEAD + 2;
    setup->delay = 0;
    return (self->clock = mclab_sampling_clock_create(ppm, late, error));
}

static void resample(sampler *self, const link_frame *frame, size_t symbol)
{
    const size_t n = frame->fft_size, n_negative = n / 2;
    mclab_cf32 *window = frame->samples + symbol * frame->symbol_length + frame->prefix;
    mix_fn *mix = PICK_PATH(frame->path, mclab_mix);
    memcpy(self->window.in, window, n * sizeof *window);
    mclab_fft_run(&self->window);
    const mclab_cf32 *before = self->before + symbol * n;
    mix(before, SIZE_MAX, 0, self->window.out + n - n_negative, n_negative, self->forward.in);
    mix(before, SIZE_MAX, n_negative, self->window.out, n - n_negative,
        self->forward.in + n_negative);
    mclab_fft_run(&self->forward);
    mix(self->kernel, SIZE_MAX, 0, self->forward.out, self->size, self->back.in);
    mclab_fft_run(&self->back);
    mix(self->after, SIZE_MAX, 0, self->back.out, n, window);
}

static void run(link_stage *stage, link_frame *frame)
{
    sampler *self = (sampler *)stage;
    if (self->late)
        mclab_frame_move_windows(frame, self->late);
    for (size_t s = 0; s < frame->n_symbols; s++) {
        if (self->size)
            resample(self, frame, s);
        mclab_frame_apply_gain(frame, s, self->gains + s * frame->carriers.n_active);
    }
    frame->has_gains = true;
}

static void release(link_stage *stage)
{
    sampler *self = (sampler *)stage;
    mclab_sampling_clock_destroy(self->clock);
    mclab_fft_release(&self->window);
    mclab_fft_release(&self->forward);
    mclab_fft_release(&self->back);
    mclab_free(self->gains);
    mclab_free(self->before);
}

typedef struct {
    double size;  /* of the FFT */
    double drift; /* how much later each sample is taken than the one before, beyond one sample */
    double late;  /* the window's first sample */
} window_times;

/* The clock's error is 0 at the first window of data. */
static double drift_until(const link_frame *frame, size_t symbol, double drift)
{
    return ((double)symbol - (double)frame->n_lead) * (double)frame->symbol_length * drift;
}

/* Carrier k is off its bin by k times the drift, like one with a frequency offset. */
static double complex carrier_gain(const void *context, double carrier)
{
    const window_times *times = context;
    const double offset = carrier * times->drift, n = times->size;
    return sinc(offset) / sinc(offset / n) *
           phasor((carrier * times->late + offset * (n - 1) / 2) / n);
}

/* Sample m is the sum of X[k] exp(j 2 pi k (m step + late) / N) / N, and 2 k m is
 * k^2 + m^2 - (m - k)^2, which makes that a convolution between two chirps. */
static bool plan_chirps(sampler *self, const link_frame *frame, double drift, double late,
                        mclab_error *error)
{
    const size_t n = frame->fft_size, n_negative = n / 2;
    for (self->size = 1; self->size < 2 * n - 1;)
        self->size *= 2;
    self->before = mclab_alloc((frame->n_symbols + 1) * n + self->size, sizeof(mclab_cf32), error);
    if (!self->before || !mclab_fft_init(&self->window, n, FFTW_FORWARD, error) ||
        !mclab_fft_init(&self->forward, self->size, FFTW_FORWARD, error) ||
        !mclab_fft_init(&self->back, self->size, FFTW_BACKWARD, error))
        return false;
    self->after = self->before + frame->n_symbols * n;
    self->kernel = self->after + n;
    const double rate = (1 + drift) / (2 * (double)n), scale = 1 / (double)(n * self->size);
    for (size_t i = 0; i < n; i++) {
        const double m = (double)i, k = m - (double)n_negative;
        self->after[i] = to_cf32(scale * phasor(rate * m * m));
        for (size_t s = 0; s < frame->n_symbols; s++)
            self->before[s * n + i] = to_cf32(
                phasor(rate * k * k + k * (late + drift_until(frame, s, drift)) / (double)n));
        self->forward.in[i] = to_cf32(phasor(-rate * pow((double)n_negative + m, 2)));
        self->forward.in[(self->size - i) % self->size] = to_cf32(phasor(-rate * k * k));
    }
    mclab_fft_run(&self->forward);
    memcpy(self->kernel, self->forward.out, self->size * sizeof *self->kernel);
    memset(self->forward.in, 0, self->size * sizeof *self->kernel);
    return true;
}

static bool serve_link(sampler *self, const link_frame *frame, double ppm, double timing,
                       mclab_error *error)
{
    const size_t n_active = frame->carriers.n_active;
    window_times times = {(double)frame->fft_size, 1 / (1 + ppm / 1e6) - 1, 0};
    if (fabs(times.drift) * times.size > 1)
        return mclab_fail(error,
                          "clock_ppm must be under %.4g with this FFT, which moves the outer "
                          "carriers by half a spacing",
                          1e6 / (times.size + 1));
    self->late = lround(timing);
    if (!(self->gains = mclab_alloc(frame->n_symbols * n_active, sizeof *self->gains, error)))
        return false;
    for (size_t s = 0; s < frame->n_symbols; s++) {
        times.late = timing + drift_until(frame, s, times.drift);
        mclab_frame_by_carrier(frame, carrier_gain, &times, self->gains + s * n_active);
    }
    const double fraction = timing - (double)self->late;
    return (ppm == 0 && fraction == 0) || plan_chirps(self, frame, times.drift, fraction, error);
}

static bool make(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const double ppm = mclab_value_of(setup, of_clock), timing = mclab_value_of(setup, of_timing);
    sampler *self =
        mclab_new_stage(sizeof *self, (link_stage){run, release, process}, stage, error);
    return self && (setup->frame ? serve_link(self, setup->frame, ppm, timing, error)
                                 : serve_stream(self, setup, ppm, timing, error));
}

static chain_reach reach(const chain_setup *setup)
{
    const double late = round(mclab_value_of(setup, of_timing));
    return (chain_reach){(size_t)fmax(-late, 0), (size_t)fmax(late, 0)};
}

const chain_entry mclab_entry_clock = {
    {"clock", "clock error", "sampling clock", .in_streams = true},
    .place = PLACE_CLOCK,
    PARAMETERS(of_clock),
    .make = make,
    .is_steady = true,
    .takes_real = true,
};

const chain_entry mclab_entry_timing = {
    {"timing", "timing error", "sampling clock", .in_streams = true},
    .place = PLACE_CLOCK,
    PARAMETERS(of_timing),
    .make = make,
    .reach = reach,
    .is_steady = true,
    .takes_real = true,
};
