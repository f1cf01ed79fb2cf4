/* The energies of superblocks on the exact model, to hold EFDOM's statistics against. */
#include "base/numbers.h"
#include "base/object.h"

#include <gsl/gsl_statistics_double.h>
#include <mclab/adc_joint.h>
#include <mclab/doppler.h>

typedef struct {
    mclab_ofdm *ofdm;
    mclab_fading *fading;
    mclab_cf32 *sent, *signal, *faded, *received, *gains;
} exact_model;

static double interference_energy(const exact_model *model, const mclab_superblock *block)
{
    mclab_fading_process_symbols(model->fading, model->signal, block->n_symbols, model->faded,
                                 model->gains);
    mclab_ofdm_demodulate(model->ofdm, model->faded, block->n_symbols, model->received);
    double energy = 0;
    for (size_t i = 0; i < block->n_symbols * block->fft_size; i++)
        energy += squared_magnitude(from_cf32(model->received[i]) -
                                    from_cf32(model->gains[i]) * from_cf32(model->sent[i]));
    return energy;
}

/* Of the superblock that passed last. Its points all have unit energy. */
static double useful_energy(const exact_model *model, const mclab_superblock *block)
{
    double energy = 0;
    for (size_t i = 0; i < block->n_symbols * block->fft_size; i++)
        energy += squared_magnitude(from_cf32(model->gains[i]));
    return energy;
}

/* Writes n of each energy. `useful` may be NULL. */
static bool measure(const mclab_superblock *block, const mclab_profile *profile, uint64_t seed,
                    size_t n, double *interference, double *useful, mclab_error *error)
{
    double power;
    if (!mclab_ici_power(block, &power, error))
        return false;
    const mclab_ofdm_layout layout = {block->fft_size, block->prefix, NULL, 0};
    const size_t length = block->n_symbols * (block->fft_size + block->prefix);
    mclab_cf32 *memory = mclab_alloc(5 * length, sizeof *memory, error);
    mclab_ofdm *ofdm = mclab_ofdm_create(&layout, error);
    const mclab_fading_config channel = {*profile, block->doppler / (double)block->fft_size, length,
                                         layout, seed};
    mclab_fading *fading = mclab_fading_create(&channel, error);
    const bool good = memory && ofdm && fading;
    if (good) {
        const exact_model model = {ofdm,
                                   fading,
                                   memory,
                                   memory + length,
                                   memory + 2 * length,
                                   memory + 3 * length,
                                   memory + 4 * length};
        mclab_training_symbol(block->n_symbols * block->fft_size, model.sent);
        mclab_ofdm_modulate(model.ofdm, model.sent, block->n_symbols, model.signal);
        for (size_t i = 0; i < n; i++) {
            interference[i] = interference_energy(&model, block);
            if (useful)
                useful[i] = useful_energy(&model, block);
        }
    }
    mclab_ofdm_destroy(ofdm);
    mclab_fading_destroy(fading);
    mclab_free(memory);
    return good;
}

bool mclab_phi_measure(const mclab_superblock *block, const mclab_profile *profile, uint64_t seed,
                       size_t n, double *phi, mclab_error *error)
{
    if (!measure(block, profile, seed, n, phi, NULL, error))
        return false;
    const double mean = gsl_stats_mean(phi, 1, n);
    for (size_t i = 0; i < n; i++)
        phi[i] /= mean;
    return true;
}

bool mclab_rho_measure(const mclab_superblock *block, const mclab_profile *profile, uint64_t seed,
                       size_t n, double *rho, mclab_error *error)
{
    if (!mclab_check_range("the number of superblocks", (double)n, 2, 1e8, error))
        return false;
    double *energies = mclab_alloc(2 * n, sizeof *energies, error);
    const bool good = energies && measure(block, profile, seed, n, energies, energies + n, error);
    if (good)
        *rho = gsl_stats_correlation(energies, 1, energies + n, 1, n);
    mclab_free(energies);
    return good;
}
