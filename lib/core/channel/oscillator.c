#include "base/object.h"
#include "base/phase.h"

#include <mclab/oscillator.h>
#include <mclab/random.h>
#include <string.h>

enum { CHUNK = 512 }; /* samples; their noise and phases, 6 KiB, stay in the first cache */

struct mclab_oscillator {
    rotate_fn *rotate;
    uint64_t phase, step, position;
    double deviation; /* of the phase's steps, in cycles */
    mclab_random random;
    mclab_cf32 noise[CHUNK];
    uint32_t phases[CHUNK];
};

mclab_oscillator *mclab_oscillator_create(double frequency, double linewidth, uint64_t seed,
                                          mclab_error *error)
{
    mclab_oscillator *self = mclab_alloc_object(sizeof *self, error);
    if (!self || !mclab_oscillator_set(self, frequency, linewidth, error)) {
        mclab_oscillator_destroy(self);
        return NULL;
    }
    self->random = mclab_random_stream(seed, MCLAB_RANDOM_PHASE, 0);
    self->rotate = PICK_PATH(self->random.path, mclab_rotate);
    return self;
}

void mclab_oscillator_destroy(mclab_oscillator *self)
{
    mclab_free(self);
}

bool mclab_oscillator_set(mclab_oscillator *self, double frequency, double linewidth,
                          mclab_error *error)
{
    if (!mclab_check_range("the frequency offset, over the sample rate,", frequency, -0.5, 0.5,
                           error) ||
        !mclab_check_range("the linewidth, over the sample rate,", linewidth, 0, 0.01, error))
        return false;
    self->step = phase_of(frequency);
    self->deviation = sqrt(linewidth / (2 * M_PI));
    return true;
}

void mclab_oscillator_restart(mclab_oscillator *self, uint64_t stream)
{
    self->phase = self->position = 0;
    self->random.stream = stream;
}

void mclab_oscillator_process(mclab_oscillator *self, const mclab_cf32 *in, size_t n,
                              mclab_cf32 *out)
{
    for (size_t done = 0; done < n; done += CHUNK) {
        const size_t run = mclab_min(CHUNK, n - done);
        const uint64_t step = self->step;
        uint64_t phase = self->phase;
        if (self->deviation > 0) {
            mclab_random_gaussian(&self->random, self->position, 1, run, self->noise);
            for (size_t i = 0; i < run;
                 phase += step + phase_of(self->deviation * self->noise[i++].re))
                self->phases[i] = (uint32_t)(phase >> 32);
        }
        else {
            for (size_t i = 0; i < run; i++, phase += step)
                self->phases[i] = (uint32_t)(phase >> 32);
        }
        self->rotate(self->phases, in + done, run, out + done);
        self->phase = phase;
        self->position += run;
    }
}
