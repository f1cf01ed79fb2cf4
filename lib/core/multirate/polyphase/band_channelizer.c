#include "base/object.h"
#include "multirate/polyphase/fold.h"
#include "multirate/widen.h"

#include <math.h>
#include <mclab/band_channelizer.h>
#include <string.h>

enum {
    PASS_BYTES =
        12288, /* of tiles in a pass, which leaves the first-level cache room for the rest */
    /* The least that a pass gives each output stream. Thousands of streams defeat the prefetcher,
     * so each gets two cache lines at a time. */
    STREAM_RUN = 16,
    HISTORY_MOVES = 4 /* the rows hold this many histories, so moving one back costs a quarter */
};

struct mclab_band_channelizer {
    mclab_band_shape shape;
    band_grid grid;
    sample_reader reader;
    size_t n_held; /* of a frame that is not whole yet */

    fold_fn *fold;
    folder folder;
    tile_fft fft;
    uint32_t *places;             /* of each output in a tile */
    size_t row_pass, stream_pass; /* frames in a pass, for either kind of output */
    mclab_cf32 *tiles, *rows;
    size_t room, next; /* in frames: the size of `rows`, and where the next one goes */
    bool odd;          /* the next frame's number */

    mclab_channelizer *tree; /* instead of the above; `rows` then holds a partial frame */
    mclab_cf32 **streams;
};

static const char *why_no_tree(const mclab_band_plan *plan)
{
    const mclab_prototype *filter = &plan->filter;
    if (!mclab_is_power_of_two(plan->n_channels) ||
        plan->n_channels > MCLAB_CHANNELIZER_MAX_CHANNELS)
        return "a power of two of channels, up to 1024";
    if (plan->oversample != 2)
        return "two samples per spacing";
    if (filter->n_taps || filter->passband != 0 || filter->stopband != 0 || filter->ripple_db < 0.1)
        return "its own filter: no taps, clean outputs, passband, stopband or smaller ripple";
    return NULL;
}

/* The tree skips the branches that lead to no output, and the polyphase bank cannot. The costs are
 * nanoseconds an input sample, from `./dev bench engine` on AVX-512. A table, unlike a trial at run
 * time, lets one input give one output. A whole band never goes to the tree, which the synthesizer
 * could not undo; nor does an attenuation under 60 dB, at which its ripple adds up to 0.1 dB. */
static bool tree_is_cheaper(const mclab_band_plan *plan, const band_grid *grid)
{
    if (why_no_tree(plan) || grid->frame == 2 || grid->n_used == plan->n_channels ||
        plan->filter.attenuation_db < 60)
        return false;
    const double tree = 0.33 + 0.18 * (double)grid->n_used,
                 polyphase = grid->frame >= 8 && grid->frame < 256 ? 0.63 : 0.95;
    return tree < polyphase;
}

static bool build_tree(mclab_band_channelizer *self, const mclab_band_plan *plan,
                       mclab_error *error)
{
    if (why_no_tree(plan))
        return mclab_fail(error, "the tree engine needs %s", why_no_tree(plan));
    size_t channels[MCLAB_CHANNELIZER_MAX_CHANNELS];
    const long lowest = plan->kind == MCLAB_INPUT_COMPLEX ? -(long)plan->n_channels / 2 : 0;
    for (size_t i = 0; i < self->grid.n_used; i++)
        channels[i] = (size_t)(self->grid.bins[i] - lowest);
    const mclab_channelizer_config config = {
        plan->n_channels, plan->kind,        !self->grid.half_bin,
        channels,         self->grid.n_used, {.attenuation_db = plan->filter.attenuation_db}};
    if (!(self->tree = mclab_channelizer_create(&config, error)))
        return false;
    self->shape.delay = mclab_channelizer_delay(self->tree);
    self->rows = mclab_alloc(self->grid.frame, sizeof *self->rows, error);
    self->streams = mclab_alloc(self->grid.n_used, sizeof(mclab_cf32 *), error);
    return self->rows && self->streams &&
           mclab_channelizer_set_format(self->tree, self->reader.format, error);
}

static bool allocate_buffers(mclab_band_channelizer *self, mclab_error *error)
{
    const size_t frame = self->grid.frame, lanes = self->fft.lanes, history = self->folder.rows - 1,
                 outputs = lanes * mclab_max(1, PASS_BYTES / (frame * lanes * sizeof(mclab_cf32)));
    self->row_pass = outputs / self->grid.oversample;
    self->stream_pass = mclab_max(outputs, STREAM_RUN) / self->grid.oversample;
    self->next = history;
    self->room = history + mclab_round_up(HISTORY_MOVES * history + 1, self->stream_pass);
    /* The last tile of a call is computed whole, from whatever follows the input. */
    self->rows = mclab_alloc((self->room + lanes) * frame, sizeof *self->rows, error);
    self->tiles = mclab_alloc(self->stream_pass * self->grid.oversample * frame + lanes * lanes,
                              sizeof *self->tiles, error);
    self->places = mclab_alloc(self->grid.n_used, sizeof *self->places, error);
    for (size_t i = 0; self->places && i < self->grid.n_used; i++)
        self->places[i] = mclab_tile_fft_place(&self->fft, self->grid.bins[i]);
    return self->rows && self->tiles && self->places;
}

static bool build_polyphase(mclab_band_channelizer *self, const mclab_band_plan *plan,
                            mclab_error *error)
{
    self->fold = PICK_PATH(mclab_simd_current(), mclab_fold);
    prototype filter = {0};
    const bool built =
        mclab_tile_fft_init(&self->fft, self->grid.frame, self->shape.engine == MCLAB_ENGINE_FFTW,
                            error) &&
        mclab_prototype_init(&filter, &plan->filter, &self->grid, error) &&
        mclab_folder_init(&self->folder, &self->grid, &filter, self->fft.lanes, error);
    self->shape.delay = mclab_prototype_delay(&filter, &self->grid);
    mclab_prototype_release(&filter);
    return built && allocate_buffers(self, error);
}

static bool build(mclab_band_channelizer *self, const mclab_band_plan *plan,
                  mclab_sample_format format, mclab_engine engine, mclab_error *error)
{
    if (!mclab_grid_init(&self->grid, plan, error) ||
        !mclab_check_range("engine", engine, 0, MCLAB_ENGINE_TREE, error) ||
        !mclab_reader_init(&self->reader, format, plan->kind == MCLAB_INPUT_REAL, error))
        return false;
    if (engine == MCLAB_ENGINE_AUTO)
        engine = tree_is_cheaper(plan, &self->grid)       ? MCLAB_ENGINE_TREE
                 : mclab_tile_fft_suits(self->grid.frame) ? MCLAB_ENGINE_POLYPHASE
                                                          : MCLAB_ENGINE_FFTW;
    self->shape =
        (mclab_band_shape){self->grid.n_used, self->grid.frame, plan->oversample, 0, engine};
    return (engine == MCLAB_ENGINE_TREE ? build_tree : build_polyphase)(self, plan, error);
}

mclab_band_channelizer *mclab_band_channelizer_create(const mclab_band_plan *plan,
                                                      mclab_sample_format format,
                                                      mclab_engine engine, mclab_error *error)
{
    mclab_band_channelizer *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, plan, format, engine, error))
        return self;
    mclab_band_channelizer_destroy(self);
    return NULL;
}

void mclab_band_channelizer_destroy(mclab_band_channelizer *self)
{
    if (!self)
        return;
    mclab_channelizer_destroy(self->tree);
    mclab_folder_release(&self->folder);
    mclab_tile_fft_release(&self->fft);
    mclab_free(self->places);
    mclab_free(self->tiles);
    mclab_free(self->rows);
    mclab_free(self->streams);
    mclab_free(self);
}

void mclab_band_channelizer_continue(mclab_band_channelizer *self,
                                     const mclab_band_channelizer *earlier)
{
    const size_t frame = self->grid.frame;
    if (frame != earlier->grid.frame || self->shape.engine != earlier->shape.engine ||
        self->reader.format != earlier->reader.format)
        return;
    if (self->tree)
        mclab_channelizer_continue(self->tree, earlier->tree);
    const size_t kept = mclab_min(self->next, earlier->next);
    memcpy(self->rows + (self->next - kept) * frame, earlier->rows + (earlier->next - kept) * frame,
           (kept * frame + earlier->n_held) * sizeof *self->rows);
    self->n_held = earlier->n_held;
    self->odd = earlier->odd;
}

const mclab_band_shape *mclab_band_channelizer_shape(const mclab_band_channelizer *self)
{
    return &self->shape;
}

double mclab_band_channelizer_center(const mclab_band_channelizer *self, size_t output)
{
    return output < self->grid.n_used ? grid_center(&self->grid, output) : NAN;
}

/* Output goes to `streams` if there are any, else to `interleaved`. */
typedef struct {
    mclab_cf32 *const *streams;
    mclab_cf32 *interleaved;
    size_t written;
} destination;

/* `frames` follows its history. */
static void run_frames(mclab_band_channelizer *self, const mclab_cf32 *frames, size_t n_frames,
                       destination *to)
{
    const size_t n = n_frames * self->grid.oversample, outputs = self->grid.n_used,
                 n_tiles = (n + self->fft.lanes - 1) / self->fft.lanes;
    self->fold(&self->folder, frames - (self->folder.rows - 1) * self->grid.frame, self->odd,
               n_tiles, self->tiles);
    self->fft.run(&self->fft, self->tiles, n_tiles);
    if (to->streams)
        self->fft.to_streams(&self->fft, self->tiles, n, self->places, outputs, to->streams,
                             to->written);
    else
        self->fft.to_rows(&self->fft, self->tiles, n, self->places, outputs,
                          to->interleaved + to->written * outputs);
    to->written += n;
    self->odd ^= n_frames % 2;
}

/* Once the history lies within the caller's array, complex floats need no copy. Starts at a whole
 * frame, `done` samples into `in`, and returns how many more it took. */
static size_t run_in_place(mclab_band_channelizer *self, const mclab_cf32 *in, size_t done,
                           size_t n_in, size_t pass, destination *to)
{
    const size_t frame = self->grid.frame, history = (self->folder.rows - 1) * frame,
                 beyond = -frame % self->fft.lanes; /* the last strip is read whole */
    if (self->reader.real || self->reader.format != MCLAB_FORMAT_FLOAT || done < history ||
        n_in - done < history + pass * frame + beyond)
        return 0;
    size_t at = done;
    for (; at + pass * frame + beyond <= n_in; at += pass * frame)
        run_frames(self, in + at, pass, to);
    memcpy(self->rows, in + at - history, history * sizeof *in);
    self->next = self->folder.rows - 1;
    return at - done;
}

static void run_polyphase(mclab_band_channelizer *self, const void *in, size_t n_in,
                          destination *to)
{
    const size_t frame = self->grid.frame, history = self->folder.rows - 1,
                 pass = to->streams ? self->stream_pass : self->row_pass;
    for (size_t done = 0, run; done < n_in; done += run) {
        if (self->n_held == 0 && (run = run_in_place(self, in, done, n_in, pass, to)))
            continue;
        if (self->next + pass > self->room) {
            memmove(self->rows, self->rows + (self->next - history) * frame,
                    (history * frame + self->n_held) * sizeof *self->rows);
            self->next = history;
        }
        run = mclab_min(n_in - done, pass * frame - self->n_held);
        read_samples(&self->reader, in, done, run, self->rows + self->next * frame + self->n_held);
        const size_t n_frames = (self->n_held + run) / frame;
        self->n_held += run - n_frames * frame;
        if (n_frames)
            run_frames(self, self->rows + self->next * frame, n_frames, to);
        self->next += n_frames;
    }
}

static void give_tree(mclab_band_channelizer *self, const void *in, size_t n, destination *to)
{
    for (size_t i = 0; to->streams && i < self->grid.n_used; i++)
        self->streams[i] = to->streams[i] + to->written;
    to->written += to->streams
                       ? mclab_channelizer_process(self->tree, in, n, self->streams)
                       : mclab_channelizer_process_interleaved(
                             self->tree, in, n, to->interleaved + to->written * self->grid.n_used);
}

/* The tree gives an output each half frame, so partial frames are held back, as they came. */
static void run_tree(mclab_band_channelizer *self, const char *in, size_t n_in, destination *to)
{
    const size_t frame = self->grid.frame,
                 size = (self->reader.real ? 1 : 2) * (sizeof(float) >> self->reader.format);
    for (size_t run; n_in > 0; in += run * size, n_in -= run) {
        if (self->n_held == 0 && n_in >= frame) {
            run = n_in / frame * frame;
            give_tree(self, in, run, to);
            continue;
        }
        run = mclab_min(n_in, frame - self->n_held);
        memcpy((char *)self->rows + self->n_held * size, in, run * size);
        self->n_held = (self->n_held + run) % frame;
        if (self->n_held == 0)
            give_tree(self, self->rows, frame, to);
    }
}

static size_t process(mclab_band_channelizer *self, const void *in, size_t n_in, destination to)
{
    if (self->tree)
        run_tree(self, in, n_in, &to);
    else
        run_polyphase(self, in, n_in, &to);
    return to.written;
}

size_t mclab_band_channelizer_process(mclab_band_channelizer *self, const void *in, size_t n_in,
                                      mclab_cf32 *const *out)
{
    return process(self, in, n_in, (destination){out, NULL, 0});
}

size_t mclab_band_channelizer_process_interleaved(mclab_band_channelizer *self, const void *in,
                                                  size_t n_in, mclab_cf32 *out)
{
    return process(self, in, n_in, (destination){NULL, out, 0});
}
