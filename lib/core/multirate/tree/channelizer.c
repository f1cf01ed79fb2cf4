/* A stage turns a delay of d input samples into (d + c)/2 output samples, where c is the index of
 * the centre tap. Delaying the input by c therefore makes the delay c samples at every level. */
#include "base/numbers.h"
#include "base/object.h"
#include "multirate/tree/tree.h"
#include "multirate/widen.h"

#include <mclab/fir.h>
#include <string.h>

enum {
    MIN_CHUNK = 1024,    /* input samples a pass: 8 kB, which leaves the first-level cache room */
    MIN_LEAF_CHUNK = 64, /* output samples a pass, to spread the cost of a node's history */
};

struct mclab_channelizer {
    mix_fn *mix;
    to_rows_fn *to_rows;
    mclab_input_kind input;
    sample_reader reader;
    size_t n_channels, n_outputs, decimation, chunk, leaf_chunk, lag;
    size_t channel_of[MCLAB_CHANNELIZER_MAX_CHANNELS]; /* by output */
    bool wanted[MCLAB_CHANNELIZER_MAX_CHANNELS];       /* by channel */

    tree tree;
    mclab_fir *halves[2]; /* instead of a tree, for two complex channels */
    mclab_cf32 quarter[2][QUARTER_PERIOD + MIX_OVERLAP]; /* centre an even or an odd channel */
    mclab_cf32 *grid_shift; /* half a spacing, for the grid with a channel on DC */
    size_t grid_period;

    mclab_cf32 *staged; /* `lag` samples of delay, then the inputs not yet used */
    size_t n_staged;
    size_t n_read, n_written; /* only their low bits matter */

    mclab_cf32 *tile;  /* a chunk of each output, on its way to being interleaved */
    mclab_cf32 *spare; /* one more, for the channels that are not selected */
    mclab_cf32 *tile_rows[MCLAB_CHANNELIZER_MAX_CHANNELS];
};

static size_t spacings_in_band(const mclab_channelizer *self)
{
    return 2 * self->decimation;
}

static bool select_channels(mclab_channelizer *self, const mclab_channelizer_config *config,
                            mclab_error *error)
{
    const size_t n = self->n_channels;
    self->n_outputs = config->n_selected ? config->n_selected : n;
    for (size_t output = 0; output < self->n_outputs; output++) {
        const size_t channel = config->n_selected ? config->selected[output] : output;
        if (!mclab_check_range("a selected channel", (double)channel, 0, (double)n - 1, error))
            return false;
        if (self->wanted[channel])
            return mclab_fail(error, "channel %zu is selected twice", channel);
        self->channel_of[output] = channel;
        self->wanted[channel] = true;
    }
    return true;
}

static bool build_tree(mclab_channelizer *self, const float *taps, size_t n_taps,
                       mclab_error *error)
{
    const tree_shape shape = {self->n_channels,
                              self->input == MCLAB_INPUT_COMPLEX,
                              self->leaf_chunk,
                              self->wanted,
                              taps,
                              n_taps};
    return mclab_tree_init(&self->tree, &shape, error);
}

/* Two complex channels need no decimation, so nothing aliases and no halfband fits. They get a
 * filter of the same length and shape as a tree's channels: the halfband's even taps are flat over
 * half the band and vanish at pi, and applied twice they delay by a whole number of samples. */
static bool build_halves(mclab_channelizer *self, const float *taps, size_t n_taps,
                         mclab_error *error)
{
    const size_t center = n_taps / 2;
    double lowpass[MCLAB_HALFBAND_MAX_TAPS] = {0};
    for (size_t a = 0; a < n_taps; a += 2)
        for (size_t b = 0; b < n_taps; b += 2)
            lowpass[(a + b) / 2] += 4.0 * taps[a] * taps[b];
    for (size_t channel = 0; channel < 2; channel++) {
        mclab_cf32 bandpass[MCLAB_HALFBAND_MAX_TAPS];
        const double frequency = channel ? 0.25 : -0.25;
        for (size_t i = 0; i < n_taps; i++)
            bandpass[i] = to_cf32(lowpass[i] * phasor(frequency * ((double)i - (double)center)));
        if (!(self->halves[channel] = mclab_fir_create(bandpass, n_taps, error)))
            return false;
    }
    return true;
}

static bool allocate_buffers(mclab_channelizer *self, bool dc_centered, mclab_error *error)
{
    /* A row is padded so that the rows do not all fall into the same cache sets. */
    const size_t length = self->leaf_chunk + MIX_OVERLAP;
    self->staged = mclab_alloc(self->lag + self->chunk, sizeof(mclab_cf32), error);
    self->tile = mclab_alloc((self->n_outputs + 1) * length, sizeof(mclab_cf32), error);
    if (!self->staged || !self->tile)
        return false;
    for (size_t output = 0; output < self->n_outputs; output++)
        self->tile_rows[output] = self->tile + output * length;
    self->spare = self->tile + self->n_outputs * length;
    if (!dc_centered)
        return true;
    self->grid_period = 2 * spacings_in_band(self);
    self->grid_shift = mclab_alloc(self->grid_period + MIX_OVERLAP, sizeof(mclab_cf32), error);
    if (self->grid_shift)
        mclab_mix_fill(self->grid_shift, self->grid_period, 1);
    return self->grid_shift != NULL;
}

static bool build(mclab_channelizer *self, const mclab_channelizer_config *config,
                  mclab_error *error)
{
    const mclab_simd path = mclab_simd_current();
    self->to_rows = PICK_PATH(path, mclab_to_rows);
    self->mix = PICK_PATH(path, mclab_mix);
    self->input = config->input;
    self->n_channels = config->n_channels;
    self->decimation = self->n_channels / (self->input == MCLAB_INPUT_COMPLEX ? 2 : 1);
    self->leaf_chunk = mclab_max(MIN_CHUNK / self->decimation, MIN_LEAF_CHUNK);
    self->chunk = self->leaf_chunk * self->decimation;
    mclab_mix_fill(self->quarter[0], QUARTER_PERIOD, -1);
    mclab_mix_fill(self->quarter[1], QUARTER_PERIOD, 1);

    float taps[MCLAB_HALFBAND_MAX_TAPS];
    const size_t n_taps = mclab_halfband_design(&config->filter, 0.5, taps, error);
    self->lag = n_taps / 2;
    return n_taps && mclab_channelizer_set_format(self, MCLAB_FORMAT_FLOAT, error) &&
           select_channels(self, config, error) &&
           (self->decimation > 1 ? build_tree : build_halves)(self, taps, n_taps, error) &&
           allocate_buffers(self, config->dc_centered, error);
}

static bool check_config(const mclab_channelizer_config *config, mclab_error *error)
{
    const size_t n = config->n_channels;
    if (!mclab_is_power_of_two(n) || n < 2 || n > MCLAB_CHANNELIZER_MAX_CHANNELS)
        return mclab_fail(error,
                          "channels must be a power of two from 2 to %d for the tree, not %zu; the "
                          "band channelizer takes any number",
                          MCLAB_CHANNELIZER_MAX_CHANNELS, n);
    return mclab_check_range("input", config->input, 0, MCLAB_INPUT_ANALYTIC, error);
}

mclab_channelizer *mclab_channelizer_create(const mclab_channelizer_config *config,
                                            mclab_error *error)
{
    if (!check_config(config, error))
        return NULL;
    mclab_channelizer *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, config, error))
        return self;
    mclab_channelizer_destroy(self);
    return NULL;
}

void mclab_channelizer_destroy(mclab_channelizer *self)
{
    if (!self)
        return;
    mclab_tree_release(&self->tree);
    mclab_fir_destroy(self->halves[0]);
    mclab_fir_destroy(self->halves[1]);
    mclab_free(self->grid_shift);
    mclab_free(self->staged);
    mclab_free(self->tile);
    mclab_free(self);
}

bool mclab_channelizer_set_format(mclab_channelizer *self, mclab_sample_format format,
                                  mclab_error *error)
{
    return mclab_reader_init(&self->reader, format, self->input == MCLAB_INPUT_REAL, error);
}

void mclab_channelizer_continue(mclab_channelizer *self, const mclab_channelizer *earlier)
{
    if (self->decimation != earlier->decimation)
        return;
    self->n_read = earlier->n_read;
    self->n_written = earlier->n_written;
    self->n_staged = earlier->n_staged;
}

size_t mclab_channelizer_outputs(const mclab_channelizer *self)
{
    return self->n_outputs;
}

size_t mclab_channelizer_decimation(const mclab_channelizer *self)
{
    return self->decimation;
}

size_t mclab_channelizer_delay(const mclab_channelizer *self)
{
    return self->lag * self->decimation;
}

double mclab_channelizer_center(const mclab_channelizer *self, size_t output)
{
    if (output >= self->n_outputs)
        return NAN;
    const double spacings = (double)self->channel_of[output] + (self->grid_shift ? 0 : 0.5);
    return spacings / (double)spacings_in_band(self) -
           (self->input == MCLAB_INPUT_COMPLEX ? 0.5 : 0);
}

/* Writes at out[output] + offset. The last shift of each channel is by a quarter of the rate. */
static void run_pass(const mclab_channelizer *self, size_t n, mclab_cf32 *const *out, size_t offset)
{
    mclab_cf32 *channels[MCLAB_CHANNELIZER_MAX_CHANNELS];
    for (size_t channel = 0; channel < self->n_channels; channel++)
        channels[channel] = self->spare;
    for (size_t output = 0; output < self->n_outputs; output++)
        channels[self->channel_of[output]] = out[output] + offset;
    const size_t phase = (self->n_written - self->lag) % QUARTER_PERIOD;
    const leaf_outputs to = {channels, {self->quarter[0] + phase, self->quarter[1] + phase}};
    if (self->decimation > 1) {
        mclab_tree_run(&self->tree, self->staged, n, &to);
        return;
    }
    for (size_t output = 0; output < self->n_outputs; output++) {
        const size_t half = self->channel_of[output];
        mclab_fir_process(self->halves[half], self->staged + self->lag, n, self->spare);
        self->mix(to.factors[half == 0], QUARTER_PERIOD - 1, 0, self->spare, n,
                  out[output] + offset);
    }
}

/* Appends inputs first to first + n - 1 to the staged samples. */
static void stage_input(mclab_channelizer *self, const void *in, size_t first, size_t n)
{
    mclab_cf32 *to = self->staged + self->lag + self->n_staged;
    read_samples(&self->reader, in, first, n, to);
    if (self->grid_shift)
        self->mix(self->grid_shift, self->grid_period - 1, self->n_read, to, n, to);
    self->n_staged += n;
    self->n_read += n;
}

static void interleave(const mclab_channelizer *self, size_t n, mclab_cf32 *out)
{
    const size_t stride = self->n_outputs, whole = stride / SUBTREES * SUBTREES;
    self->to_rows(self->tile_rows, whole, n, out, stride);
    for (size_t output = whole; output < stride; output++)
        for (size_t m = 0; m < n; m++)
            out[m * stride + output] = self->tile_rows[output][m];
}

/* Writes to the arrays of `out`, or through the tile to `interleaved`. */
static size_t process(mclab_channelizer *self, const void *in, size_t n_in, mclab_cf32 *const *out,
                      mclab_cf32 *interleaved)
{
    size_t n_out = 0;
    for (size_t done = 0, run; done < n_in; done += run) {
        run = mclab_min(n_in - done, self->chunk - self->n_staged);
        stage_input(self, in, done, run);
        const size_t n = self->n_staged / self->decimation, used = n * self->decimation;
        if (n == 0)
            continue;
        run_pass(self, used, out ? out : self->tile_rows, out ? n_out : 0);
        if (!out)
            interleave(self, n, interleaved + n_out * self->n_outputs);
        self->n_staged -= used;
        memmove(self->staged, self->staged + used,
                (self->lag + self->n_staged) * sizeof *self->staged);
        self->n_written += n;
        n_out += n;
    }
    return n_out;
}

size_t mclab_channelizer_process(mclab_channelizer *self, const void *in, size_t n_in,
                                 mclab_cf32 *const *out)
{
    return process(self, in, n_in, out, NULL);
}

size_t mclab_channelizer_process_interleaved(mclab_channelizer *self, const void *in, size_t n_in,
                                             mclab_cf32 *out)
{
    return process(self, in, n_in, NULL, out);
}
