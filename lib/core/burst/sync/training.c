/* What the tracker takes from a preamble: the DC, the fine offset, the clock and the channel. */
#include "base/numbers.h"
#include "base/object.h"
#include "burst/sync/channel.h"
#include "burst/sync/tracker.h"

static void set_cfo(tracker *self, double cfo)
{
    const size_t size = self->front->plan->size;
    self->cfo = cfo;
    for (size_t n = 0; n < size; n++)
        self->ramp[n] = (mclab_cf32){1, 0};
    mclab_acquisition_derotate(self->front, self->ramp, size, (mclab_cf32){0, 0}, 0, cfo,
                               self->ramp);
}

static void read_training(const tracker *self, const mclab_cf32 *frame)
{
    const frame_plan *plan = self->front->plan;
    for (size_t t = 0, n = plan->set.n_carriers; t < plan->n_training; t++)
        mclab_tracker_demodulate(self, frame, training_window(plan, t), self->untrain + t * n,
                                 self->trained + t * n);
}

static void refine_cfo(tracker *self)
{
    const frame_plan *plan = self->front->plan;
    const size_t n = plan->set.n_carriers;
    double rest = 0;
    for (size_t lag = 1; lag < plan->n_training; lag *= 4) {
        double complex turn = 0;
        for (size_t i = lag * n; i < plan->n_training * n; i++)
            turn += from_cf32(times_conjugate(self->trained[i], self->trained[i - lag * n]));
        const double span = (double)(lag * plan->stride);
        rest += carg(turn * phasor(-rest * span)) / (2 * M_PI * span);
    }
    set_cfo(self, self->cfo + (isfinite(rest) ? rest : 0));
}

/* The normal equation of a least-squares fit of the DC that is left. */
typedef struct {
    double complex product;
    double weight;
} dc_fit;

/* Without the frequency offset, a short period or a training symbol has a mean of zero. What
 * remains is the transmitter's carrier leakage, which stands still, and the receiver's DC, which
 * now turns. The leakage falls on the idle carrier and does no harm, unless it is taken for DC. */
static void fit_means(const tracker *self, const mclab_cf32 *frame, double noise, dc_fit *fit)
{
    /* A gain control has settled by the last six periods. The leakage is drawn towards zero as if
     * by two more samples, which decides the matter where no offset tells the two apart. */
    enum { PERIODS = 6, DOUBT = 2 };
    const frame_plan *plan = self->front->plan;
    double complex all_seen = 0, all_turning = 0, unit = 0;
    double count = DOUBT;
    for (size_t i = 0; i < PERIODS + plan->n_training; i++) {
        /* A period is no longer than the FFT, so the ramp covers both. */
        const size_t n = i < PERIODS ? plan->period : plan->size,
                     first = i < PERIODS ? (SHORT_PERIODS - PERIODS + i) * n - plan->prefix / 4
                                         : training_window(plan, i - PERIODS);
        self->shift(frame + first, self->dc, self->ramp, n, self->fft.in);
        const double complex turn = phasor(-self->cfo * (double)first),
                             seen = turn * from_cf32(mean_of(self->fft.in, n));
        if (i == 0 || i == PERIODS)
            unit = from_cf32(mean_of(self->ramp, n));
        /* Where DC falls on a tone of the short periods, no mean shows it. The rough value then
         * stands. It is off by about a hundredth of the signal's power. */
        fit->weight += i ? 0 : 100 * noise * (1 - squared_magnitude(unit));
        fit->product += (double)n * seen * conj(turn * unit);
        fit->weight += (double)n * squared_magnitude(unit);
        all_seen += (double)n * seen;
        all_turning += (double)n * turn * unit;
        count += (double)n;
    }
    fit->product -= all_seen * conj(all_turning) / count;
    fit->weight -= squared_magnitude(all_turning) / count;
}

/* A large offset puts the DC on active carriers. It shows there in how the training symbols differ
 * from their mean, if they are different symbols. */
static void fit_carriers(const tracker *self, dc_fit *fit)
{
    const frame_plan *plan = self->front->plan;
    const size_t n = plan->set.n_carriers;
    memcpy(self->fft.in, self->ramp, plan->size * sizeof *self->ramp);
    mclab_fft_run(&self->fft);
    const double complex first = phasor(-self->cfo * (double)training_window(plan, 0)),
                         step = phasor(-self->cfo * (double)plan->stride);
    for (size_t k = 0; k < n; k++) {
        double complex unit = first * from_cf32(self->fft.out[plan->set.bins[k]]) * self->unitary,
                       all_seen = 0, all_turning = 0;
        if (squared_magnitude(unit) < 0.01 * (double)plan->size) /* under 1% of the DC's power */
            continue;
        for (size_t t = 0; t < plan->n_training; t++, unit *= step) {
            const double complex seen = from_cf32(self->trained[t * n + k]),
                                 turning = unit * from_cf32(self->untrain[t * n + k]);
            fit->product += seen * conj(turning);
            fit->weight += squared_magnitude(turning);
            all_seen += seen;
            all_turning += turning;
        }
        fit->product -= all_seen * conj(all_turning) / (double)plan->n_training;
        fit->weight -= squared_magnitude(all_turning) / (double)plan->n_training;
    }
}

static void refine_dc(tracker *self, const mclab_cf32 *frame, double noise)
{
    dc_fit fit = {0, 0};
    fit_means(self, frame, noise, &fit);
    if (self->front->plan->stride != self->front->plan->size) {
        read_training(self, frame);
        fit_carriers(self, &fit);
    }
    self->dc = to_cf32(from_cf32(self->dc) + fit.product / fit.weight);
}

/* Sums the weights of a channel. False if there are none, or floats would overflow. */
static bool weigh(tracker *self, const mclab_cf32 *channel)
{
    const carrier_set *set = self->set;
    double pilots = 0, all = 0, slope = 0;
    for (size_t k = 0; k < set->n_carriers; k++) {
        const double weight = power_of(channel[k]);
        all += weight;
        pilots += k < set->n_data ? 0 : weight;
        slope += weight * set->numbers[k] * set->numbers[k];
    }
    self->pilot_weight = pilots;
    self->all_weight = all;
    self->slope_weight = slope;
    return all < 1e30 && pilots > 1e-30;
}

static bool average_training(tracker *self)
{
    const frame_plan *plan = self->front->plan;
    const size_t n = plan->set.n_carriers;
    const double count = (double)plan->n_training;
    double scatter = 0;
    float *mean = (float *)self->channel;
    const float *first = (const float *)self->trained, *end = first + 2 * n * plan->n_training,
                share = (float)(1 / count);
    memset(mean, 0, n * sizeof *self->channel);
    for (const float *rails = first; rails < end; rails += 2 * n)
        for (size_t i = 0; i < 2 * n; i++)
            mean[i] += share * rails[i];
    for (const mclab_cf32 *z = self->trained; z < self->trained + n * plan->n_training; z += n)
        for (size_t k = 0; k < n; k++)
            scatter += power_of((mclab_cf32){z[k].re - mean[2 * k], z[k].im - mean[2 * k + 1]});
    const bool usable = weigh(self, self->channel);
    self->noise = scatter / ((count - 1) * (double)n);
    self->signal = self->all_weight / (double)n - self->noise / count;
    return usable;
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
    const size_t n = plan->set.n_carriers;
    double slope = 0;
    for (const mclab_cf32 *z = self->trained + n; z < self->trained + plan->n_training * n; z += n)
        for (size_t k = 0; k < n; k++)
            slope += plan->set.numbers[k] * (double)times_conjugate(z[k], *(z + k - n)).im;
    const double length = (double)(plan->size + plan->prefix),
                 span = (double)((plan->n_training - 1) * plan->stride) / length,
                 measured = -slope / self->slope_weight * (double)plan->size / (2 * M_PI) / span,
                 usual = pow(usual_clock * length, 2), variance = delay_variance(self),
                 share = usual / (usual + 2 * variance / (span * span)),
                 ahead = mclab_tracker_elapsed(self) / length;
    self->drift = share * measured;
    self->delay = self->drift * ahead;
    self->spread.drift = usual * (1 - share);
    self->spread.both = self->spread.drift * ahead;
    self->spread.delay = self->spread.both * ahead + variance / (double)plan->n_training;
    uint32_t *phases = self->front->phases;
    for (size_t t = 0; t < plan->n_training; t++) {
        const double delay =
            self->drift * span * ((double)t / (double)(plan->n_training - 1) - 0.5);
        const uint32_t step = phase_word(delay / (double)plan->size);
        for (size_t k = 0; k < n; k++)
            phases[k] = (uint32_t)plan->set.numbers[k] * step;
        self->front->rotate(phases, self->trained + t * n, n, self->trained + t * n);
    }
}

/* Makes the equalizer from the channel, whose estimate has this variance. */
static bool invert_channel(tracker *self, double variance)
{
    const size_t n = self->set->n_carriers;
    memcpy(self->inverse, self->channel, n * sizeof *self->inverse);
    if (self->front->plan->kind->refines_channel)
        mclab_channel_smooth(self->set, variance, self->inverse, self->scratch);
    const bool usable = weigh(self, self->inverse);
    self->delay_variance = delay_variance(self);
    for (size_t k = 0; k < n; k++) {
        const mclab_cf32 h = self->inverse[k];
        self->weights[k] = power_of(h);
        const float scale = 1 / (self->weights[k] + 1e-30F); /* finite in a null */
        self->inverse[k] = (mclab_cf32){h.re * scale, -h.im * scale};
    }
    return usable;
}

bool mclab_tracker_train(tracker *self, const mclab_cf32 *frame, const frame_sighting *found)
{
    const frame_plan *plan = self->front->plan;
    self->set = &plan->set;
    self->dc = found->dc;
    self->body = preamble_length(plan) + plan->prefix;
    self->n_symbols = self->n_doubtful = 0;
    self->phase = self->turn = self->delay = self->error_power = 0;
    self->slip = 0;
    self->gain = 1;
    set_cfo(self, found->cfo);
    /* The DC's fit needs the fine offset, which a wrong DC biases in turn. */
    read_training(self, frame);
    refine_cfo(self);
    refine_dc(self, frame, found->noise);
    read_training(self, frame);
    refine_cfo(self);
    read_training(self, frame);
    /* No header can be read under -5 dB. */
    if (!average_training(self) || !(self->signal > 0.3 * self->noise))
        return false;
    start_clock(self);
    return fabs(self->delay) < (double)plan->prefix && average_training(self) &&
           invert_channel(self, self->noise / (double)plan->n_training);
}

bool mclab_tracker_retrain(tracker *self, const mclab_cf32 *frame, size_t window)
{
    const frame_plan *plan = self->front->plan;
    const double before = self->signal + self->noise;
    self->set = &plan->sequel;
    self->gain = 1;
    mclab_tracker_demodulate(self, frame, window,
                             self->untrain + plan->n_training * plan->set.n_carriers,
                             self->channel);
    if (!weigh(self, self->channel))
        return false;
    /* One symbol does not show the noise. A gain control may have moved, so the SNR is kept. */
    const double change = self->all_weight / (double)self->set->n_carriers / before;
    self->signal *= change;
    self->noise *= change;
    /* The new channel has taken up the delay's error, and brings its own. */
    self->spread = (clock_spread){delay_variance(self), 0, self->spread.drift};
    return invert_channel(self, self->noise);
}
