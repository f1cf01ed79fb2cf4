#include "burst/tracker.h"

#include "base/numbers.h"
#include "base/object.h"

#include <mclab/one_tap.h>

/* Two crystals of 25 ppm, the most that 802.11 allows, are at worst this far apart. */
static const double usual_clock = 5e-5;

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
    const size_t n = plan->n_carriers;
    *self = (tracker){
        .front = front,
        .path = mclab_simd_current(),
        .window = mclab_alloc(plan->size + (plan->n_training + 3) * n, sizeof(mclab_cf32), error),
        .weights = mclab_alloc(n, sizeof(float), error),
        .phases = mclab_alloc(n, sizeof(uint32_t), error),
        .labels = mclab_alloc(n, sizeof(uint16_t), error)};
    if (!self->window || !self->weights || !self->phases || !self->labels)
        return false;
    self->channel = self->window + plan->size;
    self->carriers = self->channel + n;
    self->decisions = self->carriers + n;
    self->trained = self->decisions + n;
    return true;
}

void mclab_tracker_release(tracker *self)
{
    mclab_free(self->window);
    mclab_free(self->weights);
    mclab_free(self->phases);
    mclab_free(self->labels);
}

static void demodulate(const tracker *self, const mclab_cf32 *window, size_t place,
                       mclab_cf32 *carriers)
{
    const frame_plan *plan = self->front->plan;
    mclab_acquisition_derotate(self->front, window, plan->size, self->dc, self->cfo * (double)place,
                               self->cfo, self->window);
    mclab_ofdm_demodulate(plan->ofdm, self->window, 1, carriers);
}

static void read_training(const tracker *self, const mclab_cf32 *frame)
{
    const frame_plan *plan = self->front->plan;
    for (size_t t = 0; t < plan->n_training; t++)
        demodulate(self, frame + training_window(plan, t), training_window(plan, t),
                   self->trained + t * plan->n_carriers);
    mclab_one_tap_equalize(self->path, self->trained, plan->training,
                           plan->n_training * plan->n_carriers, self->trained, NULL);
}

static void refine_cfo(tracker *self)
{
    const frame_plan *plan = self->front->plan;
    const size_t n = plan->n_carriers;
    double rest = 0;
    for (size_t lag = 1; lag < plan->n_training; lag *= 4) {
        double complex turn = 0;
        for (size_t i = lag * n; i < plan->n_training * n; i++)
            turn += from_cf32(self->trained[i]) * conj(from_cf32(self->trained[i - lag * n]));
        const double span = (double)(lag * plan->stride);
        rest += carg(turn * phasor(-rest * span)) / (2 * M_PI * span);
    }
    self->cfo += isfinite(rest) ? rest : 0;
}

/* Scales the carriers, and takes from them a phase in cycles and a delay in samples. */
static void correct(const tracker *self, mclab_cf32 *z, double gain, double phase, double delay)
{
    const frame_plan *plan = self->front->plan;
    const uint32_t first = (uint32_t)(int64_t)(-phase * 0x1p32),
                   step = (uint32_t)(int64_t)(delay / (double)plan->size * 0x1p32);
    const int *numbers = plan->carriers;
    uint32_t *phases = self->phases;
    for (size_t k = 0, n = plan->n_carriers; k < n; k++) {
        phases[k] = first + (uint32_t)numbers[k] * step;
        z[k] = (mclab_cf32){z[k].re * (float)gain, z[k].im * (float)gain};
    }
    self->front->rotate(phases, z, plan->n_carriers, z);
}

static size_t nominal_window(const frame_plan *plan, size_t symbol)
{
    return preamble_length(plan) + symbol * (plan->size + plan->prefix) + plan->prefix -
           plan->prefix / 4;
}

/* From the middle of the training to the next symbol, for which the loops stand ready. */
static double elapsed(const tracker *self)
{
    const frame_plan *plan = self->front->plan;
    return (double)nominal_window(plan, self->n_symbols) -
           (double)(training_window(plan, 0) + training_window(plan, plan->n_training - 1)) / 2;
}

static void average_training(tracker *self)
{
    const frame_plan *plan = self->front->plan;
    const size_t n = plan->n_carriers;
    const double count = (double)plan->n_training;
    self->noise = self->pilot_weight = self->all_weight = self->slope_weight = 0;
    for (size_t k = 0; k < n; k++) {
        double complex mean = 0;
        for (size_t t = 0; t < plan->n_training; t++)
            mean += from_cf32(self->trained[t * n + k]);
        mean /= count;
        for (size_t t = 0; t < plan->n_training; t++)
            self->noise += squared_magnitude(from_cf32(self->trained[t * n + k]) - mean);
        self->channel[k] = to_cf32(mean);
        const double weight = squared_magnitude(mean);
        self->all_weight += weight;
        self->pilot_weight += k < plan->n_data ? 0 : weight;
        self->slope_weight += weight * plan->carriers[k] * plan->carriers[k];
    }
    self->noise /= (count - 1) * (double)n;
    self->signal = self->all_weight / (double)n - self->noise / count;
}

/* Of the delay that one symbol shows. The floor, at -40 dB, stands for errors that are not noise.
 */
static double delay_variance(const tracker *self)
{
    const double per_radian = (double)self->front->plan->size / (2 * M_PI);
    return (self->noise + 1e-4 * self->signal) / (2 * self->slope_weight) * per_radian * per_radian;
}

/* Weighs the drift that the training shows against that of usual crystals, and takes it out. */
static void start_clock(tracker *self)
{
    const frame_plan *plan = self->front->plan;
    const size_t n = plan->n_carriers;
    double slope = 0;
    for (size_t i = n; i < plan->n_training * n; i++)
        slope += plan->carriers[i % n] *
                 cimag(from_cf32(self->trained[i]) * conj(from_cf32(self->trained[i - n])));
    const double length = (double)(plan->size + plan->prefix),
                 span = (double)((plan->n_training - 1) * plan->stride) / length,
                 measured = -slope / self->slope_weight * (double)plan->size / (2 * M_PI) / span,
                 usual = pow(usual_clock * length, 2),
                 share = usual / (usual + 2 * delay_variance(self) / (span * span)),
                 ahead = elapsed(self) / length;
    self->drift = share * measured;
    self->delay = self->drift * ahead;
    self->spread.drift = usual * (1 - share);
    self->spread.both = self->spread.drift * ahead;
    self->spread.delay =
        self->spread.both * ahead + delay_variance(self) / (double)plan->n_training;
    for (size_t t = 0; t < plan->n_training; t++)
        correct(self, self->trained + t * n, 1, 0,
                self->drift * span * ((double)t / (double)(plan->n_training - 1) - 0.5));
}

bool mclab_tracker_train(tracker *self, const mclab_cf32 *frame, const frame_sighting *found)
{
    self->dc = found->dc;
    self->cfo = found->cfo;
    self->n_symbols = self->n_doubtful = 0;
    self->phase = self->turn = self->error_power = 0;
    self->gain = 1;
    read_training(self, frame);
    refine_cfo(self);
    read_training(self, frame);
    average_training(self);
    /* No header can be read under -5 dB. The other limits keep floats finite. */
    if (!(self->signal > 0.3 * self->noise && self->all_weight < 1e30 &&
          self->pilot_weight > 1e-30))
        return false;
    start_clock(self);
    average_training(self);
    return fabs(self->delay) < (double)self->front->plan->prefix;
}

size_t mclab_tracker_window(const tracker *self)
{
    return (size_t)((ptrdiff_t)nominal_window(self->front->plan, self->n_symbols) +
                    lrint(self->delay));
}

static double within(double value, double limit)
{
    return value > -limit ? (value < limit ? value : limit) : -limit;
}

/* Returns the phase that the pilots add to the prediction. Steps beyond the noise are taken whole.
 */
static double follow_pilots(tracker *self, double *gain)
{
    const frame_plan *plan = self->front->plan;
    double complex sum = 0;
    double power = 0;
    for (size_t k = plan->n_data; k < plan->n_carriers; k++) {
        sum += from_cf32(self->carriers[k]) *
               (self->weights[k] * self->decisions[k].re / self->pilot_weight);
        power +=
            squared_magnitude(from_cf32(self->carriers[k])) * self->weights[k] / self->pilot_weight;
    }
    const double size = sqrt(squared_magnitude(sum)),
                 variance = self->noise / self->pilot_weight * self->gain * self->gain,
                 scatter = variance * (double)(plan->n_carriers - plan->n_data),
                 step = fmax(smallest_step, step_deviations * sqrt(variance));
    /* A gain control may step by 30 dB. The pilots must then still agree with each other, within
     * four times their noise and 30% for a channel that has moved; and weak ones must outweigh the
     * rest. */
    const bool present = size > 0.03 && size < 30 &&
                         power - size * size < 0.3 * size * size + 4 * scatter &&
                         (size > 1 - step || power < 2 * size * size);
    self->n_doubtful = present ? 0 : self->n_doubtful + 1;
    *gain = present && fabs(size - 1) > step ? 1 / size : 1;
    const double angle = present ? atan2f((float)cimag(sum), (float)creal(sum)) : 0;
    return angle * (fabs(angle) > step ? 1 : pilot_gain) / (2 * M_PI);
}

typedef struct {
    float along, across, slope, size, error;
} decision_sums;

static decision_sums compare(const tracker *self)
{
    const frame_plan *plan = self->front->plan;
    decision_sums sums = {0, 0, 0, 0, 0};
    for (size_t k = 0; k < plan->n_carriers; k++) {
        const mclab_cf32 z = self->carriers[k], d = self->decisions[k];
        const float weight = self->weights[k], across = weight * (z.im * d.re - z.re * d.im);
        sums.along += weight * (z.re * d.re + z.im * d.im);
        sums.across += across;
        sums.slope += across * (float)plan->carriers[k];
        sums.size += weight * (d.re * d.re + d.im * d.im);
        sums.error += (z.re - d.re) * (z.re - d.re) + (z.im - d.im) * (z.im - d.im);
    }
    return sums;
}

/* Starts with the gain of a straight-line fit that includes the training, and settles at that of 12
 * symbols, 1/78, so that a drifting frequency is still followed. */
static void follow_phase(tracker *self, double error)
{
    const double seen = fmin((double)(self->n_symbols + self->front->plan->n_training), 12);
    self->turn += 2 / (seen * (seen + 1)) * error;
    self->phase += next_phase_gain * error + self->turn;
}

/* A Kalman filter that slowly forgets. Wrong decisions make its measurements worse than the noise,
 * so their variance is doubled. Forgetting 3% a symbol gives a memory of some 30 symbols, which
 * lets it recover from a bad start. The drift is held to ten times that of usual crystals. */
static void follow_clock(tracker *self, double error)
{
    const clock_spread was = self->spread;
    const double total = was.delay + 2 * delay_variance(self), forget = 1.03;
    self->drift = within(self->drift + was.both / total * error,
                         10 * usual_clock * (double)self->front->plan->size);
    self->delay += was.delay / total * error + self->drift;
    const double delay = was.delay * (1 - was.delay / total),
                 both = was.both * (1 - was.delay / total),
                 drift = was.drift - was.both * was.both / total;
    self->spread = (clock_spread){forget * (delay + 2 * both + drift), forget * (both + drift),
                                  forget * drift};
}

bool mclab_tracker_equalize(tracker *self, const mclab_cf32 *window, const mclab_qam *qam,
                            mclab_cf32 *points)
{
    const frame_plan *plan = self->front->plan;
    demodulate(self, window, mclab_tracker_window(self), self->carriers);
    mclab_one_tap_equalize(self->path, self->carriers, self->channel, plan->n_carriers,
                           self->carriers, self->weights);
    correct(self, self->carriers, self->gain, self->phase, self->delay - rint(self->delay));
    mclab_plan_write_pilots(plan, self->n_symbols++, self->decisions);
    double step;
    const double by_pilots = follow_pilots(self, &step);
    correct(self, self->carriers, step, by_pilots, 0);

    mclab_qam_slice(qam, self->carriers, plan->n_data, self->labels);
    mclab_qam_map(qam, self->labels, plan->n_data, self->decisions);
    const decision_sums sums = compare(self);
    /* Decisions cannot show half a radian, half a sample or half the gain: more is an outlier. */
    const bool trusted = !self->n_doubtful && sums.along > 0 && sums.error < INFINITY;
    const double by_decisions = trusted ? within(sums.across / sums.along, 0.5) / (2 * M_PI) : 0,
                 late = trusted ? within(-sums.slope / self->slope_weight * (double)plan->size /
                                             (2 * M_PI),
                                         0.5)
                                : 0;
    correct(self, self->carriers, 1, own_phase_gain * by_decisions, 0);
    memcpy(points, self->carriers, plan->n_data * sizeof *points);

    self->error_power += sums.error < INFINITY ? sums.error / (double)plan->n_carriers : 1;
    self->gain *= step * (trusted ? 1 - level_gain * within(sums.along / sums.size - 1, 0.5) : 1);
    follow_phase(self, by_pilots + by_decisions);
    follow_clock(self, late);
    return self->n_doubtful < 3;
}

double mclab_tracker_cfo(const tracker *self)
{
    return self->cfo + self->phase / elapsed(self);
}

double mclab_tracker_clock(const tracker *self)
{
    return self->delay / elapsed(self);
}
