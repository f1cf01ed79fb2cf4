#include "theory/stages/quiet_link.h"
#include "adc/model/lanes.h"
#include "base/numbers.h"

/* A frame of n samples takes 2 n impulses of n samples each. This allows an FFT of 8192 with a
 * long prefix, which takes a few seconds. */
static const double most_work = 0x1p27;

static void run_stages(const quiet_link *self, size_t first, uint64_t number)
{
    self->frame->number = number;
    self->frame->has_gains = false;
    for (size_t s = first; s < self->chain->n_stages; s++) {
        link_stage *stage =
            self->own_fading && s == self->fading_stage ? self->own_fading : self->chain->stages[s];
        if (s != self->noise_stage)
            stage->run(stage, self->frame);
    }
}

void mclab_quiet_link_run(const quiet_link *self, uint64_t number)
{
    run_stages(self, 0, number);
}

bool mclab_quiet_link_check_size(const quiet_link *self, mclab_error *error)
{
    return (double)self->period * pow((double)self->frame->n_samples, 2) <= most_work ||
           mclab_fail(error, "assumes a frame of at most %.0f samples with these impairments",
                      sqrt(most_work / (double)self->period));
}

/* Sends one value in where the noise is added, and writes what reaches the one-tap equalizer. */
static void respond(const quiet_link *self, uint64_t number, size_t sample, mclab_cf32 value,
                    mclab_cf32 *response)
{
    const link_frame *frame = self->frame;
    memset(frame->samples, 0, frame->n_samples * sizeof *frame->samples);
    frame->samples[sample] = value;
    run_stages(self, self->noise_stage, number);
    const mclab_cf32 *points = frame->points + self->first_data,
                     *gains = frame->gains + self->first_data;
    memcpy(response, points, self->n_data * sizeof *response);
    for (size_t i = 0; frame->has_gains && i < self->n_data; i++)
        response[i] = (mclab_cf32){points[i].re * gains[i].re - points[i].im * gains[i].im,
                                   points[i].re * gains[i].im + points[i].im * gains[i].re};
}

bool mclab_quiet_link_measure_noise(quiet_link *self, mclab_error *error)
{
    if (self->noise_stage + 2 == self->chain->n_stages) /* only the receiver follows */
        return true;
    if (!mclab_quiet_link_check_size(self, error))
        return false;
    const size_t n = self->n_data;
    mclab_cf32 *at_rest = mclab_alloc(2 * n, sizeof *at_rest, error);
    self->noise = mclab_alloc(self->period * n, sizeof *self->noise, error);
    const bool ok = at_rest && self->noise;
    for (size_t number = 0; ok && number < self->period; number++) {
        carrier_noise *noise = self->noise + number * n;
        mclab_cf32 *response = at_rest + n;
        respond(self, number, 0, (mclab_cf32){0, 0}, at_rest); /* offsets and DC */
        for (size_t rail = 0; rail < 2 * self->frame->n_samples; rail++) {
            respond(self, number, rail / 2, rail % 2 ? (mclab_cf32){0, 1} : (mclab_cf32){1, 0},
                    response);
            for (size_t i = 0; i < n; i++) {
                const double re = response[i].re - at_rest[i].re,
                             im = response[i].im - at_rest[i].im;
                noise[i].power += (re * re + im * im) / 2;
                noise[i].square += (re * re - im * im) / 2 + re * im * I;
            }
        }
    }
    mclab_free(at_rest);
    return ok;
}

bool mclab_quiet_link_init(quiet_link *self, const mclab_link_config *config,
                           const mclab_settings *settings, mclab_error *error)
{
    if (config->efdom)
        return mclab_fail(error, "assumes the real channel, not EFDOM");
    if (!(self->link = mclab_link_create_with(config, settings, error)))
        return false;
    const link_frame *frame = self->frame = &self->link->frame;
    self->chain = &self->link->chain;
    for (size_t s = 0; s < self->chain->n_stages; s++) {
        const chain_entry *entry = self->chain->entries[s];
        if (entry->place == PLACE_NOISE)
            self->noise_stage = s;
        if (strcmp(entry->about.name, "fading") == 0)
            self->fading_stage = s;
        self->has_amplifier |= entry->place == PLACE_AMPLIFIER;
    }
    self->n_points = frame->n_symbols * frame->carriers.n_active;
    self->first_data = frame->n_lead * frame->carriers.n_active;
    self->n_data = frame->n_data * frame->carriers.n_active;
    self->period = lane_cycle(converter_of(config)->lanes, frame->n_samples);
    return true;
}

void mclab_quiet_link_release(quiet_link *self)
{
    mclab_link_destroy(self->link);
    mclab_free(self->noise);
}
