/* The channelizer backwards: a DFT across the channels makes a row for each time, and each frame is
 * a weighted sum of the rows around it. */
#include "base/mix.h"
#include "base/numbers.h"
#include "base/object.h"
#include "multirate/polyphase/dual.h"
#include "multirate/polyphase/fold.h"

#include <mclab/band_synthesizer.h>

enum { PASS = 16 /* frames: whole tiles on every path, and short beside the filter */ };

struct mclab_band_synthesizer {
    mclab_band_shape shape;
    band_grid grid;
    bool real, odd; /* the next frame's number */
    unfold_fn *unfold;
    mix_fn *mix;
    dual_filter filter;
    tile_fft fft;
    uint32_t *places; /* of each sample of a row in a transformed tile */
    mclab_cf32 *tiles, *rows, *frame;
    size_t history, room, next; /* in rows: what a frame needs before its own, and as in `rows` */
    mclab_cf32 *shift;          /* two frames of the shift by half a bin */
};

static bool allocate_buffers(mclab_band_synthesizer *self, mclab_error *error)
{
    const size_t frame = self->grid.frame, pass = PASS * self->grid.oversample;
    self->next = self->history;
    self->room = 3 * self->history + pass; /* so the history moves once for twice its length */
    self->places = mclab_alloc(frame, sizeof *self->places, error);
    self->tiles = mclab_alloc(pass * frame, sizeof *self->tiles, error);
    self->rows = mclab_alloc(self->room * frame, sizeof *self->rows, error);
    self->frame = mclab_alloc(frame, sizeof *self->frame, error);
    self->shift = mclab_alloc(2 * frame, sizeof *self->shift, error);
    return self->places && self->tiles && self->rows && self->frame && self->shift;
}

/* If the channelizer's delay ends in half a frame, the rows are read one place earlier, so that the
 * round trip takes whole frames. */
static void align(mclab_band_synthesizer *self, size_t analysis_delay)
{
    const size_t frame = self->grid.frame, extra = (frame - analysis_delay % frame) % frame;
    self->shape.delay = self->filter.reach * frame + extra;
    self->history = self->filter.n_rows - self->grid.oversample + (extra != 0);
    self->odd = (analysis_delay + self->shape.delay) / frame % 2;
}

static bool build(mclab_band_synthesizer *self, const mclab_band_plan *plan, mclab_error *error)
{
    if (!mclab_grid_init(&self->grid, plan, error))
        return false;
    if (plan->kind == MCLAB_INPUT_REAL && plan->grid != MCLAB_GRID_EDGE)
        return mclab_fail(error, "a real band needs the grid edge: the others lack the channel at "
                                 "half the sample rate");
    const size_t frame = self->grid.frame;
    const bool suits = mclab_tile_fft_suits(frame);
    self->shape = (mclab_band_shape){self->grid.n_used, frame, plan->oversample, 0,
                                     suits ? MCLAB_ENGINE_POLYPHASE : MCLAB_ENGINE_FFTW};
    self->real = plan->kind == MCLAB_INPUT_REAL;
    self->unfold = PICK_PATH(mclab_simd_current(), mclab_unfold);
    self->mix = PICK_PATH(mclab_simd_current(), mclab_mix);
    prototype analysis = {0};
    const bool designed = mclab_prototype_init(&analysis, &plan->filter, &self->grid, error) &&
                          mclab_dual_init(&self->filter, &analysis, &self->grid, error);
    const size_t analysis_delay = mclab_prototype_delay(&analysis, &self->grid);
    mclab_prototype_release(&analysis);
    if (!designed)
        return false;
    align(self, analysis_delay);
    if (!mclab_tile_fft_init(&self->fft, frame, !suits, error) || !allocate_buffers(self, error))
        return false;
    for (size_t p = 0; p < frame; p++) /* a forward DFT, read backwards, is the inverse */
        self->places[p] = mclab_tile_fft_place(&self->fft, -(long)p);
    for (size_t n = 0; n < 2 * frame; n++)
        self->shift[n] = to_cf32(phasor(0.5 * (double)n / (double)frame));
    return true;
}

mclab_band_synthesizer *mclab_band_synthesizer_create(const mclab_band_plan *plan,
                                                      mclab_error *error)
{
    mclab_band_synthesizer *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, plan, error))
        return self;
    mclab_band_synthesizer_destroy(self);
    return NULL;
}

void mclab_band_synthesizer_destroy(mclab_band_synthesizer *self)
{
    if (!self)
        return;
    mclab_tile_fft_release(&self->fft);
    mclab_free(self->filter.weights);
    mclab_free(self->places);
    mclab_free(self->tiles);
    mclab_free(self->rows);
    mclab_free(self->frame);
    mclab_free(self->shift);
    mclab_free(self);
}

const mclab_band_shape *mclab_band_synthesizer_shape(const mclab_band_synthesizer *self)
{
    return &self->shape;
}

double mclab_band_synthesizer_error_db(const mclab_band_synthesizer *self)
{
    return self->filter.error_db;
}

/* Appends the rows of the channels' samples first to first + n - 1. */
static void add_rows(mclab_band_synthesizer *self, const mclab_cf32 *const *in, size_t stride,
                     size_t first, size_t n)
{
    const size_t frame = self->grid.frame, lanes = self->fft.lanes,
                 n_tiles = (n + lanes - 1) / lanes;
    if (self->grid.n_used < frame)
        memset(self->tiles, 0, n_tiles * lanes * frame * sizeof *self->tiles);
    for (size_t k = 0; k < self->grid.n_used; k++) {
        const long bin = self->grid.bins[k];
        mclab_cf32 *to = self->tiles + (size_t)(bin < 0 ? bin + (long)frame : bin) * lanes;
        for (size_t m = 0; m < n; m += lanes, to += frame * lanes)
            for (size_t lane = 0; lane < mclab_min(lanes, n - m); lane++)
                to[lane] = in[k][(first + m + lane) * stride];
    }
    self->fft.run(&self->fft, self->tiles, n_tiles);
    if (self->next + n > self->room) {
        memmove(self->rows, self->rows + (self->next - self->history) * frame,
                self->history * frame * sizeof *self->rows);
        self->next = self->history;
    }
    self->fft.to_rows(&self->fft, self->tiles, n, self->places, frame,
                      self->rows + self->next * frame);
}

static void write_frame(mclab_band_synthesizer *self, size_t number, void *out)
{
    const size_t frame = self->grid.frame;
    self->unfold(self->filter.weights, self->rows + (self->next - self->history) * frame,
                 self->filter.n_rows, frame, self->frame);
    if (self->grid.half_bin) /* whole vectors, which the padding allows, are faster than a part */
        self->mix(self->shift, SIZE_MAX, self->odd ? frame : 0, self->frame,
                  mclab_round_up(frame, MAX_LANES), self->frame);
    if (self->real) /* the mirror image is the conjugate */
        for (size_t p = 0; p < frame; p++)
            ((float *)out)[number * frame + p] = 2 * self->frame[p].re;
    else
        memcpy((mclab_cf32 *)out + number * frame, self->frame, frame * sizeof *self->frame);
    self->next += self->grid.oversample;
    self->odd = !self->odd;
}

void mclab_band_synthesizer_process(mclab_band_synthesizer *self, const mclab_cf32 *const *in,
                                    size_t stride, size_t n_frames, void *out)
{
    const size_t oversample = self->grid.oversample;
    for (size_t done = 0; done < n_frames; done++) {
        if (done % PASS == 0)
            add_rows(self, in, stride, done * oversample,
                     mclab_min(PASS, n_frames - done) * oversample);
        write_frame(self, done, out);
    }
}
