#include "impairments/predistortion.h"
#include "receiver/estimate/grid.h"

#include <mclab/random.h>

/* The tables stop improving after 3 rounds. So many samples hold peaks of 10 dB. */
enum { ROUNDS = 4, FEWEST_SAMPLES = 65536 };

/* A carrier's measured gain is off by its distortion over this, which adds 0.07 dB to that. */
enum { FEWEST_SYMBOLS = 64 };

/* 32768 carriers at twice their rate: the lesson then takes some seconds, and 100 MB. */
enum { LARGEST_FFT = 65536 };

/* Symbols of Gaussian points at the amplifier's rate, with a prefix for both memories. */
typedef struct {
    mclab_ofdm *ofdm;
    size_t n_symbols, n_active, n_samples;
    mclab_cf32 *points, *signal, *driven, *output;
    mclab_predistorter_trainer *trainer;
} lesson;

static bool prepare(lesson *self, const predistortion_plan *plan, const chain_setup *setup,
                    mclab_error *error)
{
    const size_t size = setup->frame->fft_size * plan->factor;
    if (!mclab_check_range("with a predistorter, fft times oversample", (double)size,
                           (double)(plan->amplifier_memory + plan->memory), LARGEST_FFT, error))
        return false;
    int *frequencies = mclab_active_frequencies(&setup->config->layout, &self->n_active, error);
    const mclab_ofdm_layout layout = {size, plan->amplifier_memory + plan->memory - 1, frequencies,
                                      self->n_active};
    self->ofdm = frequencies ? mclab_ofdm_create(&layout, error) : NULL;
    mclab_free(frequencies);
    self->n_symbols = mclab_max(FEWEST_SYMBOLS, FEWEST_SAMPLES / size);
    self->n_samples = self->n_symbols * (layout.prefix + size);
    const size_t n_points = self->n_symbols * self->n_active;
    if (!self->ofdm || !(self->trainer = mclab_predistorter_trainer_create(plan->memory, error)) ||
        !(self->points = mclab_alloc(n_points + 3 * self->n_samples, sizeof(mclab_cf32), error)))
        return false;
    self->signal = self->points + n_points;
    self->driven = self->signal + self->n_samples;
    self->output = self->driven + self->n_samples;

    /* No frame has this stream's number. */
    const mclab_random random =
        mclab_random_stream(setup->config->seed, MCLAB_RANDOM_DATA, UINT64_MAX);
    const double energy = setup->power * (double)size / (double)self->n_active;
    mclab_random_gaussian(&random, 0, (float)sqrt(energy / 2), n_points, self->points);
    mclab_ofdm_modulate(self->ofdm, self->points, self->n_symbols, self->signal);
    return true;
}

static void measure_gains(const lesson *self, mclab_cf32 *gains)
{
    mclab_cf32 *received = self->driven;
    mclab_ofdm_demodulate(self->ofdm, self->output, self->n_symbols, received);
    for (size_t k = 0; k < self->n_active; k++) {
        double complex sum = 0;
        double energy = 0;
        for (size_t i = k; i < self->n_symbols * self->n_active; i += self->n_active) {
            sum += from_cf32(received[i]) * conj(from_cf32(self->points[i]));
            energy += squared_magnitude(from_cf32(self->points[i]));
        }
        gains[k] = to_cf32(sum / energy);
    }
}

bool mclab_teach_predistorter(mclab_predistorter *predistorter, const predistortion_plan *plan,
                              const chain_setup *setup, mclab_cf32 *gains, double *power_gain,
                              mclab_error *error)
{
    lesson it = {0};
    bool ok = prepare(&it, plan, setup, error);
    for (size_t round = 0; ok && round <= ROUNDS; round++) {
        mclab_predistorter_process(predistorter, it.signal, it.n_samples, it.driven);
        plan->amplify(plan->amplifier, it.driven, it.n_samples, it.output);
        mclab_predistortion tables;
        ok = round == ROUNDS || (mclab_predistorter_learn(it.trainer, it.driven, it.output,
                                                          it.n_samples, &tables, NULL, error) &&
                                 mclab_predistorter_set(predistorter, &tables, error));
        if (!ok)
            mclab_set_error(error, "the amplifier distorts too much for a predistorter to learn");
    }
    if (ok) {
        measure_gains(&it, gains);
        *power_gain = energy_of(as_samples(it.output), it.n_samples) /
                      energy_of(as_samples(it.signal), it.n_samples);
    }
    mclab_ofdm_destroy(it.ofdm);
    mclab_predistorter_trainer_destroy(it.trainer);
    mclab_free(it.points);
    return ok;
}
