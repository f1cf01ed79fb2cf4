#include "adc/estimate/lane_fit.h"
#include "adc/model/lanes.h"
#include "adc/model/symbol_inverse.h"
#include "base/cholesky.h"
#include "base/numbers.h"
#include "ofdm/carriers.h"

#include <mclab/adc_joint.h>
#include <mclab/prbs.h>
#include <string.h>

struct mclab_adc_joint {
    mclab_adc_joint_config config;
    size_t size, n_taps;
    mclab_cf32 *training; /* by bin */
    double *normal; /* the factored normal equations of the taps, as real and imaginary pairs */
    double *taps;
    symbol_inverse inverse;
    mclab_fft forward, backward;
    mclab_cf32 *window, *response, *channel;
    mclab_cf32 *terms; /* [k][n]: the Taylor terms of the received training symbol */
    lane_sums sums[2 * MCLAB_ADC_MAX_LANES];
    mclab_adc tracked;
    double weight; /* of the packets in `tracked` */
};

void mclab_training_symbol(size_t n, mclab_cf32 *carriers)
{
    mclab_prbs prbs;
    mclab_prbs_init(&prbs, 23, 0, NULL);
    for (size_t i = 0; i < n; i++) {
        uint8_t bits[2];
        mclab_prbs_bits(&prbs, 2, bits);
        carriers[i] = to_cf32(M_SQRT1_2 * (2.0 * bits[0] - 1 + (2.0 * bits[1] - 1) * I));
    }
}

static bool check_config(const mclab_adc_joint_config *config, size_t n_taps, mclab_error *error)
{
    const size_t size = config->layout.fft_size;
    return mclab_check_range("lanes", (double)config->lanes, 1, MCLAB_ADC_MAX_LANES, error) &&
           mclab_check_range("the number of training symbols", (double)config->n_symbols,
                             ceil(4.0 * (double)config->lanes / (double)size),
                             MCLAB_JOINT_MAX_SYMBOLS, error) &&
           mclab_check_range("the number of channel taps", (double)n_taps, 1,
                             (double)mclab_min(size, MCLAB_JOINT_MAX_TAPS), error) &&
           mclab_check_range("iterations", (double)config->iterations, 0, 1000, error) &&
           mclab_check_range("tolerance", config->tolerance, 0, 1, error) &&
           mclab_check_range("memory", config->memory, 0, 0.9999, error);
}

/* They are Toeplitz, with the training's autocorrelation. Guard carriers leave some combinations of
 * taps unseen, hence a ridge of 1e-5: well above the rounding of the single-precision transform,
 * and a bias of only -100 dB on the taps that are seen. */
static bool factor_normal_equations(mclab_adc_joint *self, mclab_error *error)
{
    const size_t n = 2 * self->n_taps;
    for (size_t bin = 0; bin < self->size; bin++)
        self->backward.in[bin] = to_cf32(squared_magnitude(from_cf32(self->training[bin])));
    mclab_fft_run(&self->backward);
    for (size_t a = 0; a < self->n_taps; a++) {
        for (size_t b = 0; b <= a; b++) {
            const double complex r = from_cf32(self->backward.out[a - b]) * (a == b ? 1 + 1e-5 : 1);
            double *block = self->normal + 2 * a * n + 2 * b;
            block[0] = block[n + 1] = creal(r);
            block[n] = a == b ? 0 : cimag(r);
            block[1] = -block[n];
        }
    }
    return cholesky_factor(self->normal, n) ||
           mclab_fail(error, "the training symbol has no energy");
}

static bool build(mclab_adc_joint *self, const mclab_adc_joint_config *config,
                  carrier_map *carriers, mclab_error *error)
{
    const size_t size = self->size = config->layout.fft_size;
    self->n_taps = config->n_taps ? config->n_taps : mclab_min(size, config->layout.prefix + 1);
    if (!mclab_carriers_init(carriers, &config->layout, error) ||
        !check_config(config, self->n_taps, error) ||
        (config->training && !mclab_check_finite("training", (const float *)config->training,
                                                 2 * carriers->n_active, error)))
        return false;
    self->config = *config;
    self->tracked.lanes = config->lanes;
    self->training = mclab_alloc((4 + TAYLOR_TERMS) * size, sizeof *self->training, error);
    self->normal =
        mclab_alloc(2 * self->n_taps * (2 * self->n_taps + 1), sizeof *self->normal, error);
    if (!self->training || !self->normal ||
        !mclab_symbol_inverse_init(&self->inverse, size, error) ||
        !mclab_fft_init(&self->forward, size, FFTW_FORWARD, error) ||
        !mclab_fft_init(&self->backward, size, FFTW_BACKWARD, error))
        return false;
    self->window = self->training + size;
    self->response = self->window + size;
    self->channel = self->response + size;
    self->terms = self->channel + size;
    self->taps = self->normal + 4 * self->n_taps * self->n_taps;
    mclab_training_symbol(carriers->n_active, self->window);
    mclab_carriers_scatter(carriers, config->training ? config->training : self->window, 1,
                           self->training);
    return factor_normal_equations(self, error);
}

mclab_adc_joint *mclab_adc_joint_create(const mclab_adc_joint_config *config, mclab_error *error)
{
    carrier_map carriers = {0};
    mclab_adc_joint *self = mclab_alloc_object(sizeof *self, error);
    const bool ok = self && build(self, config, &carriers, error);
    mclab_carriers_release(&carriers);
    if (ok)
        return self;
    mclab_adc_joint_destroy(self);
    return NULL;
}

void mclab_adc_joint_destroy(mclab_adc_joint *self)
{
    if (!self)
        return;
    mclab_symbol_inverse_release(&self->inverse);
    mclab_fft_release(&self->forward);
    mclab_fft_release(&self->backward);
    mclab_free(self->training);
    mclab_free(self->normal);
    mclab_free(self);
}

typedef struct {
    const mclab_cf32 *samples;
    uint64_t position;
} packet;

static size_t window_start(const mclab_adc_joint *self, size_t symbol)
{
    return symbol * (self->config.layout.prefix + self->size) + self->config.layout.prefix;
}

/* Ponnuru eq. 20: undoes the mismatch, and fits the taps to the mean of the symbols. */
static void fit_channel(mclab_adc_joint *self, packet in, const mclab_adc *adc)
{
    const size_t size = self->size;
    mclab_cf32 *sum = self->forward.in;
    mclab_symbol_inverse_set(&self->inverse, adc);
    memset(sum, 0, size * sizeof *sum);
    for (size_t s = 0; s < self->config.n_symbols; s++) {
        const size_t start = window_start(self, s);
        mclab_symbol_inverse_apply(&self->inverse, (in.position + start) % adc->lanes,
                                   in.samples + start, self->window);
        for (size_t n = 0; n < size; n++)
            sum[n] = (mclab_cf32){sum[n].re + self->window[n].re, sum[n].im + self->window[n].im};
    }
    mclab_fft_run(&self->forward);
    const double scale = 1 / (sqrt((double)size) * (double)self->config.n_symbols);
    for (size_t bin = 0; bin < size; bin++)
        self->backward.in[bin] = to_cf32(scale * from_cf32(self->forward.out[bin]) *
                                         conj(from_cf32(self->training[bin])));
    mclab_fft_run(&self->backward);
    for (size_t i = 0; i < 2 * self->n_taps; i++)
        self->taps[i] = ((const float *)self->backward.out)[i];
    cholesky_solve(self->normal, 2 * self->n_taps, self->taps);
    for (size_t i = 0; i < 2 * size; i++)
        ((float *)self->forward.in)[i] = i < 2 * self->n_taps ? (float)self->taps[i] : 0;
    mclab_fft_run(&self->forward);
    memcpy(self->response, self->forward.out, size * sizeof *self->response);
}

/* Pairs each received sample with the Taylor terms of the training behind the channel. */
static void gather_lanes(mclab_adc_joint *self, packet in)
{
    const size_t size = self->size, lanes = self->config.lanes;
    for (size_t k = 0; k < TAYLOR_TERMS; k++) {
        for (size_t bin = 0; bin < size; bin++) {
            const double omega = 2 * M_PI * mclab_signed_bin(bin, size) / (double)size;
            self->backward.in[bin] =
                to_cf32(k ? from_cf32(self->backward.in[bin]) * (omega / (double)k * I)
                          : from_cf32(self->response[bin]) * from_cf32(self->training[bin]) /
                                sqrt((double)size));
        }
        mclab_fft_run(&self->backward);
        memcpy(self->terms + k * size, self->backward.out, size * sizeof *self->terms);
    }
    memset(self->sums, 0, 2 * lanes * sizeof *self->sums);
    for (size_t i = 0; i < 2 * size; i++) {
        double terms[TAYLOR_TERMS];
        for (size_t k = 0; k < TAYLOR_TERMS; k++)
            terms[k] = ((const float *)(self->terms + k * size))[i];
        for (size_t s = 0; s < self->config.n_symbols; s++) {
            const size_t at = 2 * window_start(self, s) + i;
            mclab_lane_sums_add(&self->sums[(2 * in.position + at) % (2 * lanes)], terms,
                                ((const float *)in.samples)[at]);
        }
    }
}

/* Returns the largest change of a gain or a skew, apart from what the lanes have in common. */
static double fit_lanes(const mclab_adc_joint *self, mclab_adc *adc)
{
    mclab_adc before = *adc;
    for (size_t i = 0; i < 2 * adc->lanes; i++) {
        mclab_adc_rail *rail = i % 2 ? &adc->q : &adc->i;
        const lane_fit fit = mclab_fit_lane(&self->sums[i], LARGEST_INVERTIBLE_SKEW);
        rail->gain[i / 2] = fit.gain;
        rail->skew[i / 2] = fit.skew;
        rail->offset[i / 2] = fit.offset;
    }
    mclab_adc after = *adc;
    double gain, skew, change = 0;
    mclab_remove_common_faults(&before, 2, &gain, &skew);
    mclab_remove_common_faults(&after, 2, &gain, &skew);
    for (size_t i = 0; i < 2 * adc->lanes; i++) {
        const mclab_adc_rail *a = rail_of(&before, 2, i), *b = rail_of(&after, 2, i);
        change = fmax(change, fmax(fabs(a->gain[i / 2] - b->gain[i / 2]),
                                   fabs(a->skew[i / 2] - b->skew[i / 2])));
    }
    return change;
}

static double residual_of(const mclab_adc_joint *self, const mclab_adc *adc)
{
    double error = 0, power = 0;
    for (size_t i = 0; i < 2 * adc->lanes; i++) {
        const mclab_adc_rail *rail = rail_of(adc, 2, i);
        error += mclab_lane_error(&self->sums[i], rail->gain[i / 2], rail->skew[i / 2],
                                  rail->offset[i / 2]);
        power += self->sums[i].xx[0];
    }
    return fabs(error) / power;
}

/* The taps could not hold a fraction of a sample of delay, but the response can. */
static void move_means_to_channel(mclab_adc_joint *self, mclab_adc *adc)
{
    double gain, skew;
    mclab_remove_common_faults(adc, 2, &gain, &skew);
    for (size_t bin = 0; bin < self->size; bin++) {
        const double complex h =
            from_cf32(self->response[bin]) * (1 + gain) *
            phasor(skew * mclab_signed_bin(bin, self->size) / (double)self->size);
        self->response[bin] = to_cf32(h);
        self->backward.in[bin] = to_cf32(h / (double)self->size);
    }
    mclab_fft_run(&self->backward);
    memcpy(self->channel, self->backward.out, self->size * sizeof *self->channel);
}

static void track(mclab_adc_joint *self, const mclab_adc *adc)
{
    self->weight = self->weight * self->config.memory + 1;
    for (size_t i = 0; i < 2 * adc->lanes; i++) {
        const mclab_adc_rail *new = rail_of(adc, 2, i);
        mclab_adc_rail *old = i % 2 ? &self->tracked.q : &self->tracked.i;
        const double share = 1 / self->weight, rest = 1 - share;
        old->gain[i / 2] = rest * old->gain[i / 2] + share * new->gain[i / 2];
        old->skew[i / 2] = rest * old->skew[i / 2] + share * new->skew[i / 2];
        old->offset[i / 2] = rest * old->offset[i / 2] + share * new->offset[i / 2];
    }
}

bool mclab_adc_joint_estimate(mclab_adc_joint *self, const mclab_cf32 *samples, uint64_t position,
                              mclab_adc_joint_result *result)
{
    const packet in = {samples, position % self->config.lanes};
    mclab_adc adc = {.lanes = self->config.lanes};
    if (self->config.memory > 0 && mclab_symbol_inverse_suits(&self->tracked))
        adc = self->tracked;
    size_t iterations = 0;
    double change = INFINITY;
    do {
        fit_channel(self, in, &adc);
        gather_lanes(self, in);
        if (iterations < self->config.iterations) {
            change = fit_lanes(self, &adc);
            iterations++;
        }
    } while (iterations < self->config.iterations && change >= self->config.tolerance);

    const double residual = residual_of(self, &adc);
    move_means_to_channel(self, &adc);
    if (!isfinite(residual) || !mclab_adc_check(&adc, NULL))
        return false;
    if (residual < 1 || self->weight == 0 ||
        self->config.memory == 0) /* noise must not spoil a track */
        track(self, &adc);
    *result = (mclab_adc_joint_result){self->tracked, self->channel, self->response, residual,
                                       iterations};
    return true;
}
