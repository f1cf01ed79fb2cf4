#include "theory/stages/fades.h"
#include "base/numbers.h"
#include "channel/profile.h"

static void run(link_stage *stage, link_frame *frame)
{
    const fades *self = (fades *)stage;
    const size_t n = frame->n_samples;
    memcpy(self->input, frame->samples, n * sizeof *self->input);
    memset(frame->samples, 0, n * sizeof *frame->samples);
    for (const drawn_path *path = self->paths; path < self->paths + self->n_paths; path++) {
        const mclab_cf32 h = to_cf32(path->gain), *restrict in = self->input;
        mclab_cf32 *restrict out = frame->samples + path->delay;
        for (size_t i = 0; i + path->delay < n; i++) {
            out[i].re += h.re * in[i].re - h.im * in[i].im;
            out[i].im += h.re * in[i].im + h.im * in[i].re;
        }
    }
    mclab_frame_apply_gains(frame, self->response);
}

bool mclab_fades_init(fades *self, const link_model *model, const mclab_link_config *config,
                      const link_frame *frame, mclab_error *error)
{
    const mclab_profile *profile = &config->profile;
    self->stage.run = run;
    self->model = model;
    self->random = mclab_random_stream(config->seed, MCLAB_RANDOM_FADING, 0);
    self->n_paths = profile->n_paths;
    self->paths = mclab_alloc(self->n_paths, sizeof *self->paths, error);
    self->normals = mclab_alloc(self->n_paths, sizeof *self->normals, error);
    self->response = mclab_alloc(model->n_active, sizeof *self->response, error);
    self->input = mclab_alloc(frame->n_samples, sizeof *self->input, error);
    if (!self->paths || !self->normals || !self->response || !self->input)
        return false;
    const double total = mclab_profile_power(profile);
    for (size_t p = 0; p < self->n_paths; p++) {
        const mclab_path *path = &profile->paths[p];
        self->paths[p] = (drawn_path){nearest_tap(path), sqrt(path->los_power / total),
                                      sqrt(path->power / total), 0};
    }
    return mclab_fft_init(&self->fft, model->size, FFTW_FORWARD, error);
}

void mclab_fades_release(fades *self)
{
    mclab_fft_release(&self->fft);
    mclab_free(self->paths);
    mclab_free(self->normals);
    mclab_free(self->response);
    mclab_free(self->input);
}

static void transform(fades *self)
{
    const size_t size = self->model->size;
    memset(self->fft.in, 0, size * sizeof *self->fft.in);
    for (size_t p = 0; p < self->n_paths; p++) {
        mclab_cf32 *tap = &self->fft.in[self->paths[p].delay % size];
        *tap = to_cf32(from_cf32(*tap) + self->paths[p].gain);
    }
    mclab_fft_run(&self->fft);
}

/* The power u is from 0 to 1, with a density in proportion to 1 / (u + deepest). */
static void deepen(fades *self, const uint32_t *choices, double deepest)
{
    const link_model *model = self->model;
    const size_t bin = model->bins[choices[0] % model->n_active];
    const double power = deepest * expm1((choices[1] + 0.5) * 0x1p-32 * log1p(1 / deepest));
    const double complex change =
        sqrt(power) * phasor(choices[2] * 0x1p-32) - from_cf32(self->fft.out[bin]);
    for (drawn_path *path = self->paths; path < self->paths + self->n_paths; path++)
        path->gain += change * pow(path->deviation, 2) / model->scattered *
                      phasor((double)(bin * path->delay % model->size) / (double)model->size);
    transform(self);
}

double mclab_fades_draw(fades *self, uint64_t number, const uint32_t *choices, double deepest)
{
    const link_model *model = self->model;
    self->random.stream = number;
    mclab_random_gaussian(&self->random, 0, (float)M_SQRT1_2, self->n_paths, self->normals);
    for (size_t p = 0; p < self->n_paths; p++)
        self->paths[p].gain =
            self->paths[p].line + self->paths[p].deviation * from_cf32(self->normals[p]);
    transform(self);
    if (choices)
        deepen(self, choices, deepest);
    double sum = 0;
    for (size_t k = 0; k < model->n_active; k++) {
        const size_t bin = model->bins[k];
        const double complex gain = from_cf32(self->response[k] = self->fft.out[bin]);
        const double power = squared_magnitude(gain);
        if (power < 1)
            sum += exp(squared_magnitude(gain - model->mean[bin]) / model->scattered) /
                   (power + deepest);
    }
    return sum * model->scattered / (log1p(1 / deepest) * (double)model->n_active);
}
