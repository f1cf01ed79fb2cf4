#include "theory/common/link_model.h"
#include "adc/model/lanes.h"
#include "adc/model/symbol_inverse.h"
#include "base/numbers.h"
#include "channel/profile.h"
#include "link/records.h"
#include "ofdm/carriers.h"

bool mclab_check_by_bin(const mclab_link_config *config, mclab_error *error)
{
    const struct {
        bool broken;
        const char *assumption;
    } checks[] = {
        {channel_memory(config) > config->layout.prefix, "a prefix that covers the channel"},
        {config->profile.interpolate, "delays on the nearest sample"},
        {config->n_taps && config->profile.n_paths, "either fixed taps or fading"},
        {config->receiver == MCLAB_RECEIVER_ZF && config->adc &&
             !mclab_symbol_inverse_suits(config->adc),
         "skews within 0.25 and gains above -0.9 ahead of the equalizer"},
    };
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++)
        if (checks[i].broken)
            return mclab_fail(error, "assumes %s", checks[i].assumption);
    return true;
}

static bool list_carriers(link_model *self, const mclab_ofdm_layout *layout, mclab_error *error)
{
    carrier_map map = {0};
    if (mclab_carriers_init(&map, layout, error)) {
        self->bins = mclab_alloc(map.n_active, sizeof *self->bins, error);
        self->active = mclab_alloc(layout->fft_size, sizeof *self->active, error);
    }
    for (size_t r = 0; self->bins && self->active && r < map.n_runs; r++) {
        for (size_t i = 0; i < map.runs[r].length; i++) {
            self->bins[self->n_active++] = map.runs[r].first_bin + i;
            self->active[map.runs[r].first_bin + i] = true;
        }
    }
    mclab_carriers_release(&map);
    return self->bins && self->active;
}

/* In double precision, which the exact method needs. */
static void add_tap(double complex *by_bin, size_t size, size_t delay, double complex gain)
{
    const double complex turn = phasor(-(double)(delay % size) / (double)size);
    double complex value = gain;
    for (size_t bin = 0; bin < size && gain != 0; bin++) {
        if (bin % 64 == 0)
            value = gain * phasor(-(double)(bin * delay % size) / (double)size);
        by_bin[bin] += value;
        value *= turn;
    }
}

static bool describe_channel(link_model *self, const mclab_link_config *config, mclab_error *error)
{
    const mclab_profile *profile = &config->profile;
    if (!mclab_check_finite("the channel's taps", (const float *)config->taps, 2 * config->n_taps,
                            error) ||
        (profile->n_paths && !mclab_profile_check(profile, error)) ||
        !(self->mean = mclab_alloc(2 * self->size, sizeof *self->mean, error)))
        return false;
    self->correlation = self->mean + self->size;
    if (config->n_taps + profile->n_paths == 0)
        add_tap(self->mean, self->size, 0, 1);
    for (size_t k = 0; k < config->n_taps; k++)
        add_tap(self->mean, self->size, k, from_cf32(config->taps[k]));
    const double total = mclab_profile_power(profile);
    for (size_t p = 0; p < profile->n_paths; p++) {
        const mclab_path *path = &profile->paths[p];
        add_tap(self->mean, self->size, nearest_tap(path), sqrt(path->los_power / total));
        add_tap(self->correlation, self->size, nearest_tap(path), path->power / total);
        self->scattered += path->power / total;
    }
    return true;
}

static bool has_faults(const mclab_adc *adc)
{
    for (size_t i = 0; i < 2 * adc->lanes; i++) {
        const mclab_adc_rail *rail = rail_of(adc, 2, i);
        if (rail->gain[i / 2] != 0 || rail->skew[i / 2] != 0 || rail->offset[i / 2] != 0)
            return true;
    }
    return false;
}

bool mclab_model_init(link_model *self, const mclab_link_config *config, mclab_error *error)
{
    if (!mclab_qam_init(&self->qam, config->qam ? config->qam : "", error) ||
        !list_carriers(self, &config->layout, error) ||
        (config->adc && !mclab_adc_check(config->adc, error)))
        return false;
    self->size = config->layout.fft_size;
    self->prefix = config->layout.prefix;
    /* The equalizer restores signal and noise alike, so it leaves a link without mismatch. */
    self->has_mismatch =
        config->adc && config->receiver == MCLAB_RECEIVER_PLAIN && has_faults(config->adc);
    self->adc = self->has_mismatch ? *config->adc : (mclab_adc){.lanes = 1};
    return describe_channel(self, config, error);
}

void mclab_model_release(link_model *self)
{
    mclab_free(self->bins);
    mclab_free(self->active);
    mclab_free(self->mean);
}
