/* The whole error, and the level of each fitted part. */
#include "analysis/fit/fit.h"

/* Energies over the measured rows. */
typedef struct {
    double own[PART_CENTRE], squared[PART_CENTRE]; /* the second sums each row's square */
    double shared[PART_CENTRE];                    /* twice its product with the other parts */
    double total, receivers; /* the last is what the receiver's own faults add to the total */
    double signal, n_rows, n_bins, n_all_bins;
} part_energies;

/* Leaves each part in the column of its number, and their sum in `target`. */
static void project_parts(model *self, const fit_frame *frame)
{
    const size_t first = place_of(self, frame, 0), n = frame->n_rows * self->size;
    mclab_prepare_projection(self, frame);
    clear(self->target, n);
    for (size_t part = 0; part < PART_CENTRE; part++) {
        mclab_cf32 *values = self->columns[part];
        copy(self->parts[part] + first, n, values);
        for (size_t i = 0; part < FIRST_RECEIVED_PART && i < n; i++)
            values[i] = times(values[i], self->gain[first + i]);
        mclab_project(self, frame, false, values);
        add_multiple(1, values, n, self->target);
    }
}

static void add_parts(model *self, const fit_frame *frame, part_energies *sums)
{
    const size_t size = self->size;
    for (size_t row = frame->first_measured; row < frame->n_rows; row++) {
        const mclab_cf32 *all = self->target + row * size;
        for (size_t part = 0; part < PART_CENTRE; part++) {
            const mclab_cf32 *values = self->columns[part] + row * size;
            const double own = energy_of(values, size);
            sums->own[part] += own;
            sums->squared[part] += own * own;
            sums->shared[part] += 2 * (creal(inner(all, values, size)) - own);
        }
        sums->receivers += 2 * creal(inner(self->columns[PART_RX_IQ] + row * size,
                                           self->columns[PART_LANES] + row * size, size));
        /* Each row's phase takes up half a carrier's worth of the error. */
        const double share = kept_share(frame) * (1 - 0.5 / frame->n_active);
        sums->signal += energy_of(self->clean + row * size, size) * share;
        sums->n_bins += frame->n_active * share;
        sums->n_rows++;
    }
    sums->n_all_bins += (double)(frame->n_rows - 1) * frame->n_active;
}

/* Adds a frame's whole error, which is in `target`, to the figures by carrier and by symbol. */
static void add_total(model *self, const fit_frame *frame, part_energies *sums)
{
    const size_t size = self->size, first = place_of(self, frame, 0);
    const float unit = (float)(frame->n_active / frame->kept->energy),
                share = (float)kept_share(frame);
    const mclab_cf32 *error = self->target;
    float *by_carrier = self->by_carrier, *counts = by_carrier + 2 * size;
    mclab_cf32 *misjudged = self->line; /* the channel's relative error, from the first two rows */
    for (size_t k = 0; k < size; k++)
        misjudged[k] = scaled(
            plus(over(error[k], self->clean[k]), over(error[size + k], self->clean[size + k])),
            0.5F);
    double trained = 0;
    for (size_t row = 0, i = 0; row < frame->n_rows; row++, i += size) {
        const double energy = energy_of(error + i, size);
        self->by_row[frame->first_row + row] = (float)(energy / frame->n_active / share);
        if (row < frame->first_measured)
            continue;
        sums->total += energy;
        for (size_t k = 0; k < size; k++) {
            if (frame->kept->active[k] == 0)
                continue;
            const mclab_cf32 off = over(error[i + k], self->gain[first + i + k]),
                             sent = self->sent[first + i + k];
            by_carrier[k] += power_of(off) * unit;
            counts[k] += share;
            trained += power_of(minus(off, times(sent, misjudged[k])));
            /* Each frame gives its first points. */
            if (self->result.n_points * self->n_frames <
                MAX_POINTS * (size_t)(frame - self->frames + 1))
                self->points[self->result.n_points++] = scaled(plus(sent, off), sqrtf(unit));
        }
    }
    self->fitted[frame - self->frames] = (mclab_fitted_frame){
        .start = frame->kept->facts.start,
        .cfo = frame->cfo,
        .trained_evm =
            trained / (frame->kept->energy * (double)(frame->n_rows - frame->first_measured)),
        .rate_mbps = frame->kept->facts.rate_mbps,
        .n_symbols = frame->n_rows,
        .first_data = frame->kept->first_data,
        .stride = self->size + frame->kept->places[frame->kept->n_rows - 1].prefix};
}

/* A fit explains some of the noise too, which is taken off. */
static mclab_cause_level level_of(const model *self, const part_energies *sums, model_part part)
{
    const double noise = mclab_error_power(self), measured = sums->n_bins / sums->n_all_bins,
                 unknowns = self->unknowns[part], whole = sums->own[part] / measured,
                 energy = whole - unknowns * noise, evm = sums->total / sums->signal;
    if (!(unknowns > 0 && energy > 3 * sqrt(unknowns) * noise))
        return (mclab_cause_level){0, 0, evm};
    const double noise_gain = part == PART_TX_IQ || part == PART_RX_IQ ? unknowns : 1,
                 from_noise =
                     (2 * energy * noise_gain + unknowns * noise) * noise * measured * measured,
                 from_data = fmax(sums->squared[part] - pow(sums->own[part], 2) / sums->n_rows, 0),
                 power = energy * measured / sums->signal;
    return (mclab_cause_level){
        power, sqrt(from_noise + from_data) / sums->signal,
        fmax(evm - power - sums->shared[part] / sums->signal, noise * sums->n_bins / sums->signal)};
}

void mclab_measure_parts(model *self)
{
    static const mclab_cause causes[PART_CLOCK] = {MCLAB_CAUSE_TX_IQ, MCLAB_CAUSE_COMPRESSION,
                                                   MCLAB_CAUSE_RX_IQ, MCLAB_CAUSE_INTERLEAVING,
                                                   MCLAB_CAUSE_SPUR,  MCLAB_CAUSE_ISI};
    mclab_diagnosis *result = &self->result;
    const size_t size = self->size;
    part_energies sums = {0};
    memset(self->by_carrier, 0, 3 * size * sizeof *self->by_carrier);
    EACH_FRAME(frame, self)
    {
        project_parts(self, frame);
        add_parts(self, frame, &sums);
        add_multiple(1, self->error + place_of(self, frame, 0), frame->n_rows * size, self->target);
        add_total(self, frame, &sums);
    }
    result->evm = fmax(sums.total / sums.signal, 1e-15);
    double equalized = 0, count = 0;
    for (size_t k = 0; k < size; k++) {
        equalized += self->by_carrier[k];
        count += self->by_carrier[2 * size + k];
        self->by_carrier[k] = (float)ratio(self->by_carrier[k], self->by_carrier[2 * size + k]);
    }
    result->equalized_evm = fmax(equalized / count, 1e-15);

    for (size_t part = 0; part < PART_CLOCK; part++)
        result->causes[causes[part]] = level_of(self, &sums, (model_part)part);
    result->clock_spread = level_of(self, &sums, PART_CLOCK).power;
    const mclab_cause_level *image = result->causes + MCLAB_CAUSE_RX_IQ,
                            *lanes = result->causes + MCLAB_CAUSE_INTERLEAVING;
    result->corrected_evm =
        fmax(image->mended + lanes->mended - result->evm + sums.receivers / sums.signal,
             fmin(mclab_error_power(self), result->evm));
}
