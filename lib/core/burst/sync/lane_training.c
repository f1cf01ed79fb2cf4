#include "burst/sync/lane_training.h"

#include "base/cholesky.h"
#include "base/numbers.h"

/* Each frame keeps this share of the sums, so about the last 100 frames count. */
static const double memory = 0.99;

/* The samples of training symbol t, or their slope. */
static void rebuild(const tracker *trained, size_t t, bool slope, mclab_cf32 *out)
{
    const frame_plan *plan = trained->front->plan;
    for (size_t k = 0; k < plan->set.n_carriers; k++)
        trained->carriers[k] = to_cf32(
            from_cf32(trained->channel[k]) *
            from_cf32(plan->set.training[t * plan->set.n_carriers + k]) *
            (slope ? 2 * M_PI * (plan->set.numbers[k] / (double)plan->size + trained->cfo) * I
                   : 1));
    mclab_ofdm_modulate(plan->set.ofdm, trained->carriers, 1, out);
    mclab_acquisition_derotate(trained->front, out, plan->size, (mclab_cf32){0, 0},
                               -trained->cfo * (double)training_window(plan, t), -trained->cfo,
                               out);
}

static void add_sample(double sums[3][4], const double values[4])
{
    for (size_t i = 0; i < 12; i++)
        sums[i / 4][i % 4] += values[i / 4] * values[i % 4];
}

void mclab_lane_training_add(lane_training *self, const tracker *trained, const mclab_cf32 *frame,
                             int64_t position)
{
    const frame_plan *plan = trained->front->plan;
    const int64_t lanes = (int64_t)self->lanes;
    for (size_t i = 0; i < 2 * self->lanes * 12; i++)
        self->sums[i / 12 % 2][i / 24][i % 12 / 4][i % 4] *= memory;
    mclab_cf32 *signal = trained->scratch, *slope = trained->front->backward.in;
    for (size_t t = 0; t < plan->n_training; t++) {
        rebuild(trained, t, false, signal);
        rebuild(trained, t, true, slope);
        for (size_t n = 0, place = training_window(plan, t); n < plan->size; n++, place++) {
            const int64_t lane = ((position + (int64_t)place) % lanes + lanes) % lanes;
            add_sample(self->sums[0][lane],
                       (double[]){signal[n].re, slope[n].re, 1, frame[place].re});
            add_sample(self->sums[1][lane],
                       (double[]){signal[n].im, slope[n].im, 1, frame[place].im});
        }
    }
}

static bool fit_lane(const double sums[3][4], double fit[3])
{
    double factor[3][3];
    for (size_t i = 0; i < 3; i++) {
        memcpy(factor[i], sums[i], sizeof factor[i]);
        fit[i] = sums[i][3];
    }
    if (!cholesky_factor(*factor, 3))
        return false;
    for (size_t i = 0; i < 3; i++)
        if (!(factor[i][i] * factor[i][i] > 1e-6 * sums[i][i]))
            return false;
    cholesky_solve(*factor, 3, fit);
    return sums[2][2] >= 16 && fit[0] > 0;
}

bool mclab_lane_training_solve(const lane_training *self, size_t n_training, mclab_adc *adc)
{
    double fits[2][MCLAB_ADC_MAX_LANES][3] = {0}, gain = 0, skew = 0;
    for (size_t i = 0; i < 2 * self->lanes; i++) {
        double *fit = fits[i % 2][i / 2];
        if (!fit_lane(self->sums[i % 2][i / 2], fit))
            return false;
        gain += fit[0] / (double)(2 * self->lanes);
        skew += fit[1] / fit[0] / (double)(2 * self->lanes);
    }
    /* The channel's estimate has taken up one symbol's share of the mismatch. */
    const double restore = (double)n_training / (double)(n_training - 1);
    *adc = (mclab_adc){.lanes = self->lanes};
    for (size_t i = 0; i < 2 * self->lanes; i++) {
        const double *fit = fits[i % 2][i / 2];
        mclab_adc_rail *rail = i % 2 ? &adc->q : &adc->i;
        rail->gain[i / 2] = restore * (fit[0] / gain - 1);
        rail->skew[i / 2] = restore * (fit[1] / fit[0] - skew);
        rail->offset[i / 2] = fit[2];
    }
    return self->lanes > 0;
}
