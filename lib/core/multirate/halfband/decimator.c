#include "base/object.h"
#include "multirate/halfband/stage.h"
#include "multirate/widen.h"

#include <mclab/halfband.h>
#include <string.h>

enum {
    MAX_STAGES = 12, /* for the largest decimation */
    CHUNK = 1024     /* input samples a pass, so that the scratch stays in the first-level cache */
};

struct mclab_halfband {
    decimate_fn *decimate;
    widen_fn *widen;
    size_t width, decimation, chunk, delay, n_stages;
    stage stages[MAX_STAGES];
    float *history[MAX_STAGES];
    float *between; /* the samples between two stages */
    float *widened; /* a chunk of integer input, as floats */
    float *held;    /* inputs short of a whole group */
    size_t n_held;
};

static bool add_stage(mclab_halfband *self, const mclab_halfband_config *config, mclab_error *error)
{
    const size_t s = self->n_stages++, stride = (size_t)1 << s;
    float taps[MCLAB_HALFBAND_MAX_TAPS];
    const double passband = config->passband * (double)(2 * stride) / (double)self->decimation;
    const size_t n_taps = mclab_halfband_design(&config->filter, passband, taps, error);
    if (!n_taps || !mclab_stage_init(&self->stages[s], taps, n_taps, self->width,
                                     self->chunk / (2 * stride), error))
        return false;
    self->delay += n_taps / 2 * stride;
    self->history[s] = mclab_alloc(2 * self->stages[s].n_history, sizeof(float), error);
    return self->history[s] != NULL;
}

static bool check_config(const mclab_halfband_config *config, mclab_error *error)
{
    if (!mclab_is_power_of_two(config->decimation) || config->decimation < 2 ||
        config->decimation > MCLAB_HALFBAND_MAX_DECIMATION)
        return mclab_fail(error, "decimation must be a power of two from 2 to %d, not %zu",
                          MCLAB_HALFBAND_MAX_DECIMATION, config->decimation);
    return (config->passband > 0 && config->passband < 1) ||
           mclab_fail(error, "passband must be between 0 and 1, not %g", config->passband);
}

mclab_halfband *mclab_halfband_create_cascade(const mclab_halfband_config *config,
                                              mclab_error *error)
{
    if (!check_config(config, error))
        return NULL;
    mclab_halfband *self = mclab_alloc_object(sizeof *self, error);
    if (!self)
        return NULL;
    const mclab_simd path = mclab_simd_current();
    self->decimate =
        path == MCLAB_SIMD_VOLK ? mclab_stage_decimate_volk : PICK_PATH(path, mclab_stage_decimate);
    self->widen = PICK_PATH(path, mclab_widen);
    self->width = config->real ? 1 : 2;
    self->decimation = config->decimation;
    /* At least eight outputs a pass, which fill the last stage's widest vector. */
    self->chunk = mclab_max(CHUNK, 8 * self->decimation);
    self->between = mclab_alloc(self->chunk / 2 * self->width, sizeof(float), error);
    self->held = mclab_alloc(self->decimation * self->width, sizeof(float), error);
    self->widened = mclab_alloc(self->chunk * self->width, sizeof(float), error);

    bool ok = self->widened && self->between && self->held;
    while (ok && (size_t)1 << self->n_stages < self->decimation)
        ok = add_stage(self, config, error);
    if (ok)
        return self;
    mclab_halfband_destroy(self);
    return NULL;
}

mclab_halfband *mclab_halfband_create(const float *taps, size_t n_taps, mclab_error *error)
{
    const mclab_halfband_config config = {
        .decimation = 2, .passband = 0.5, .filter = {.taps = taps, .n_taps = n_taps}};
    return mclab_halfband_create_cascade(&config, error);
}

void mclab_halfband_destroy(mclab_halfband *self)
{
    if (!self)
        return;
    for (size_t s = 0; s < self->n_stages; s++) {
        mclab_stage_release(&self->stages[s]);
        mclab_free(self->history[s]);
    }
    mclab_free(self->between);
    mclab_free(self->widened);
    mclab_free(self->held);
    mclab_free(self);
}

size_t mclab_halfband_delay(const mclab_halfband *self)
{
    return self->delay;
}

static void run_stages(mclab_halfband *self, const float *in, size_t n_in, float *out)
{
    for (size_t s = 0; s < self->n_stages; s++) {
        float *to = s + 1 == self->n_stages ? out : self->between;
        self->decimate(&self->stages[s], self->history[s], in, n_in >> (s + 1), to);
        in = to;
    }
}

static size_t process(mclab_halfband *self, const float *in, size_t n_in, float *out)
{
    const size_t width = self->width, group = self->decimation;
    size_t n_out = 0;
    for (size_t run; n_in > 0; in += run * width, n_in -= run) {
        if (self->n_held == 0 && n_in >= group) {
            run = mclab_min(self->chunk, n_in & ~(group - 1));
            run_stages(self, in, run, out + n_out * width);
            n_out += run >> self->n_stages;
            continue;
        }
        run = mclab_min(n_in, group - self->n_held);
        memcpy(self->held + self->n_held * width, in, run * width * sizeof *in);
        self->n_held = (self->n_held + run) & (group - 1);
        if (self->n_held == 0)
            run_stages(self, self->held, group, out + n_out++ * width);
    }
    return n_out;
}

size_t mclab_halfband_process(mclab_halfband *self, const mclab_cf32 *in, size_t n_in,
                              mclab_cf32 *out)
{
    return self->width == 2 ? process(self, (const float *)in, n_in, (float *)out) : 0;
}

size_t mclab_halfband_process_real(mclab_halfband *self, const float *in, size_t n_in, float *out)
{
    return self->width == 1 ? process(self, in, n_in, out) : 0;
}

size_t mclab_halfband_process_format(mclab_halfband *self, mclab_sample_format format,
                                     const void *in, size_t n_in, void *out)
{
    if (format == MCLAB_FORMAT_FLOAT)
        return process(self, in, n_in, out);
    size_t n_out = 0;
    for (size_t done = 0, run; done < n_in; done += run) {
        run = mclab_min(n_in - done, self->chunk);
        self->widen(format, in, done * self->width, run * self->width, false, self->widened);
        n_out += process(self, self->widened, run, (float *)out + n_out * self->width);
    }
    return n_out;
}
