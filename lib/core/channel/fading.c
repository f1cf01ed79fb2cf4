#include "base/fft.h"
#include "base/numbers.h"
#include "base/object.h"
#include "channel/path_gains.h"
#include "channel/profile.h"
#include "ofdm/carriers.h"

struct mclab_fading {
    path_gains paths;
    path_spread *spreads; /* by path */
    uint64_t block_length, position;
    size_t delay;

    moving_fir_fn *filter;
    aim_taps_fn *aim;
    moving_taps taps;
    mclab_cf32 *next; /* the taps at the next knot */
    size_t since_knot;

    mclab_cf32 *buffer; /* `memory` samples of history, then room for a chunk */
    size_t memory, chunk;

    size_t fft_size, prefix;
    carrier_map carriers;
    mclab_fft fft;
};

/* Lists the delays that any path reaches, and spreads the paths over that list. */
static bool place_taps(mclab_fading *self, const mclab_profile *profile, mclab_error *error)
{
    const size_t most = self->memory + 1;
    size_t *place = mclab_alloc(most, sizeof *place, error);
    self->spreads = mclab_alloc(profile->n_paths, sizeof *self->spreads, error);
    self->taps = (moving_taps){mclab_alloc(most, sizeof(mclab_cf32), error),
                               mclab_alloc(most, sizeof(mclab_cf32), error),
                               mclab_alloc(most, sizeof(size_t), error), 0};
    self->next = mclab_alloc(most, sizeof *self->next, error);
    const bool ok = place && self->spreads && self->taps.start && self->taps.slope &&
                    self->taps.delay && self->next;
    path_shape shape;
    for (size_t p = 0; ok && p < profile->n_paths; p++) {
        mclab_path_shape(profile, p, &shape);
        for (size_t k = 0; k < shape.n; k++)
            place[shape.first + k] = 1;
    }
    for (size_t delay = 0; ok && delay < most; delay++) {
        if (place[delay]) {
            place[delay] = self->taps.n;
            self->taps.delay[self->taps.n++] = delay;
        }
    }
    for (size_t p = 0; ok && p < profile->n_paths; p++) {
        mclab_path_shape(profile, p, &shape);
        path_spread *spread = &self->spreads[p];
        const size_t skipped = place[shape.first] % TAP_GROUP;
        spread->first = place[shape.first] - skipped;
        spread->n = skipped + shape.n;
        for (size_t i = 0; i < 2 * shape.n; i++)
            spread->weights[2 * skipped + i] = shape.weights[i / 2];
    }
    mclab_free(place);
    return ok;
}

static bool check_doppler(double doppler, mclab_error *error)
{
    return mclab_check_range("the Doppler frequency, over the sample rate,", doppler, 0, 0.5,
                             error);
}

static bool build(mclab_fading *self, const mclab_fading_config *config, mclab_error *error)
{
    if (!mclab_profile_check(&config->profile, error) || !check_doppler(config->doppler, error) ||
        (config->layout.fft_size &&
         (!mclab_carriers_init(&self->carriers, &config->layout, error) ||
          !mclab_fft_init(&self->fft, config->layout.fft_size, FFTW_FORWARD, error))))
        return false;
    self->filter = PICK_PATH(mclab_simd_current(), mclab_moving_fir);
    self->aim = PICK_PATH(mclab_simd_current(), mclab_aim_taps);
    self->fft_size = config->layout.fft_size;
    self->prefix = config->layout.prefix;
    self->block_length = config->block_length;
    self->delay = config->profile.interpolate ? INTERPOLATION_DELAY : 0;
    self->memory = mclab_profile_memory(&config->profile);
    /* 16 KiB stay in the first cache, and the history is moved at most once for its length. */
    self->chunk = mclab_max(2048, self->memory);
    self->buffer = mclab_alloc(self->memory + self->chunk, sizeof *self->buffer, error);
    return self->buffer && place_taps(self, &config->profile, error) &&
           mclab_path_gains_init(&self->paths, config, error);
}

mclab_fading *mclab_fading_create(const mclab_fading_config *config, mclab_error *error)
{
    mclab_fading *self = mclab_alloc_object(sizeof *self, error);
    if (!self || !build(self, config, error)) {
        mclab_fading_destroy(self);
        return NULL;
    }
    mclab_fading_seek(self, 0);
    return self;
}

void mclab_fading_destroy(mclab_fading *self)
{
    if (!self)
        return;
    mclab_path_gains_release(&self->paths);
    mclab_carriers_release(&self->carriers);
    mclab_fft_release(&self->fft);
    mclab_free(self->spreads);
    mclab_free(self->taps.start);
    mclab_free(self->taps.slope);
    mclab_free(self->taps.delay);
    mclab_free(self->next);
    mclab_free(self->buffer);
    mclab_free(self);
}

static void aim_at_paths(mclab_fading *self)
{
    self->aim(&self->taps, self->next, self->spreads, self->paths.gains, self->paths.n_paths,
              self->paths.knot_spacing);
}

/* Draws the lines from the knot in `next` to the one after it. */
static void next_segment(mclab_fading *self)
{
    mclab_path_gains_advance(&self->paths);
    aim_at_paths(self);
    self->since_knot = 0;
}

static void start_at_paths(mclab_fading *self)
{
    aim_at_paths(self);
    next_segment(self);
}

static void draw(mclab_fading *self)
{
    const uint64_t block = self->block_length ? self->position / self->block_length : 0;
    mclab_path_gains_draw(&self->paths, block, self->position - block * self->block_length);
    start_at_paths(self);
}

bool mclab_fading_set_doppler(mclab_fading *self, double doppler, mclab_error *error)
{
    if (!check_doppler(doppler, error))
        return false;
    mclab_path_gains_change(&self->paths, self->paths.knot_spacing - self->since_knot, doppler);
    start_at_paths(self);
    return true;
}

static bool at_block_start(const mclab_fading *self)
{
    return self->block_length && self->position % self->block_length == 0;
}

void mclab_fading_seek(mclab_fading *self, uint64_t position)
{
    memset(self->buffer, 0, self->memory * sizeof *self->buffer);
    self->position = position;
    if (!at_block_start(self))
        draw(self);
}

void mclab_fading_continue(mclab_fading *self, const mclab_fading *earlier)
{
    const size_t kept = mclab_min(self->memory, earlier->memory);
    mclab_fading_seek(self, earlier->position);
    memcpy(self->buffer + self->memory - kept, earlier->buffer + earlier->memory - kept,
           kept * sizeof *self->buffer);
}

size_t mclab_fading_delay(const mclab_fading *self)
{
    return self->delay;
}

/* Adds n samples of each tap to the FFT's input. */
static void add_to_window(mclab_fading *self, size_t n)
{
    const float share = (float)n / (float)self->fft_size,
                time = (float)self->since_knot + (float)(n - 1) / 2;
    for (size_t k = 0; k < self->taps.n; k++) {
        const size_t delay = self->taps.delay[k];
        mclab_cf32 *sum = &self->fft.in[delay < self->fft_size ? delay : delay % self->fft_size];
        sum->re += share * (self->taps.start[k].re + time * self->taps.slope[k].re);
        sum->im += share * (self->taps.start[k].im + time * self->taps.slope[k].im);
    }
}

static void filter_chunk(mclab_fading *self, const mclab_cf32 *in, size_t n, mclab_cf32 *out,
                         bool in_window)
{
    for (size_t done = 0, run; done < n; done += run) {
        if (at_block_start(self))
            draw(self);
        else if (self->since_knot == self->paths.knot_spacing)
            next_segment(self);
        run = mclab_min(n - done, self->paths.knot_spacing - self->since_knot);
        if (self->block_length)
            run = mclab_min(run, self->block_length - self->position % self->block_length);
        self->filter(&self->taps, self->since_knot, in + done, run, out + done);
        if (in_window)
            add_to_window(self, run);
        self->since_knot += run;
        self->position += run;
    }
}

static void process(mclab_fading *self, const mclab_cf32 *in, size_t n, mclab_cf32 *out,
                    bool in_window)
{
    for (size_t done = 0; done < n; done += self->chunk) {
        const size_t run = mclab_min(self->chunk, n - done);
        memcpy(self->buffer + self->memory, in + done, run * sizeof *in);
        filter_chunk(self, self->buffer + self->memory, run, out + done, in_window);
        memmove(self->buffer, self->buffer + run, self->memory * sizeof *in);
    }
}

void mclab_fading_process(mclab_fading *self, const mclab_cf32 *in, size_t n, mclab_cf32 *out)
{
    process(self, in, n, out, false);
}

void mclab_fading_process_symbols(mclab_fading *self, const mclab_cf32 *in, size_t n_symbols,
                                  mclab_cf32 *out, mclab_cf32 *response)
{
    const size_t size = self->fft_size, prefix = self->prefix;
    for (size_t s = 0; s < n_symbols && size > 0; s++) {
        const size_t start = s * (prefix + size);
        memset(self->fft.in, 0, size * sizeof *self->fft.in);
        process(self, in + start, prefix, out + start, false);
        process(self, in + start + prefix, size, out + start + prefix, true);
        mclab_fft_run(&self->fft);
        mclab_carriers_gather(&self->carriers, self->fft.out, 1,
                              response + s * self->carriers.n_active);
    }
}
