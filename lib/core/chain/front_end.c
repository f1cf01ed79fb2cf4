#include "base/numbers.h"
#include "base/object.h"

#include <mclab/amplifier.h>
#include <mclab/front_end.h>
#include <mclab/iq_imbalance.h>
#include <mclab/oscillator.h>
#include <mclab/random.h>
#include <mclab/spur.h>

enum { CHUNK = 2048 }; /* 16 kB, so that the samples stay in the first cache through all stages */
enum { LEAKAGE, TONE, DC, N_SPURS };

/* What follows from the settings alone. */
typedef struct {
    mclab_iq_imbalance tx_iq, rx_iq;
    mclab_amplifier amplifier;
    mclab_spur_config spurs[N_SPURS];
    bool amplifies, turns;
    float sigma;
} plan;

struct mclab_front_end {
    plan now;
    mclab_spur *spurs[N_SPURS];
    mclab_oscillator *oscillator;
    mclab_phase_noise *phase_noise;
    mclab_random noise;
    uint64_t position;
};

static bool check_level(const char *name, double dbc, mclab_error *error)
{
    return mclab_check_range(name, dbc, MCLAB_SPUR_MIN_DBC, MCLAB_SPUR_MAX_DBC, error);
}

static bool check_mixer(const char *gain, double gain_db, const char *phase, double phase_deg,
                        mclab_error *error)
{
    return mclab_check_range(gain, gain_db, -MCLAB_IQ_MAX_GAIN_DB, MCLAB_IQ_MAX_GAIN_DB, error) &&
           mclab_check_range(phase, phase_deg, -MCLAB_IQ_MAX_PHASE_DEG, MCLAB_IQ_MAX_PHASE_DEG,
                             error);
}

static bool make_plan(const mclab_front_end_config *config, plan *made, mclab_error *error)
{
    const double rate = config->sample_rate, power = config->power;
    if (!mclab_check_range("sample_rate", rate, 1e-6, 1e13, error) ||
        !mclab_check_range("the input's power", power, 1e-24, 1e24, error) ||
        !mclab_check_range("tone_hz", config->tone_hz, -rate / 2, rate / 2, error) ||
        !mclab_check_range("cfo_hz", config->cfo_hz, -rate / 2, rate / 2, error) ||
        !mclab_check_range("snr_db", config->snr_db, -100, MCLAB_FRONT_END_QUIET_DB, error) ||
        !mclab_check_range("ibo_db", config->ibo_db, -30, MCLAB_FRONT_END_LINEAR_DB, error) ||
        !check_level("leakage_dbc", config->leakage_dbc, error) ||
        !check_level("tone_dbc", config->tone_dbc, error) ||
        !check_level("dc_dbc", config->dc_dbc, error) ||
        !check_mixer("tx_iq_gain_db", config->tx_iq_gain_db, "tx_iq_phase_deg",
                     config->tx_iq_phase_deg, error) ||
        !check_mixer("iq_gain_db", config->iq_gain_db, "iq_phase_deg", config->iq_phase_deg,
                     error) ||
        !mclab_iq_imbalance_init(&made->tx_iq, config->tx_iq_gain_db, config->tx_iq_phase_deg,
                                 error) ||
        !mclab_iq_imbalance_init(&made->rx_iq, config->iq_gain_db, config->iq_phase_deg, error))
        return false;
    const double mixed = power * mclab_iq_imbalance_power(&made->tx_iq);
    made->spurs[LEAKAGE] = (mclab_spur_config){config->leakage_dbc, mixed, 0};
    made->spurs[TONE] = (mclab_spur_config){config->tone_dbc, power, config->tone_hz / rate};
    made->spurs[DC] = (mclab_spur_config){config->dc_dbc, power, 0};
    made->sigma = config->snr_db < MCLAB_FRONT_END_QUIET_DB
                      ? (float)sqrt(power / 2 * pow(10, -config->snr_db / 10))
                      : 0;
    made->turns |= config->cfo_hz != 0; /* once it has turned, its phase stays */
    const bool same_curve = made->amplifies && made->amplifier.ibo_db == config->ibo_db;
    made->amplifies = config->ibo_db < MCLAB_FRONT_END_LINEAR_DB;
    const double driven = fmin(mixed * (1 + pow(10, config->leakage_dbc / 10)), 1e24);
    const mclab_amplifier_config rapp = {
        MCLAB_AMPLIFIER_RAPP, config->ibo_db, false, driven, 2, false};
    made->amplifier.saturation_power = driven * pow(10, config->ibo_db / 10);
    return !made->amplifies || same_curve || mclab_amplifier_init(&made->amplifier, &rapp, error);
}

bool mclab_front_end_set(mclab_front_end *self, const mclab_front_end_config *config,
                         mclab_error *error)
{
    plan made = self->now;
    const mclab_phase_mask mask = {config->mask, config->n_mask, config->sample_rate};
    if (!make_plan(config, &made, error) || !mclab_phase_noise_set(self->phase_noise, &mask, error))
        return false;
    self->now = made;
    for (size_t i = 0; i < N_SPURS; i++) /* the plan has checked these */
        mclab_spur_set(self->spurs[i], &made.spurs[i], NULL);
    return mclab_oscillator_set(self->oscillator, config->cfo_hz / config->sample_rate, 0, error);
}

mclab_front_end *mclab_front_end_create(const mclab_front_end_config *config, uint64_t seed,
                                        mclab_error *error)
{
    mclab_front_end *self = mclab_alloc_object(sizeof *self, error);
    bool ok = self && (self->oscillator = mclab_oscillator_create(0, 0, seed, error)) &&
              (self->phase_noise =
                   mclab_phase_noise_create(&(mclab_phase_mask){NULL, 0, 1}, seed, error));
    for (size_t i = 0; ok && i < N_SPURS; i++)
        ok = (self->spurs[i] = mclab_spur_create(&(mclab_spur_config){0, 1, 0}, error)) != NULL;
    if (!ok || !mclab_front_end_set(self, config, error)) {
        mclab_front_end_destroy(self);
        return NULL;
    }
    self->noise = mclab_random_stream(seed, MCLAB_RANDOM_NOISE, 0);
    return self;
}

void mclab_front_end_destroy(mclab_front_end *self)
{
    if (!self)
        return;
    for (size_t i = 0; i < N_SPURS; i++)
        mclab_spur_destroy(self->spurs[i]);
    mclab_oscillator_destroy(self->oscillator);
    mclab_phase_noise_destroy(self->phase_noise);
    mclab_free(self);
}

void mclab_front_end_process(mclab_front_end *self, const mclab_cf32 *in, size_t n, mclab_cf32 *out)
{
    const plan *now = &self->now;
    for (size_t done = 0, run; done < n; done += run) {
        mclab_cf32 *x = out + done;
        run = mclab_min(CHUNK, n - done);
        mclab_iq_imbalance_process(&now->tx_iq, in + done, run, x);
        mclab_spur_process(self->spurs[LEAKAGE], x, run, x);
        if (now->amplifies)
            mclab_amplifier_process(&now->amplifier, x, run, x);
        mclab_spur_process(self->spurs[TONE], x, run, x);
        if (now->turns)
            mclab_oscillator_process(self->oscillator, x, run, x);
        mclab_phase_noise_process(self->phase_noise, x, run, x);
        if (now->sigma > 0)
            mclab_random_add_gaussian(&self->noise, self->position + done, now->sigma, x, run, x);
        mclab_iq_imbalance_process(&now->rx_iq, x, run, x);
        mclab_spur_process(self->spurs[DC], x, run, x);
    }
    self->position += n;
}
