/* Splits the error that no part explains into phase noise, plain noise and the unexplained. */
#include "analysis/fit/fit.h"

#include <gsl/gsl_statistics_double.h>

/* A cause this far under the whole error is within the faults of the model itself. */
static const double smallest_share = 5e-3;

/* The power that the relative errors of rows `lag` apart have in common, or 0 if that is not sure.
 */
static double shared_error(const model *self, double noise, size_t lag)
{
    const size_t apart = lag * self->size;
    double sum = 0, weight = 0;
    EACH_FRAME(frame, self)
    {
        const double unit = frame->kept->energy / frame->n_active;
        for (size_t i = place_of(self, frame, mclab_max(frame->kept->first_data, lag));
             i < place_of(self, frame, frame->n_rows); i++) {
            const mclab_cf32 now = times(self->gain[i], self->sent[i]),
                             before = times(self->gain[i - apart], self->sent[i - apart]);
            const double both = power_of(now) * power_of(before);
            sum += times(times(self->error[i], conjugate(now)),
                         times(conjugate(self->error[i - apart]), before))
                       .re;
            /* The fitted channel took the same from both. */
            sum += (1 - kept_share(frame)) * noise * ratio(both, power_of(self->gain[i]) * unit);
            weight += both;
        }
    }
    /* A tenth of the error is the least that stands out from the model's own faults. */
    return sum > weight * noise * fmax(sure / sqrt(2 * weight + 1), 0.1) ? sum / weight : 0;
}

/* A channel or gain that moves leaves a like error in neighbouring rows. What they share falls off
 * as a parabola, whose top is the whole of it. */
static double measure_drift(const model *self, double noise)
{
    const double next = shared_error(self, noise, 1);
    return next > 0 ? next + fmax(next - shared_error(self, noise, 2), 0) / 3 : 0;
}

/* The error of the rows that stand far above the rest of their frame. */
static double measure_bursts(model *self, double phase_noise)
{
    double *energies = (double *)self->target, excess = 0;
    EACH_FRAME(frame, self)
    {
        for (size_t row = 0; row < frame->n_rows; row++)
            energies[row] =
                energy_of(self->error + place_of(self, frame, row), self->size) / frame->n_active;
        const double usual = gsl_stats_median(energies, 1, frame->n_rows),
                     /* Phase noise has but a few terms in a row, and varies that much more. */
            bar = usual * (2 + 8 / sqrt(frame->n_active)) + 8 * fmin(phase_noise, 2 * usual);
        for (size_t row = 0; row < frame->n_rows; row++)
            excess += energies[row] > bar ? (energies[row] - usual) / kept_share(frame) : 0;
    }
    return excess / (double)self->n_rows;
}

/* The error of the carriers that stand far above the rest, as under a narrow interferer. */
static double measure_narrow(model *self)
{
    const size_t size = self->size;
    const fit_frame *first = self->frames;
    double *energies = self->sums, *gains = energies + size, *sorted = gains + size, excess = 0;
    size_t n = 0;
    memset(energies, 0, 2 * size * sizeof *energies);
    EACH_FRAME(frame, self)
    {
        for (size_t i = place_of(self, frame, 0); i < place_of(self, frame, frame->n_rows);
             i += size) {
            for (size_t k = 0; k < size; k++) {
                energies[k] +=
                    power_of(self->error[i + k]) / (double)(self->n_rows - self->n_frames);
                gains[k] += power_of(self->gain[i + k]) * frame->kept->energy /
                            (frame->n_active * (double)self->n_rows);
            }
        }
    }
    for (size_t k = 0; k < size; k++)
        if (first->kept->active[k] > 0)
            sorted[n++] = energies[k];
    const double usual = gsl_stats_median(sorted, 1, n),
                 bar = usual * (3 + 12 / sqrt((double)self->n_rows));
    for (size_t k = 0; k < size; k++) /* the sender's own errors grow with the channel's gain */
        excess += energies[k] > bar * fmax(gains[k], 1) ? energies[k] - usual : 0;
    return excess / first->n_active;
}

static mclab_cause_level level_if(bool found, double power, double deviation, double evm)
{
    /* What is left is at least the estimate's own uncertainty. */
    return found ? (mclab_cause_level){power, deviation, fmax(evm - power, fmin(deviation, evm))}
                 : (mclab_cause_level){0, 0, evm};
}

void mclab_measure_residue(model *self)
{
    mclab_diagnosis *result = &self->result;
    mclab_cause_level *causes = result->causes;
    const double left = mclab_error_power(self), evm = result->evm;
    double n_bins = 0;
    EACH_FRAME(frame, self)
    n_bins += (double)(frame->n_rows - 1) * frame->n_active;

    const phase_share across = mclab_measure_phase_noise(self);
    const double phase_noise = fmax(across.share, 0) * left;
    result->flutter = -across.share > 0.1 ? fmin(-across.share, 1) * left : 0;
    result->bursts = fmin(measure_bursts(self, phase_noise), left - phase_noise - result->flutter);
    result->drift =
        fmin(measure_drift(self, left), left - phase_noise - result->flutter - result->bursts);
    result->narrow = fmin(measure_narrow(self),
                          left - phase_noise - result->flutter - result->bursts - result->drift);
    causes[MCLAB_CAUSE_PHASE_NOISE] =
        level_if(phase_noise > 0, phase_noise, across.deviation * left, evm);

    const double irregular = result->flutter + result->bursts + result->drift + result->narrow,
                 noise = left - phase_noise - irregular,
                 scatter =
                     fmax(noise / sqrt(n_bins), phase_noise > 0 ? across.rest_deviation * left : 0),
                 /* The irregular parts are known to a few percent, and the fitted ones to 0.1%. */
        doubt = hypot(scatter, 0.03 * irregular + 1e-3 * (evm - left));
    causes[MCLAB_CAUSE_NOISE] = level_if(noise > 2.5 * doubt, noise, doubt, evm);

    if (self->iq_is_ambiguous) {
        result->either_iq = causes[MCLAB_CAUSE_RX_IQ].power;
        causes[MCLAB_CAUSE_RX_IQ] = level_if(false, 0, 0, evm);
    }
    const double rest = irregular + result->either_iq + result->clock_spread;
    causes[MCLAB_CAUSE_UNEXPLAINED] =
        level_if(rest > 0, rest, hypot(0.1 * irregular, sqrt(2 * rest * left / n_bins)), evm);
    for (size_t cause = 0; cause < MCLAB_CAUSES; cause++)
        if (causes[cause].power < smallest_share * evm)
            causes[cause] = level_if(false, 0, 0, evm);
}
