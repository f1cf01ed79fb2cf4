#include "burst/acquisition.h"

#include "base/numbers.h"
#include "base/object.h"

/* Squared correlation coefficients. With periods of 16 samples, noise passes the first once in 1e6
 * periods, and then the second once in 1e4 tries. A frame passes both from an SNR near 0 dB. */
static const float repetition_threshold = 0.2F;
static const double training_threshold = 0.1, training_over_noise = 14;

bool mclab_acquisition_init(acquisition *self, const frame_plan *plan, mclab_error *error)
{
    *self = (acquisition){.plan = plan,
                          .rotate = PICK_PATH(mclab_simd_current(), mclab_rotate),
                          .n_reference = plan->guard + plan->stride + plan->size,
                          .n_lags = (SHORT_PERIODS + 1) * plan->period,
                          .n_transform = 1};
    while (self->n_transform < self->n_lags + self->n_reference)
        self->n_transform *= 2;
    self->reference = mclab_alloc(mclab_max(self->n_transform, preamble_length(plan)),
                                  sizeof *self->reference, error);
    self->phases = mclab_alloc(self->n_transform, sizeof *self->phases, error);
    if (!self->reference || !self->phases ||
        !mclab_fft_init(&self->forward, self->n_transform, FFTW_FORWARD, error) ||
        !mclab_fft_init(&self->backward, self->n_transform, FFTW_BACKWARD, error))
        return false;
    mclab_plan_write_preamble(plan, self->reference);
    memset(self->forward.in, 0, self->n_transform * sizeof *self->forward.in);
    double energy = 0;
    for (size_t i = 0; i < self->n_reference; i++)
        energy += squared_magnitude(
            from_cf32(self->forward.in[i] = self->reference[SHORT_PERIODS * plan->period + i]));
    mclab_fft_run(&self->forward);
    for (size_t i = 0; i < self->n_transform; i++)
        self->reference[i] = to_cf32(conj(from_cf32(self->forward.out[i])) /
                                     (sqrt(energy) * (double)self->n_transform));
    return true;
}

void mclab_acquisition_release(acquisition *self)
{
    mclab_fft_release(&self->forward);
    mclab_fft_release(&self->backward);
    mclab_free(self->reference);
    mclab_free(self->phases);
}

void mclab_acquisition_restart(acquisition *self)
{
    memset(self->recent, 0, sizeof self->recent);
}

static mclab_cf32 mean_of(const mclab_cf32 *x, size_t n)
{
    mclab_cf32 sum = {0, 0};
    for (size_t i = 0; i < n; i++)
        sum = (mclab_cf32){sum.re + x[i].re, sum.im + x[i].im};
    return (mclab_cf32){sum.re / (float)n, sum.im / (float)n};
}

/* Only one of two factors needs to lose its mean. */
static period_sums sum_period(const mclab_cf32 *x, size_t n)
{
    period_sums sums = {.mean = mean_of(x, n)};
    for (const mclab_cf32 *earlier = x - n, *end = x + n; x < end; x++, earlier++) {
        const float re = x->re - sums.mean.re, im = x->im - sums.mean.im;
        sums.energy += re * re + im * im;
        sums.repetition.re += re * earlier->re + im * earlier->im;
        sums.repetition.im += im * earlier->re - re * earlier->im;
    }
    return sums;
}

/* The correlation coefficient of each period with the one before. */
static double complex repetition_of(const period_sums sums[DETECTOR_PERIODS + 1])
{
    double complex sum = 0;
    double energy = 0;
    for (size_t i = 1; i <= DETECTOR_PERIODS; i++) {
        sum += from_cf32(sums[i].repetition);
        energy += sums[i].energy;
    }
    energy += sums[0].energy > sums[DETECTOR_PERIODS].energy
                  ? sums[0].energy - sums[DETECTOR_PERIODS].energy
                  : 0;
    return energy > 0 ? sum / energy : 0;
}

bool mclab_acquisition_detect(acquisition *self, const mclab_cf32 *period)
{
    memmove(self->recent, self->recent + 1, DETECTOR_PERIODS * sizeof *self->recent);
    self->recent[DETECTOR_PERIODS] = sum_period(period, self->plan->period);
    return self->recent[0].energy > 0 &&
           squared_magnitude(repetition_of(self->recent)) > repetition_threshold;
}

void mclab_acquisition_derotate(const acquisition *self, const mclab_cf32 *in, size_t n,
                                mclab_cf32 dc, double cycles, double cfo, mclab_cf32 *out)
{
    const uint32_t first = (uint32_t)(int64_t)(-cycles * 0x1p32),
                   step = (uint32_t)(int64_t)(-cfo * 0x1p32);
    uint32_t *phases = self->phases;
    for (size_t i = 0; i < n; i++) {
        phases[i] = first + (uint32_t)i * step;
        out[i] = (mclab_cf32){in[i].re - dc.re, in[i].im - dc.im};
    }
    self->rotate(phases, out, n, out);
}

/* From the best window among the next few: six more reach the end of the ten short periods. */
static double coarse_cfo(const acquisition *self, const mclab_cf32 *samples)
{
    enum { AHEAD = 6 };
    const size_t period = self->plan->period;
    period_sums sums[DETECTOR_PERIODS + 1 + AHEAD];
    memcpy(sums, self->recent, sizeof self->recent);
    double complex best = repetition_of(sums);
    for (size_t i = 0; i < AHEAD; i++) {
        sums[DETECTOR_PERIODS + 1 + i] = sum_period(samples + i * period, period);
        const double complex next = repetition_of(sums + i + 1);
        best = squared_magnitude(next) > squared_magnitude(best) ? next : best;
    }
    return isfinite(carg(best)) ? carg(best) / (2 * M_PI * (double)period) : 0;
}

/* Over the last six periods, when a gain control has settled. The window keeps their tones out. */
static mclab_cf32 dc_before(const mclab_cf32 *end, size_t period)
{
    const size_t n = 6 * period;
    double complex sum = 0;
    double total = 0;
    for (size_t i = 0; i < n; i++) {
        const double x = (2 * (double)i + 1) / (double)n - 1, weight = (1 - x * x) * (1 - x * x);
        sum += weight * from_cf32(*(end - n + i));
        total += weight;
    }
    return to_cf32(sum / total);
}

static float power_of(mclab_cf32 z)
{
    return z.re * z.re + z.im * z.im;
}

bool mclab_acquisition_locate(acquisition *self, const mclab_cf32 *samples, frame_sighting *found)
{
    const frame_plan *plan = self->plan;
    const size_t n = self->n_lags + self->n_reference;
    const mclab_cf32 *first = samples - plan->period, *match = self->backward.out;
    found->cfo = coarse_cfo(self, samples);
    mclab_acquisition_derotate(self, first, n, mean_of(first, n), 0, found->cfo, self->forward.in);
    mclab_fft_run(&self->forward);
    for (size_t i = 0; i < self->n_transform; i++) {
        const mclab_cf32 a = self->forward.out[i], b = self->reference[i];
        self->backward.in[i] = (mclab_cf32){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
    }
    mclab_fft_run(&self->backward);

    size_t peak = 0;
    for (size_t lag = 1; lag < self->n_lags; lag++)
        peak = power_of(match[lag]) > power_of(match[peak]) ? lag : peak;
    double energy = 0;
    for (size_t i = 0; i < self->n_reference; i++)
        energy += power_of(self->forward.in[peak + i]);
    /* A longer symbol spreads its energy over more paths, so its threshold is lower. The cap of a
     * quarter keeps the shortest training within reach of a channel with echoes. */
    if (!(power_of(match[peak]) >
          energy * fmin(0.25, fmax(training_over_noise / (double)self->n_reference,
                                   training_threshold * 64 / (double)plan->size))))
        return false;
    size_t earliest = peak - mclab_min(peak, plan->prefix / 2); /* of the strong paths */
    /* At -8 dB a path stands clear of the peak's own sidelobes, which reach -13 dB. */
    while (power_of(match[earliest]) < 0.15F * power_of(match[peak]))
        earliest++;
    found->dc = dc_before(first + earliest, plan->period);
    found->start = (ptrdiff_t)earliest - (ptrdiff_t)((SHORT_PERIODS + 1) * plan->period);
    return true;
}
