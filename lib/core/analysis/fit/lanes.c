/* Converter interleaving: a gain, a skew and an offset for each lane of each rail.
 *
 * The number of lanes is not known. The error is summed against the samples over two long periods,
 * and each candidate folds the sums of the period that it divides. */
#include "analysis/fit/fit.h"

enum { GAIN, SKEW, OFFSET, N_FAULTS, N_PERIODS = 2, LONGEST_PERIOD = 96 };

static const size_t periods[N_PERIODS] = {96, 70},
                    candidates[] = {2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32};

typedef struct {
    mclab_cf32 along[N_FAULTS], energy[N_FAULTS]; /* I in `re`, Q in `im` */
} lane_sums;

static mclab_cf32 by_rail(mclab_cf32 a, mclab_cf32 b)
{
    return (mclab_cf32){a.re * b.re, a.im * b.im};
}

/* Fills what each fault multiplies in one window. Returns the window's place in a period. */
static size_t fill_factors(model *self, const fit_frame *frame, size_t row, size_t period,
                           mclab_cf32 *factors[N_FAULTS])
{
    const size_t size = self->size, place = place_of(self, frame, row),
                 window = row_of(self, frame, row)->window;
    const mclab_cf32 dc = to_cf32(frame->dc);
    const float scale = (float)frame->scale;
    for (size_t fault = 0; fault < N_FAULTS; fault++)
        factors[fault] = self->line + (fault + 1) * size;
    for (size_t k = 0; k < size; k++) {
        const float rate = (float)(2 * M_PI * (self->frequencies[k] + frame->cfo));
        factors[SKEW][k] = times(self->received[place + k], (mclab_cf32){0, rate});
    }
    mclab_to_samples(self, factors[SKEW], factors[SKEW]);
    for (size_t n = 0; n < size; n++) {
        factors[GAIN][n] = scaled(minus(frame->kept->samples[window + n], dc), scale);
        factors[SKEW][n] = times(factors[SKEW][n], conjugate(self->turn[place + n]));
        factors[OFFSET][n] = (mclab_cf32){scale, scale};
    }
    const int64_t number = frame->kept->first_sample + (int64_t)window, length = (int64_t)period;
    return (size_t)((number % length + length) % length);
}

static void gather(model *self, lane_sums sums[N_PERIODS][LONGEST_PERIOD])
{
    mclab_cf32 *error = self->line, *factors[N_FAULTS];
    memset(sums, 0, N_PERIODS * sizeof *sums);
    EACH_FRAME(frame, self)
    {
        for (size_t row = 0; row < frame->n_rows; row++) {
            const size_t place = place_of(self, frame, row),
                         first = fill_factors(self, frame, row, periods[0] * periods[1], factors);
            mclab_to_samples(self, self->error + place, error);
            for (size_t n = 0; n < self->size; n++)
                error[n] = times(error[n], conjugate(self->turn[place + n]));
            for (size_t p = 0; p < N_PERIODS; p++) {
                for (size_t n = 0, lane = first % periods[p]; n < self->size; n++) {
                    lane_sums *it = &sums[p][lane];
                    for (size_t fault = 0; fault < N_FAULTS; fault++) {
                        const mclab_cf32 factor = factors[fault][n];
                        it->along[fault] = plus(it->along[fault], by_rail(error[n], factor));
                        it->energy[fault] = plus(it->energy[fault], by_rail(factor, factor));
                    }
                    lane = lane + 1 < periods[p] ? lane + 1 : 0;
                }
            }
        }
    }
}

/* What a step of least squares would add to one fault of each lane, with a mean of zero: the mean
 * is the channel, the image or the DC. Returns the energy that this would explain. */
static double step_for(const lane_sums *sums, size_t period, size_t lanes, size_t fault,
                       double complex *steps)
{
    double complex mean = 0, energies[MCLAB_ANALYZER_MAX_LANES];
    for (size_t lane = 0; lane < lanes; lane++) {
        double complex along = 0, energy = 0;
        for (size_t i = lane; i < period; i += lanes) {
            along += from_cf32(sums[i].along[fault]);
            energy += from_cf32(sums[i].energy[fault]);
        }
        steps[lane] = ratio(creal(along), creal(energy)) + I * ratio(cimag(along), cimag(energy));
        energies[lane] = energy;
        mean += steps[lane] / (double)lanes;
    }
    double explained = 0;
    for (size_t lane = 0; lane < lanes; lane++) {
        steps[lane] -= mean;
        explained += pow(creal(steps[lane]), 2) * creal(energies[lane]) +
                     pow(cimag(steps[lane]), 2) * cimag(energies[lane]);
    }
    return explained;
}

/* The share of the offsets' power that lies outside their strongest spectral line. */
static double beside_strongest_line(const double complex *offsets, size_t lanes)
{
    double strongest = 0, total = 0;
    for (size_t line = 1; line < lanes; line++) {
        double complex sum = 0;
        for (size_t lane = 0; lane < lanes; lane++)
            sum += offsets[lane] * phasor(-(double)(line * lane) / (double)lanes);
        strongest = fmax(strongest, squared_magnitude(sum));
        total += squared_magnitude(sum);
    }
    return 1 - ratio(strongest, total);
}

static size_t period_for(size_t lanes)
{
    return periods[0] % lanes != 0;
}

/* The number of lanes that explains the most beyond chance, or the number so far. */
static size_t count_lanes(const model *self, lane_sums sums[N_PERIODS][LONGEST_PERIOD])
{
    const double noise = mclab_error_power(self);
    size_t best = self->lanes.lanes;
    double most = 0;
    for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++) {
        const size_t lanes = candidates[i], p = period_for(lanes);
        double complex steps[MCLAB_ANALYZER_MAX_LANES];
        if (self->lanes.lanes && lanes % self->lanes.lanes)
            continue;
        double explained = step_for(sums[p], periods[p], lanes, GAIN, steps) +
                           step_for(sums[p], periods[p], lanes, SKEW, steps);
        const double by_offsets = step_for(sums[p], periods[p], lanes, OFFSET, steps),
                     share = beside_strongest_line(steps, lanes);
        /* One line, with the leakage that a short frame gives it, is a spur. */
        explained += share > 0.1 ? share * by_offsets : 0;
        /* The factor is for errors that are not white. */
        const double merit = explained - 1.3 * noise * by_chance(N_FAULTS * (double)(lanes - 1));
        /* More lanes always explain a little more of what is not fitted yet. */
        if (merit > 1.02 * most) {
            most = merit;
            best = lanes;
        }
    }
    return best;
}

static double *values_of(mclab_adc_rail *rail, size_t fault)
{
    return fault == GAIN ? rail->gain : fault == SKEW ? rail->skew : rail->offset;
}

static void fill_part(model *self)
{
    mclab_adc *adc = &self->lanes;
    mclab_cf32 *values = self->line, *factors[N_FAULTS], faults[MCLAB_ANALYZER_MAX_LANES][N_FAULTS];
    for (size_t lane = 0; lane < adc->lanes; lane++)
        for (size_t fault = 0; fault < N_FAULTS; fault++)
            faults[lane][fault] = (mclab_cf32){(float)values_of(&adc->i, fault)[lane],
                                               (float)values_of(&adc->q, fault)[lane]};
    EACH_FRAME(frame, self)
    {
        for (size_t row = 0; row < frame->n_rows; row++) {
            const size_t place = place_of(self, frame, row);
            size_t lane = fill_factors(self, frame, row, adc->lanes, factors);
            for (size_t n = 0; n < self->size; n++, lane = lane + 1 < adc->lanes ? lane + 1 : 0) {
                mclab_cf32 sum = {0, 0};
                for (size_t fault = 0; fault < N_FAULTS; fault++)
                    sum = plus(sum, by_rail(faults[lane][fault], factors[fault][n]));
                values[n] = times(sum, self->turn[place + n]);
            }
            mclab_to_carriers(self, frame, values, values);
            mclab_set_part(self, PART_LANES, place, values);
        }
        mclab_fit_channel(self, frame);
    }
}

void mclab_fit_lanes(model *self)
{
    lane_sums sums[N_PERIODS][LONGEST_PERIOD];
    mclab_adc *adc = &self->lanes;
    /* The idle carriers hide some of the error, so one step goes only most of the way. */
    for (int pass = 0; pass < 2; pass++) {
        gather(self, sums);
        const size_t before = adc->lanes, lanes = pass ? before : count_lanes(self, sums);
        if (!lanes)
            return;
        const size_t p = period_for(lanes);
        for (size_t fault = 0; fault < N_FAULTS; fault++) {
            double complex steps[MCLAB_ANALYZER_MAX_LANES];
            double *on_i = values_of(&adc->i, fault), *on_q = values_of(&adc->q, fault);
            step_for(sums[p], periods[p], lanes, fault, steps);
            for (size_t lane = lanes; lane-- > 0;) {
                const size_t was = before ? lane % before : lane;
                on_i[lane] = on_i[was] + creal(steps[lane]);
                on_q[lane] = on_q[was] + cimag(steps[lane]);
            }
        }
        adc->lanes = lanes;
        self->unknowns[PART_LANES] = N_FAULTS * (double)(lanes - 1);
        fill_part(self);
    }
}
