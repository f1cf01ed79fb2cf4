#include "burst/sync/tracker.h"

#include "base/numbers.h"
#include "base/object.h"

/* Four pilots show the phase with 13 times the variance that all 52 carriers do. So they get only
 * this share, which is enough to keep the decisions that follow from slipping. */
static const double pilot_gain = 0.4;

/* Pilots that leave the prediction by 3.5 deviations, which noise does in 5e-6 of symbols, show a
 * real step. Under 0.12 (1 dB, or 7 degrees) the decisions can follow it themselves. */
static const double step_deviations = 3.5, smallest_step = 0.12;

/* A radio's phase wanders from symbol to symbol, so most of what the decisions show is taken: for
 * the symbol itself, and a little less for the next. A gain changes slowly, and is averaged over
 * about nine symbols. */
static const double own_phase_gain = 0.8, next_phase_gain = 0.7, level_gain = 0.2;

bool mclab_tracker_init(tracker *self, const acquisition *front, mclab_error *error)
{
    const frame_plan *plan = front->plan;
    const size_t n = most_carriers(plan), n_trained = plan->n_training * plan->set.n_carriers,
                 item = sizeof(mclab_cf32);
    const mclab_simd path = mclab_simd_current();
    *self = (tracker){.front = front,
                      .shift = PICK_PATH(path, mclab_symbol_shift),
                      .turn_carriers = PICK_PATH(path, mclab_symbol_turn),
                      .compare = PICK_PATH(path, mclab_symbol_compare),
                      .scale = PICK_PATH(path, mclab_symbol_scale),
                      .unitary = 1 / sqrtf((float)plan->size),
                      .ramp = mclab_alloc(plan->size, item, error),
                      .untrain = mclab_alloc(n_trained + n, item, error),
                      .trained = mclab_alloc(n_trained, item, error),
                      .channel = mclab_alloc(n, item, error),
                      .inverse = mclab_alloc(n, item, error),
                      .weights = mclab_alloc(n, sizeof(float), error),
                      .carriers = mclab_alloc(n, item, error),
                      .scratch = mclab_alloc(4 * plan->size + 5, item, error)};
    if (!self->ramp || !self->untrain || !self->trained || !self->channel || !self->inverse ||
        !self->weights || !self->carriers || !self->scratch)
        return false;
    for (size_t i = 0; i < n_trained + plan->sequel.n_carriers; i++)
        self->untrain[i] = times_conjugate((mclab_cf32){1, 0},
                                           i < n_trained ? plan->set.training[i]
                                                         : plan->sequel.training[i - n_trained]);
    return mclab_qam_init(&self->on_q, "1x2", error) &&
           mclab_fft_init(&self->fft, plan->size, FFTW_FORWARD, error);
}

void mclab_tracker_release(tracker *self)
{
    mclab_fft_release(&self->fft);
    mclab_free(self->ramp);
    mclab_free(self->untrain);
    mclab_free(self->trained);
    mclab_free(self->channel);
    mclab_free(self->inverse);
    mclab_free(self->weights);
    mclab_free(self->carriers);
    mclab_free(self->scratch);
}

void mclab_tracker_demodulate(const tracker *self, const mclab_cf32 *frame, size_t window,
                              const mclab_cf32 *factors, mclab_cf32 *out)
{
    const size_t size = self->front->plan->size, n = self->set->n_carriers;
    self->shift(frame + window, self->dc, self->ramp, size, self->fft.in);
    mclab_fft_run(&self->fft);
    const mclab_cf32 *bins = self->fft.out;
    const uint32_t *places = self->set->bins;
    mclab_cf32 *carriers = self->carriers;
#pragma GCC unroll 4
    for (size_t k = 0; k < n; k++)
        carriers[k] = bins[places[k]];
    self->turn_carriers(carriers, factors, (float)self->gain * self->unitary, self->set->numbers,
                        phase_word(-self->phase - self->cfo * (double)window),
                        phase_word((self->delay - (double)self->slip) / (double)size), n, out);
}

double mclab_tracker_elapsed(const tracker *self)
{
    const frame_plan *plan = self->front->plan;
    return (double)(self->body - SHORT_PERIODS * plan->period - plan->guard) -
           (double)((plan->n_training - 1) * plan->stride) / 2;
}

size_t mclab_tracker_advance(tracker *self, const symbol_slot *slot, size_t prefix)
{
    const frame_plan *plan = self->front->plan;
    const double steps = (double)(slot->body - self->body) / (double)(plan->size + plan->prefix);
    self->body = slot->body;
    self->phase += steps * self->turn;
    self->delay += steps * self->drift;
    /* As a branch that is seldom taken, this lets the processor begin the next FFT early. */
    if (__builtin_expect(fabs(self->delay - (double)self->slip) > 0.5, 0))
        self->slip = lrint(self->delay);
    return (size_t)((ptrdiff_t)(slot->body - prefix / 4) + self->slip);
}

static double within(double value, double limit)
{
    return value > -limit ? (value < limit ? value : limit) : -limit;
}

/* A symbol's angles are nearly always small. Under a quarter of a radian, the short series in the
 * next two functions are good to 1e-5. */
static double angle_of(double complex z)
{
    if (!(fabs(cimag(z)) < 0.25 * creal(z)))
        return carg(z);
    const double x = cimag(z) / creal(z);
    return x + x * x * x * (x * x * (1 / 5.0) - 1 / 3.0);
}

/* The factor that scales by `gain` and turns back by `angle`. */
static mclab_cf32 undoing(double gain, double angle)
{
    if (!(fabs(angle) < 0.25))
        return to_cf32(gain * cexp(-angle * I));
    const double square = angle * angle;
    return (mclab_cf32){(float)(gain * (1 + square * (square * (1 / 24.0) - 0.5))),
                        (float)(gain * angle * (square * (1 / 6.0) - 1))};
}

/* Returns the phase that the pilots add to the prediction, in radians. Steps beyond the noise are
 * taken whole. */
static double follow_pilots(tracker *self, const symbol_slot *slot, double *gain)
{
    const carrier_set *set = self->set;
    double complex sum = 0;
    double power = 0;
    for (size_t k = set->n_data; k < set->n_carriers; k++) {
        sum += from_cf32(self->carriers[k]) * (self->weights[k] * pilot_of(slot, k - set->n_data));
        power += squared_magnitude(from_cf32(self->carriers[k])) * self->weights[k];
    }
    const double share = 1 / self->pilot_weight;
    sum *= share;
    power *= share;
    const double size = sqrt(squared_magnitude(sum)),
                 variance = self->noise * share * self->gain * self->gain,
                 scatter = variance * (double)(set->n_carriers - set->n_data),
                 noisy = step_deviations * sqrt(variance),
                 step = noisy > smallest_step ? noisy : smallest_step;
    /* A gain control may step by 30 dB. The pilots must then still agree with each other, within
     * four times their noise and 30% for a channel that has moved; and weak ones must outweigh the
     * rest. */
    const bool present = size > 0.03 && size < 30 &&
                         power - size * size < 0.3 * size * size + 4 * scatter &&
                         (size > 1 - step || power < 2 * size * size);
    self->n_doubtful = present ? 0 : self->n_doubtful + 1;
    *gain = present && fabs(size - 1) > step ? 1 / size : 1;
    const double angle = present ? angle_of(sum) : 0;
    /* Where the noise alone reaches a radian, no turn proves a step. Pilots that it has weakened
     * say little. */
    return angle * (fabs(angle) > step && step < 1 ? 1 : pilot_gain * (size < 1 ? size : 1));
}

/* Starts with the gain of a straight-line fit that includes the training, and settles at that of 12
 * symbols, 1/78, so that a drifting frequency is still followed. */
static void follow_phase(tracker *self, double error)
{
    const double seen = (double)mclab_min(self->n_symbols + self->front->plan->n_training, 12);
    self->turn += 2 / (seen * (seen + 1)) * error;
    self->phase += next_phase_gain * error;
}

/* A Kalman filter that slowly forgets. Wrong decisions make its measurements worse than the noise,
 * so their variance is doubled. Forgetting 3% a symbol gives a memory of some 30 symbols, which
 * lets it recover from a bad start. The drift is held to ten times that of usual crystals. */
static void follow_clock(tracker *self, double error)
{
    const clock_spread was = self->spread;
    const double share = 1 / (was.delay + 2 * self->delay_variance), forget = 1.03;
    self->drift = within(self->drift + was.both * share * error,
                         10 * usual_clock * (double)self->front->plan->size);
    self->delay += was.delay * share * error;
    const double delay = was.delay * (1 - was.delay * share),
                 both = was.both * (1 - was.delay * share),
                 drift = was.drift - was.both * was.both * share;
    self->spread = (clock_spread){forget * (delay + 2 * both + drift), forget * (both + drift),
                                  forget * drift};
}

static decision_sums compare(const tracker *self, const symbol_slot *slot, mclab_cf32 factor,
                             const mclab_qam *qam)
{
    const carrier_set *set = self->set;
    decision_sums sums;
    self->compare(self->carriers, &factor, qam, self->weights, set->numbers, set->n_data, &sums);
    for (size_t k = set->n_data; k < set->n_carriers; k++)
        add_decision(&sums, times(self->carriers[k], factor),
                     (mclab_cf32){pilot_of(slot, k - set->n_data), 0}, self->weights[k],
                     set->numbers[k]);
    return sums;
}

bool mclab_tracker_equalize(tracker *self, const mclab_cf32 *frame, size_t window,
                            const symbol_slot *slot, const mclab_qam *qam, bool either_rail,
                            mclab_cf32 *points)
{
    mclab_tracker_demodulate(self, frame, window, self->inverse, self->carriers);
    self->n_symbols++;
    double step;
    const double by_pilots = follow_pilots(self, slot, &step);
    mclab_cf32 factor = undoing(step, by_pilots);
    decision_sums sums = compare(self, slot, factor, qam);
    if (either_rail) {
        const decision_sums turned = compare(self, slot, factor, &self->on_q);
        sums = turned.along > sums.along ? turned : sums;
    }
    /* Decisions cannot show half a radian, half a sample or half the gain: more is an outlier. */
    const bool trusted = !self->n_doubtful && sums.along > 0 && sums.error < INFINITY;
    const double per_radian = (double)self->front->plan->size * (0.5 / M_PI),
                 by_decisions = trusted ? within(sums.across / sums.along, 0.5) : 0,
                 late = trusted ? within(-sums.slope / self->slope_weight * per_radian, 0.5) : 0;
    factor = undoing(step, by_pilots + own_phase_gain * by_decisions);
    self->scale(self->carriers, &factor, self->set->n_data, points);

    self->error_power += sums.error < INFINITY ? sums.error / (double)self->set->n_carriers : 1;
    self->gain *= step * (trusted ? 1 - level_gain * within(sums.along / sums.size - 1, 0.5) : 1);
    follow_phase(self, (by_pilots + by_decisions) * (0.5 / M_PI));
    follow_clock(self, late);
    return self->n_doubtful < 3;
}

double mclab_tracker_cfo(const tracker *self)
{
    return self->cfo + self->phase / mclab_tracker_elapsed(self);
}

double mclab_tracker_clock(const tracker *self)
{
    return self->delay / mclab_tracker_elapsed(self);
}
