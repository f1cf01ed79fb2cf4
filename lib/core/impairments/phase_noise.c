/* Phase noise from a mask.
 *
 * A link's frames must be independent, so it does not cut them from the stream kernel's endless
 * phase. It draws each frame's steps of phase by one inverse FFT, and adds them up. Unlike the
 * phase, the steps have little power at the low frequencies that so short a transform cannot
 * resolve. */
#include "base/fft.h"
#include "base/mix.h"
#include "chain/entry.h"
#include "radio/mask.h"
#include "radio/paths.h"

#include <mclab/random.h>

static const mclab_parameter parameters[] = {
    {"phase_noise", "HZ:DBC,...", "a mask of offsets and their dBc/Hz, such as 1e3:-80,1e5:-105",
     MCLAB_PARAMETER_LIST, .low = -300, .high = 1e13, .width = 2},
};

typedef struct {
    link_stage stage;
    mclab_phase_noise *endless; /* for a stream */

    mclab_fft fft;
    size_t size;
    mclab_random random;
    float *cycles;
    mclab_cf32 *amplitudes, *phasors, *means;
} phase_noise;

static size_t process(link_stage *stage, mclab_cf32 *samples, size_t n)
{
    mclab_phase_noise_process(((phase_noise *)stage)->endless, samples, n, samples);
    return n;
}

static void run(link_stage *stage, link_frame *frame)
{
    phase_noise *self = (phase_noise *)stage;
    self->random.stream = frame->number;
    mclab_random_gaussian(&self->random, 0, 1, self->size, self->fft.in);
    mix_fn *mix = PICK_PATH(frame->path, mclab_mix);
    mix(self->amplitudes, SIZE_MAX, 0, self->fft.in, self->size, self->fft.in);
    mclab_fft_run(&self->fft);
    double cycles = 0;
    for (size_t n = 0; n < frame->n_samples; n++) {
        self->cycles[n] = (float)cycles;
        self->phasors[n] = (mclab_cf32){1, 0};
        cycles += self->fft.out[n].re;
    }
    turn_fn *turn = PICK_PATH(frame->path, mclab_turn);
    turn(self->cycles, self->phasors, frame->n_samples, self->phasors);
    mclab_frame_window_means(frame, self->phasors, self->means);
    mclab_frame_turn(frame, self->phasors, self->means);
}

static void release(link_stage *stage)
{
    phase_noise *self = (phase_noise *)stage;
    mclab_phase_noise_destroy(self->endless);
    mclab_fft_release(&self->fft);
    mclab_free(self->cycles);
    mclab_free(self->amplitudes);
}

static bool plan_frames(phase_noise *self, const mclab_phase_mask *mask, const link_frame *frame,
                        mclab_error *error)
{
    /* Eight bins to a carrier spacing give the interference within 0.05 dB. Twice the frame keeps
     * its end from meeting its start. */
    const size_t least = mclab_max(8 * frame->fft_size, 2 * frame->n_samples);
    for (self->size = 1; self->size < least;)
        self->size *= 2;
    self->cycles = mclab_alloc(frame->n_samples, sizeof *self->cycles, error);
    self->amplitudes =
        mclab_alloc(self->size + frame->n_samples + frame->n_symbols, sizeof(mclab_cf32), error);
    if (!self->cycles || !self->amplitudes ||
        !mclab_fft_init(&self->fft, self->size, FFTW_BACKWARD, error))
        return false;
    self->phasors = self->amplitudes + self->size;
    self->means = self->phasors + frame->n_samples;
    const double width = 1 / (double)self->size;
    for (size_t bin = 0; bin <= self->size / 2; bin++) {
        const double centre = (double)bin * width;
        const double power = mclab_mask_power(mask, centre - width / 2, centre + width / 2, true);
        self->amplitudes[bin].re = (float)sqrt(bin ? power : 2 * power);
        self->amplitudes[(self->size - bin) % self->size] = self->amplitudes[bin];
    }
    return true;
}

static double sample_rate_of(const chain_setup *setup)
{
    const double usual = 20e6; /* 802.11a's */
    const double given = mclab_settings_get(setup->settings, "sample_rate");
    return setup->stream ? setup->stream->sample_rate : isnan(given) ? usual : given;
}

static bool make(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const setting *given = mclab_setting_of(setup->settings, parameters);
    const mclab_phase_mask mask = {(const mclab_mask_point *)given->values, given->n / 2,
                                   sample_rate_of(setup)};
    if (mask.sample_rate == 0)
        return mclab_fail(error, "phase_noise needs the sample rate");
    phase_noise *self =
        mclab_new_stage(sizeof *self, (link_stage){run, release, process}, stage, error);
    if (!self)
        return false;
    if (setup->stream)
        return (self->endless = mclab_phase_noise_create(&mask, setup->config->seed, error));
    self->random = mclab_random_stream(setup->config->seed, MCLAB_RANDOM_PHASE_MASK, 0);
    return mclab_mask_check(&mask, error) && plan_frames(self, &mask, setup->frame, error);
}

const chain_entry mclab_entry_phase_noise = {
    {"phase_noise", "phase noise", "oscillator", .in_streams = true},
    .place = PLACE_OSCILLATOR,
    PARAMETERS(parameters),
    .make = make,
};
