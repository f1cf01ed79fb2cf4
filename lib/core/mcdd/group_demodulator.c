#include "base/object.h"
#include "mcdd/chain.h"
#include "mcdd/shaper.h"
#include "mcdd/synchronizer.h"

#include <mclab/qam.h>
#include <string.h>

enum { STEPS = 256 }; /* of each channel in a pass: 2 kB, so that the rows stay in cache */

struct mclab_group_demodulator {
    mclab_demultiplexer *demultiplexer;
    mclab_demultiplexer_shape shape;
    size_t sample_size;
    double samples_per_symbol;
    pulse_table pulse;
    mclab_qam qpsk;
    mclab_cf32 word[MCLAB_UNIQUE_WORD], points[STEPS];
    synchronizer *synchronizers;
    mclab_cf32 *channels, *rows[MCLAB_CHANNELIZER_MAX_CHANNELS];
};

/* `start` is the signal's sample at which the demultiplexer began. */
static bool start_channel(mclab_group_demodulator *self, const mclab_mcdd_config *config,
                          size_t output, uint64_t start, mclab_error *error)
{
    const mclab_uplink *uplink = &config->uplink;
    const mclab_carrier carrier =
        carrier_of(uplink, config->n_selected ? config->selected[output] : output);
    const double per_symbol = 2 * uplink->spacing,
                 elapsed = (double)start / self->samples_per_symbol;
    double peak = MCLAB_PULSE_REACH + carrier.timing;
    peak += fmax(0, ceil(elapsed - peak));
    const double first_time =
        (peak - elapsed) * per_symbol + (double)self->shape.delay / (double)self->shape.decimation;
    synchronizer *one = self->synchronizers + output;
    self->rows[output] = self->channels + output * STEPS;
    if (!mclab_synchronizer_init(one, &self->pulse, per_symbol, uplink->payload, self->word,
                                 uplink->payload ? 0 : first_time, error))
        return false;
    one->frequency = carrier.frequency;
    one->phase = carrier.phase / (2 * M_PI) + carrier.frequency * peak;
    one->gain = pow(10, -carrier.power_db / 20) * (uplink->kind == MCLAB_INPUT_REAL ? M_SQRT2 : 1);
    return true;
}

static bool build(mclab_group_demodulator *self, const mclab_mcdd_config *config, uint64_t first,
                  mclab_error *error)
{
    if (!(self->demultiplexer = mclab_chain_demultiplexer(config, error)) ||
        !mclab_chain_pulse(&self->pulse, config, error) || !mclab_qam_init(&self->qpsk, "4", error))
        return false;
    self->shape = *mclab_demultiplexer_describe(self->demultiplexer);
    self->sample_size =
        config->uplink.kind == MCLAB_INPUT_REAL ? sizeof(float) : sizeof(mclab_cf32);
    self->samples_per_symbol = mclab_uplink_samples_per_symbol(&config->uplink);
    mclab_unique_word(self->word);
    self->synchronizers = mclab_alloc(self->shape.outputs, sizeof *self->synchronizers, error);
    self->channels = mclab_alloc(self->shape.outputs * STEPS, sizeof *self->channels, error);
    if (!self->synchronizers || !self->channels)
        return false;
    /* Every carrier's nominal phase repeats after four steps, so zeros fill up from there. */
    const size_t missed = first % (4 * self->shape.decimation);
    for (size_t output = 0; output < self->shape.outputs; output++)
        if (!start_channel(self, config, output, first - missed, error))
            return false;
    size_t n_symbols[MCLAB_CHANNELIZER_MAX_CHANNELS] = {0};
    const mclab_cf32 zero = {0, 0};
    for (size_t i = 0; i < missed; i++)
        mclab_group_demodulator_process(self, &zero, 1, NULL, NULL, n_symbols);
    return true;
}

mclab_group_demodulator *mclab_group_demodulator_create(const mclab_mcdd_config *config,
                                                        uint64_t first, mclab_error *error)
{
    mclab_group_demodulator *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, config, first, error))
        return self;
    mclab_group_demodulator_destroy(self);
    return NULL;
}

void mclab_group_demodulator_destroy(mclab_group_demodulator *self)
{
    if (!self)
        return;
    for (size_t output = 0; self->synchronizers && output < self->shape.outputs; output++)
        mclab_matched_release(&self->synchronizers[output].window);
    mclab_demultiplexer_destroy(self->demultiplexer);
    mclab_pulse_release(&self->pulse);
    mclab_free(self->synchronizers);
    mclab_free(self->channels);
    mclab_free(self);
}

size_t mclab_group_demodulator_outputs(const mclab_group_demodulator *self)
{
    return self->shape.outputs;
}

uint64_t mclab_group_demodulator_bursts(const mclab_group_demodulator *self, size_t output)
{
    return output < self->shape.outputs ? self->synchronizers[output].bursts : 0;
}

size_t mclab_group_demodulator_fits(const mclab_group_demodulator *self, size_t n_symbols)
{
    /* Inverts the bound in synchronizer.h, with a symbol more for samples that the tree holds. */
    return (size_t)fmax(0, ((double)n_symbols - 5) / 1.02 * self->samples_per_symbol);
}

void mclab_group_demodulator_process(mclab_group_demodulator *self, const void *in, size_t n_in,
                                     mclab_cf32 *const *points, uint8_t *const *bits,
                                     size_t *n_symbols)
{
    memset(n_symbols, 0, self->shape.outputs * sizeof *n_symbols);
    for (size_t done = 0, run; done < n_in; done += run) {
        run = mclab_min(n_in - done, STEPS * self->shape.decimation);
        const size_t steps = mclab_demultiplexer_process(
            self->demultiplexer, (const char *)in + done * self->sample_size, run, self->rows);
        for (size_t output = 0; steps && output < self->shape.outputs; output++) {
            mclab_cf32 *to = points ? points[output] + n_symbols[output] : self->points;
            const size_t n = mclab_synchronizer_process(self->synchronizers + output,
                                                        self->rows[output], steps, to);
            if (bits)
                mclab_qam_slice_bits(&self->qpsk, to, n, bits[output] + 2 * n_symbols[output]);
            n_symbols[output] += n;
        }
    }
}
