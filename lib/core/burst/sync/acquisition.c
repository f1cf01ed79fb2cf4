#include "burst/sync/acquisition.h"

#include "base/numbers.h"
#include "base/object.h"

/* Squared correlation coefficients. With periods of 16 samples, noise passes the first once in 1e4
 * periods, and then the second once in 1e4 tries. A frame passes both from an SNR near -2 dB. */
static const float repetition_threshold = 0.15F;
static const double training_threshold = 0.1, training_over_noise = 14;

/* In cycles a sample: a tenth, and some room for the error of the coarse estimate. */
static const double widest_cfo = 0.105;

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

/* The correlation coefficient of n periods, from sums[1] on, each with the one before. */
static double complex repetition_of(const period_sums *sums, size_t n)
{
    double complex sum = 0;
    double energy = 0;
    for (size_t i = 1; i <= n; i++) {
        sum += from_cf32(sums[i].repetition);
        energy += sums[i].energy;
    }
    energy += sums[0].energy > sums[n].energy ? sums[0].energy - sums[n].energy : 0;
    return energy > 0 ? sum / energy : 0;
}

bool mclab_acquisition_detect(acquisition *self, const mclab_cf32 *period)
{
    memmove(self->recent, self->recent + 1, DETECTOR_PERIODS * sizeof *self->recent);
    self->recent[DETECTOR_PERIODS] = sum_period(period, self->plan->period);
    return self->recent[0].energy > 0 &&
           squared_magnitude(repetition_of(self->recent, DETECTOR_PERIODS)) > repetition_threshold;
}

void mclab_acquisition_derotate(const acquisition *self, const mclab_cf32 *in, size_t n,
                                mclab_cf32 dc, double cycles, double cfo, mclab_cf32 *out)
{
    const uint32_t first = phase_word(-cycles), step = phase_word(-cfo);
    uint32_t *phases = self->phases;
    for (size_t i = 0; i < n; i++) {
        phases[i] = first + (uint32_t)i * step;
        out[i] = (mclab_cf32){in[i].re - dc.re, in[i].im - dc.im};
    }
    self->rotate(phases, out, n, out);
}

/* The best repetition among the periods that were seen and the next eight, which reach the end of
 * the short periods. It spans seven, since a gain control may have spoilt the first two. */
static double complex best_repetition(const acquisition *self, const mclab_cf32 *samples)
{
    enum { AHEAD = 8, ALL = DETECTOR_PERIODS + 1 + AHEAD, SPAN = 7 };
    const size_t period = self->plan->period;
    period_sums sums[ALL];
    memcpy(sums, self->recent, sizeof self->recent);
    for (size_t i = 0; i < AHEAD; i++)
        sums[DETECTOR_PERIODS + 1 + i] = sum_period(samples + i * period, period);
    double complex best = 0;
    for (size_t i = 0; i + SPAN < ALL; i++) {
        const double complex next = repetition_of(sums + i, SPAN);
        best = squared_magnitude(next) > squared_magnitude(best) ? next : best;
    }
    return best;
}

/* Of the periods before `end`. */
static double complex last_repetition(const mclab_cf32 *end, size_t period)
{
    period_sums sums[DETECTOR_PERIODS + 1];
    for (size_t i = 0; i <= DETECTOR_PERIODS; i++)
        sums[i] = sum_period(end - (DETECTOR_PERIODS + 1 - i) * period, period);
    return repetition_of(sums, DETECTOR_PERIODS);
}

typedef struct {
    float power;
    size_t peak, earliest; /* the lags of the strongest path, and of the first strong one */
} training_match;

/* Correlates the samples with the training, after moving them down by whole cycles a period. */
static training_match correlate(const acquisition *self, long cycles)
{
    const size_t n = self->n_transform,
                 shift = (size_t)lrint((double)cycles * (double)n / (double)self->plan->period) % n;
    const mclab_cf32 *spectrum = self->forward.out, *reference = self->reference,
                     *match = self->backward.out;
    mclab_cf32 *restrict product = self->backward.in;
    for (size_t i = 0; i < n - shift; i++)
        product[i] = times(spectrum[i + shift], reference[i]);
    for (size_t i = n - shift; i < n; i++)
        product[i] = times(spectrum[i + shift - n], reference[i]);
    mclab_fft_run(&self->backward);

    training_match found = {0, 0, 0};
    for (size_t lag = 0; lag < self->n_lags; lag++)
        if (power_of(match[lag]) > found.power)
            found = (training_match){power_of(match[lag]), lag, 0};
    /* Training that repeats also matches one symbol early, with 0.36 of the power. A tone before
     * the frame can start a search that ends there; a later one then finds the frame. */
    if (power_of(match[(found.peak + self->plan->stride) % n]) > 0.7F * found.power)
        return (training_match){0, 0, 0};
    found.earliest = found.peak - mclab_min(found.peak, self->plan->prefix / 2);
    /* At -8 dB a path stands clear of the peak's own sidelobes, which reach -13 dB. */
    while (found.earliest < found.peak && power_of(match[found.earliest]) < 0.15F * found.power)
        found.earliest++;
    return found;
}

/* The share of the samples' energy that a match explains. */
static double share_of(const acquisition *self, training_match match)
{
    double energy = 0;
    for (size_t i = 0; i < self->n_reference; i++)
        energy += power_of(self->forward.in[match.peak + i]);
    return match.power / energy;
}

bool mclab_acquisition_locate(acquisition *self, const mclab_cf32 *samples, frame_sighting *found)
{
    const frame_plan *plan = self->plan;
    const size_t n = self->n_lags + self->n_reference;
    const mclab_cf32 *first = samples - plan->period;
    const double complex repetition = best_repetition(self, samples);
    /* Short periods end, and a tone does not. */
    if (!(squared_magnitude(last_repetition(first + n, plan->period)) <
          0.7 * squared_magnitude(repetition)))
        return false;
    const double period = (double)plan->period, turn = carg(repetition) / (2 * M_PI);
    if (!isfinite(turn))
        return false;
    found->dc = mean_of(first, n);
    mclab_acquisition_derotate(self, first, n, found->dc, 0, turn / period, self->forward.in);
    mclab_fft_run(&self->forward);

    /* A longer symbol spreads its energy over more paths, so its threshold is lower. The cap of a
     * quarter keeps the shortest training within reach of a channel with echoes. */
    const double threshold = fmin(0.25, fmax(training_over_noise / (double)self->n_reference,
                                             training_threshold * 64 / (double)plan->size));
    /* The repetition shows the offset only up to whole cycles a period. Those of the last frame are
     * tried first. No wrong number reaches four times the threshold, so that ends the search. */
    const long likely = lrint(self->last_cfo * period - turn);
    long cycles = likely;
    training_match best = correlate(self, likely);
    double share = share_of(self, best);
    for (long other = lrint(ceil(-widest_cfo * period - turn));
         (double)other <= widest_cfo * period - turn && !(share > 4 * threshold); other++) {
        if (other == likely)
            continue;
        const training_match match = correlate(self, other);
        if (match.power > best.power) {
            best = match;
            cycles = other;
            share = share_of(self, best);
        }
    }
    if (!(share > threshold))
        return false;
    found->noise = fmax(1e-4, 1 - sqrt(squared_magnitude(repetition)));
    found->cfo = (turn + (double)cycles) / period;
    self->last_cfo = fabs(found->cfo) < widest_cfo ? found->cfo : 0;
    found->start = (ptrdiff_t)best.earliest - (ptrdiff_t)((SHORT_PERIODS + 1) * plan->period);
    return true;
}
