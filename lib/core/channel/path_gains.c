#include "channel/path_gains.h"
#include "base/numbers.h"
#include "base/object.h"
#include "base/phase.h"
#include "channel/profile.h"

/* A chord of angle x misses a sinusoid by x^2 / sqrt(120) in rms, which is -67 dB at 0.07.
 * Knots 1024 samples apart cost next to nothing, so they are never put further. */
static size_t knot_spacing_for(double doppler)
{
    size_t spacing = 1024;
    while (spacing > 1 && 2 * M_PI * doppler * (double)spacing > 0.07)
        spacing /= 2;
    return spacing;
}

bool mclab_path_gains_init(path_gains *self, const mclab_fading_config *config, mclab_error *error)
{
    const size_t n = self->n_paths = config->profile.n_paths;
    self->paths = mclab_alloc(n, sizeof *self->paths, error);
    self->scatter = mclab_alloc(n, sizeof *self->scatter, error);
    self->los_phases = mclab_alloc(n, sizeof *self->los_phases, error);
    self->gains = mclab_alloc(n, sizeof *self->gains, error);
    if (!self->paths || !self->scatter || !self->los_phases || !self->gains)
        return false;
    const double total = mclab_profile_power(&config->profile);
    for (size_t p = 0; p < n; p++) {
        self->paths[p] = config->profile.paths[p];
        self->paths[p].power /= total;
        self->paths[p].los_power /= total;
    }
    self->random = mclab_random_stream(config->seed, MCLAB_RANDOM_FADING, 0);
    self->sum = PICK_PATH(self->random.path, mclab_sinusoids_sum);
    self->in_blocks = config->block_length > 0;
    self->doppler = config->doppler;
    self->knot_spacing = knot_spacing_for(self->doppler);
    return true;
}

void mclab_path_gains_release(path_gains *self)
{
    mclab_free(self->paths);
    mclab_free(self->scatter);
    mclab_free(self->los_phases);
    mclab_free(self->gains);
}

static void add_lines_of_sight(path_gains *self, uint64_t samples)
{
    for (size_t p = 0; p < self->n_paths; p++) {
        const mclab_path *path = &self->paths[p];
        if (path->los_power == 0)
            continue;
        self->los_phases[p] += phase_of(self->doppler * path->los_doppler) * samples;
        self->gains[p] = to_cf32(from_cf32(self->gains[p]) +
                                 sqrt(path->los_power) * phasor(cycles_of(self->los_phases[p])));
    }
}

void mclab_path_gains_draw(path_gains *self, uint64_t realization, uint64_t sample)
{
    self->random.stream = realization;
    self->frozen = self->in_blocks && self->doppler == 0;
    if (self->frozen)
        mclab_random_gaussian(&self->random, 0, (float)M_SQRT1_2, self->n_paths, self->gains);
    for (size_t p = 0; p < self->n_paths; p++) {
        const mclab_path *path = &self->paths[p];
        self->los_phases[p] = 0;
        if (self->frozen) {
            self->gains[p] = to_cf32(sqrt(path->power) * from_cf32(self->gains[p]));
            continue;
        }
        mclab_sinusoids_draw(&self->scatter[p], &self->random, p, path->spectrum, path->power,
                             self->in_blocks);
        mclab_sinusoids_set_speed(&self->scatter[p], self->doppler, self->knot_spacing);
        mclab_sinusoids_move(&self->scatter[p], sample);
    }
    if (!self->frozen)
        self->sum(self->scatter, self->n_paths, false, self->gains);
    add_lines_of_sight(self, sample);
}

void mclab_path_gains_change(path_gains *self, size_t back, double doppler)
{
    const size_t spacing = knot_spacing_for(doppler);
    if (!self->frozen) { /* a frozen block stays so until the next is drawn */
        for (size_t p = 0; p < self->n_paths; p++) {
            mclab_sinusoids_move(&self->scatter[p], 0 - (uint64_t)back);
            mclab_sinusoids_set_speed(&self->scatter[p], doppler, spacing);
        }
        self->sum(self->scatter, self->n_paths, false, self->gains);
        add_lines_of_sight(self, 0 - (uint64_t)back);
    }
    self->doppler = doppler;
    self->knot_spacing = spacing;
}

void mclab_path_gains_advance(path_gains *self)
{
    if (self->frozen)
        return;
    self->sum(self->scatter, self->n_paths, true, self->gains);
    add_lines_of_sight(self, self->knot_spacing);
}
