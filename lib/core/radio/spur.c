#include "base/numbers.h"
#include "base/object.h"
#include "base/phase.h"
#include "radio/paths.h"

#include <mclab/spur.h>

struct mclab_spur {
    add_tone_fn *add;
    float amplitude;
    uint64_t phase, step;
};

void mclab_add_tone_generic(float amplitude, uint64_t phase, uint64_t step, const mclab_cf32 *in,
                            size_t n, mclab_cf32 *out)
{
    for (size_t i = 0; i < n; i++)
        out[i] = to_cf32(from_cf32(in[i]) + amplitude * phasor(cycles_of(phase + i * step)));
}

mclab_spur *mclab_spur_create(const mclab_spur_config *config, mclab_error *error)
{
    mclab_spur *self = mclab_alloc_object(sizeof *self, error);
    if (!self || !mclab_spur_set(self, config, error)) {
        mclab_spur_destroy(self);
        return NULL;
    }
    self->add = PICK_PATH(mclab_simd_current(), mclab_add_tone);
    return self;
}

void mclab_spur_destroy(mclab_spur *self)
{
    mclab_free(self);
}

bool mclab_spur_set(mclab_spur *self, const mclab_spur_config *config, mclab_error *error)
{
    if (!mclab_check_range("the level in dBc", config->level_dbc, MCLAB_SPUR_MIN_DBC,
                           MCLAB_SPUR_MAX_DBC, error) ||
        !mclab_check_range("the signal's power", config->signal_power, 1e-60, 1e60, error) ||
        !mclab_check_range("the tone's frequency, over the sample rate,", config->frequency, -0.5,
                           0.5, error))
        return false;
    const double power = config->signal_power * pow(10, config->level_dbc / 10);
    self->amplitude = config->level_dbc > MCLAB_SPUR_MIN_DBC ? (float)sqrt(power) : 0;
    self->step = phase_of(config->frequency);
    return true;
}

void mclab_spur_set_phase(mclab_spur *self, double cycles)
{
    self->phase = phase_of(remainder(cycles, 1));
}

void mclab_spur_process(mclab_spur *self, const mclab_cf32 *in, size_t n, mclab_cf32 *out)
{
    if (self->amplitude > 0)
        self->add(self->amplitude, self->phase, self->step, in, n, out);
    else if (n > 0 && in != out)
        memcpy(out, in, n * sizeof *out);
    self->phase += n * self->step;
}
