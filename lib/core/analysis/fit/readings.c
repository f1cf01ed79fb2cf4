/* What an instrument reads off a signal, and each fault in the units of a data sheet. */
#include "analysis/fit/fit.h"

/* From the image over the signal, at DC and as a slope over frequency. */
static mclab_iq_fault iq_fault_of(const double complex image[2])
{
    const double complex q_over_i = (1 - image[0]) / (1 + image[0]);
    return (mclab_iq_fault){-20 * log10(cabs(q_over_i)), carg(q_over_i) * 180 / M_PI,
                            cimag(image[1]) / M_PI};
}

static void read_oscillators(model *self)
{
    mclab_diagnosis *result = &self->result;
    double weight = 0;
    EACH_FRAME(frame, self)
    {
        result->cfo += frame->cfo * (double)frame->n_rows / (double)self->n_rows;
        result->clock += frame->clock * frame->clock_weight;
        weight += frame->clock_weight;
    }
    result->clock = ratio(result->clock, weight);
    result->clock_deviation = sqrt(ratio(mclab_error_power(self), 2 * weight));
}

/* The DC is the same in all frames, while the leakage turns with the sender's oscillator. So even
 * frames that cannot hold the two apart give the DC on average. */
static void read_centre(model *self)
{
    mclab_diagnosis *result = &self->result;
    const double size = (double)self->size, noise = mclab_error_power(self);
    double complex dc = 0;
    double weight = 0, leakage = 0, both = 0, unit = 0;
    EACH_FRAME(frame, self)
    {
        const double own = frame->apartness * (double)frame->n_rows,
                     count = (double)self->n_frames * frame->n_active;
        dc += own * frame->dc;
        leakage += (own * squared_magnitude(frame->leakage) - noise) / frame->n_active;
        weight += own;
        unit += frame->scale * frame->scale * size / count;
        for (size_t row = 0; row < frame->n_rows; row++) {
            const size_t place = place_of(self, frame, row);
            both += power_of(frame->kept->active[0] > 0 ? self->parts[PART_CENTRE][place]
                                                        : self->received[place]) /
                    (count * (double)frame->n_rows);
        }
        both -= frame->kept->active[0] > 0 ? 0 : noise / count;
    }
    result->power = 1 / unit;
    result->dc_is_apart = weight > 0.05 * (double)self->n_rows;
    result->leakage = fmax(result->dc_is_apart ? leakage / weight : both, 0);
    /* The noise leaves this much in either estimate. */
    const double doubt = result->evm / self->frames->n_active;
    if (result->leakage < 4 * doubt / sqrt((double)self->n_rows) * (result->dc_is_apart ? 0.5 : 1))
        result->leakage = 0;
    if (result->dc_is_apart &&
        squared_magnitude(dc / weight) * unit > by_chance(1) * doubt / weight) {
        result->dc = squared_magnitude(dc / weight) * unit;
        result->receiver.dc = to_cf32(dc / weight);
    }
}

static void read_crest(model *self)
{
    double peak = 0;
    EACH_FRAME(frame, self)
    {
        const mclab_cf32 *samples = frame->kept->samples, dc = to_cf32(frame->dc);
        const size_t first = row_of(self, frame, frame->first_measured)->window,
                     end = row_of(self, frame, frame->n_rows - 1)->window + self->size;
        double sum = 0, highest = 0;
        for (size_t n = first; n < end; n++) {
            const double power = power_of(minus(samples[n], dc));
            sum += power;
            highest = power > highest ? power : highest;
        }
        peak = fmax(peak, ratio(highest * (double)(end - first), sum));
    }
    self->result.crest = peak;
}

static void read_receiver(model *self)
{
    mclab_diagnosis *result = &self->result;
    if (result->causes[MCLAB_CAUSE_RX_IQ].power > 0 || result->either_iq > 0) {
        result->rx_iq = iq_fault_of(self->rx_image);
        result->receiver.image = to_cf32(self->rx_image[0]);
        result->receiver.image_slope = to_cf32(self->rx_image[1] / (2 * M_PI * I));
    }
    if (!(result->causes[MCLAB_CAUSE_INTERLEAVING].power > 0))
        return;
    result->adc = result->receiver.lanes = self->lanes;
    mclab_adc_rail *rails[] = {&result->adc.i, &result->adc.q};
    for (size_t rail = 0; rail < 2; rail++) {
        for (size_t lane = 0; lane < self->lanes.lanes; lane++) {
            const double gain = 1 / fmax(1 - rails[rail]->gain[lane], 0.5);
            rails[rail]->gain[lane] = gain - 1;
            rails[rail]->skew[lane] *= gain;
            rails[rail]->offset[lane] *= gain;
        }
    }
}

static void read_curve(model *self)
{
    mclab_diagnosis *result = &self->result;
    const double noise = mclab_error_power(self), accuracy = 0.02; /* of a gain that is shown */
    result->place = self->place;
    for (size_t knot = 0; result->causes[MCLAB_CAUSE_COMPRESSION].power > 0 && knot < self->n_knots;
         knot++) {
        if (self->knot_weights[knot] < fmax(noise / (accuracy * accuracy), 10))
            continue;
        result->amplitudes[result->n_knots] = mclab_knot_amplitude(self, knot);
        result->gains[result->n_knots++] = to_cf32(1 + self->curve[knot]);
    }
}

static void read_tones_and_echoes(model *self)
{
    mclab_diagnosis *result = &self->result;
    double total = 0;
    for (size_t tone = 0; tone < self->n_tones; tone++)
        total += self->tone_energies[tone];
    for (size_t tone = 0; result->causes[MCLAB_CAUSE_SPUR].power > 0 && tone < self->n_tones;
         tone++) {
        if (self->tone_energies[tone] < 0.01 * total)
            continue;
        result->tone_frequencies[result->n_tones] = remainder(self->tones[tone], 1);
        result->tone_powers[result->n_tones++] =
            result->causes[MCLAB_CAUSE_SPUR].power * self->tone_energies[tone] / total;
    }
    for (size_t echo = 0; result->causes[MCLAB_CAUSE_ISI].power > 0 && echo < self->n_echoes;
         echo++) {
        size_t at = result->n_echoes++;
        for (; at && result->echo_powers[at - 1] < self->echo_powers[echo]; at--) {
            result->echo_powers[at] = result->echo_powers[at - 1];
            result->echo_delays[at] = result->echo_delays[at - 1];
        }
        result->echo_powers[at] = self->echo_powers[echo];
        result->echo_delays[at] = (double)(self->echoes[echo] + self->shift);
    }
}

void mclab_measure_signal(model *self)
{
    mclab_diagnosis *result = &self->result;
    const size_t size = self->size;
    read_oscillators(self);
    read_centre(self);
    read_crest(self);
    read_receiver(self);
    read_curve(self);
    read_tones_and_echoes(self);
    if (result->causes[MCLAB_CAUSE_TX_IQ].power > 0)
        result->tx_iq = iq_fault_of(self->tx_image);

    float *powers = self->by_carrier + size, *counts = powers + size,
          *phases = self->by_row + self->n_rows;
    memset(powers, 0, 2 * size * sizeof *powers);
    EACH_FRAME(frame, self)
    {
        const float unit = (float)(frame->kept->energy / frame->n_active);
        for (size_t k = 0; k < size; k++) {
            powers[k] += power_of(frame->channel[k]) * unit;
            counts[k] += frame->kept->active[k];
        }
    }
    for (size_t k = 0; k < size; k++)
        powers[k] = (float)ratio(powers[k], counts[k]);
    for (size_t row = 0; row < self->n_rows; row++)
        phases[row] = (float)self->rows[row].phase;
    result->fft_size = size;
    result->prefix = self->prefix;
    result->window = self->shift;
    result->carrier_evm = self->by_carrier;
    result->carrier_power = powers;
    result->channel = self->frames->channel;
    result->fitted = self->fitted;
    result->n_fitted = self->n_frames;
    result->n_symbols = self->n_rows;
    result->symbol_evm = self->by_row;
    result->symbol_phase = phases;
    result->points = self->points;
}
