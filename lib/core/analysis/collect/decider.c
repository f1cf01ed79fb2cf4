#include "analysis/collect/decider.h"

#include "analysis/arithmetic.h"

/* What the loops have learnt so far in a frame. */
typedef struct {
    mclab_cf32 dc;
    double phase, turn;   /* in radians, and for each symbol */
    double slope, weight; /* the clock's error is their ratio */
} loops;

bool mclab_decider_init(decider *self, const description *signal, mclab_error *error)
{
    const size_t size = signal->size;
    self->signal = signal;
    self->trained = mclab_alloc(5 * size, sizeof *self->trained, error);
    if (!self->trained)
        return false;
    self->channel = self->trained + size;
    self->carriers = self->channel + size;
    self->decided = self->carriers + size;
    self->turn = self->decided + size;
    return mclab_fft_init(&self->fft, size, FFTW_FORWARD, error);
}

void mclab_decider_release(decider *self)
{
    mclab_fft_release(&self->fft);
    mclab_free(self->trained);
}

/* Fills `carriers` with a symbol, less the offset, the phase and the drift so far. */
static void demodulate(decider *self, const kept_frame *frame, size_t row, const loops *state)
{
    const size_t size = self->signal->size;
    const double place = (double)frame->places[row].body * (1 + ratio(state->slope, state->weight)),
                 window = fmin(fmax(rint(place - (double)self->signal->prefix / 4), 0),
                               (double)(frame->n_samples - size));
    const mclab_cf32 *samples = frame->samples + (size_t)window;
    fill_turning(phasor(-frame->facts.cfo * window), -frame->facts.cfo, size, self->turn);
    for (size_t n = 0; n < size; n++)
        self->fft.in[n] = times(minus(samples[n], state->dc), self->turn[n]);
    mclab_fft_run(&self->fft);
    fill_delay(-state->phase, window - place, size, self->turn);
    for (size_t k = 0; k < size; k++)
        self->carriers[k] = times(self->fft.out[k], self->turn[k]);
}

/* A carrier that no known symbol uses gets a gain between those of its neighbours. */
static void fill_gaps(decider *self, const mclab_cf32 *weights)
{
    const size_t size = self->signal->size;
    for (size_t k = 0; k < size; k++) {
        size_t below = 0, above = 0;
        if (weights[k].re > 0)
            continue;
        while (weights[(k + size - below) % size].re == 0 && below < size)
            below++;
        while (weights[(k + above) % size].re == 0 && above < size)
            above++;
        /* The nearer counts by the square, so that the far side of the idle carriers does not. */
        const float share = (float)(above * above) / (float)(below * below + above * above);
        self->trained[k] = plus(scaled(self->trained[(k + size - below) % size], share),
                                scaled(self->trained[(k + above) % size], 1 - share));
    }
}

static void train(decider *self, kept_frame *frame, loops *state)
{
    const size_t size = self->signal->size;
    mclab_cf32 *weights = self->channel, *expected = self->decided;
    clear(self->trained, size);
    clear(weights, size);
    copy(self->signal->known, self->signal->n_known * size, frame->sent);
    /* From the last back, which leaves the phase at 0 for the symbol that follows. */
    for (size_t row = self->signal->n_known; row-- > 0;) {
        const mclab_cf32 *known = frame->sent + row * size;
        demodulate(self, frame, row, state);
        for (size_t k = 0; k < size; k++)
            expected[k] = times(self->trained[k], known[k]);
        const mclab_cf32 back = to_cf32(cexp(-I * carg(inner(self->carriers, expected, size))));
        for (size_t k = 0; k < size; k++) {
            self->trained[k] =
                plus(self->trained[k], times(times(self->carriers[k], back), conjugate(known[k])));
            weights[k].re += power_of(known[k]);
        }
    }
    for (size_t k = 0; k < size; k++)
        self->trained[k] = over(self->trained[k], weights[k]);
    fill_gaps(self, weights);
}

/* Fills `decided` with the nearest points. Returns their squared distance, summed. */
static double slice(decider *self, const alphabet *points, mclab_cf32 back, bool may_be_empty)
{
    double distance = 0;
    for (size_t i = 0; i < self->signal->n_data; i++) {
        const size_t k = self->signal->bins[i];
        const mclab_cf32 z = over(times(self->carriers[k], back), self->channel[k]),
                         nearest = mclab_alphabet_nearest(points, z);
        const float miss = power_of(minus(z, nearest));
        self->decided[k] = may_be_empty && power_of(z) < miss ? (mclab_cf32){0, 0} : nearest;
        distance += power_of(minus(z, self->decided[k]));
    }
    return distance;
}

/* The angle by which the symbol is ahead of what `decided` holds. */
static double angle_left(const decider *self)
{
    for (size_t k = 0; k < self->signal->size; k++)
        self->turn[k] = times(self->channel[k], self->decided[k]);
    return carg(inner(self->carriers, self->turn, self->signal->size));
}

static void follow(decider *self, const kept_frame *frame, size_t row, double angle, loops *state)
{
    const size_t size = self->signal->size, seen = row + 1 - self->signal->n_known;
    const mclab_cf32 back = to_cf32(cexp(-I * angle));
    /* The channel learns from the decisions, at first as their mean would. */
    const float step = 1 / (float)mclab_min(seen + 2, 16);
    const double lever = 2 * M_PI * (double)(frame->places[row].body - frame->places[0].body),
                 clock = ratio(state->slope, state->weight);
    for (size_t k = 0; k < size; k++) {
        const mclab_cf32 sent = self->decided[k], z = times(self->carriers[k], back),
                         expected = times(self->trained[k], sent);
        const double reach = lever * mclab_signed_bin(k, size) / (double)size,
                     weight = reach * reach * power_of(expected);
        state->slope += weight * clock - reach * times(z, conjugate(expected)).im;
        state->weight += weight;
        const mclab_cf32 miss = minus(z, times(self->channel[k], sent));
        self->channel[k] =
            plus(self->channel[k], scaled(times(miss, conjugate(sent)),
                                          step / fmaxf(power_of(sent), frame->alphabet.energy)));
    }
    state->turn += angle / (double)mclab_min(seen + 1, 8);
    state->phase += angle + state->turn;
}

/* Decides the symbols up to `end`. Returns the data's mean squared distance from their points. */
static double decide_rows(decider *self, kept_frame *frame, loops state, size_t end, size_t last)
{
    const description *signal = self->signal;
    double distance = 0;
    copy(self->trained, signal->size, self->channel);
    for (size_t row = signal->n_known; row < end; row++) {
        const alphabet *points = row < frame->first_data ? &signal->header : &frame->alphabet;
        const mclab_cf32 *pilots =
            signal->pilots + (row - signal->n_known) % signal->n_pilot_rows * signal->n_pilots;
        demodulate(self, frame, row, &state);
        clear(self->decided, signal->size);
        for (size_t i = 0; i < signal->n_pilots; i++)
            self->decided[signal->bins[signal->n_data + i]] = pilots[i];
        double angle = angle_left(self), miss = 0;
        for (int pass = 0; pass < 2; pass++) { /* the pilots lead, and the decisions refine */
            miss = slice(self, points, to_cf32(cexp(-I * angle)), row == last);
            angle = angle_left(self);
        }
        distance += row < frame->first_data ? 0 : miss;
        copy(self->decided, signal->size, frame->sent + row * signal->size);
        follow(self, frame, row, angle, &state);
    }
    frame->facts.clock = ratio(state.slope, state.weight);
    return distance / (double)((end - frame->first_data) * signal->n_data);
}

void mclab_decide(decider *self, kept_frame *frame, bool reaches_the_end)
{
    const description *signal = self->signal;
    const size_t trial_end = mclab_min(frame->n_rows, signal->n_known + signal->header_symbols + 4),
                 last = reaches_the_end ? frame->n_rows - 1 : SIZE_MAX;
    double complex sum = 0;
    for (size_t n = 0; n < frame->n_samples; n++)
        sum += from_cf32(frame->samples[n]);
    loops state = {0};
    frame->first_data = signal->n_known + signal->header_symbols;
    for (size_t i = 0; i < signal->n_data + signal->n_pilots; i++)
        frame->active[signal->bins[i]] = 1;
    /* A short frame's own mean is a poor guess of the DC, and an active carrier 0 is no DC. */
    if (frame->active[0] == 0 &&
        squared_magnitude(sum) > 8 * energy_of(frame->samples, frame->n_samples))
        state.dc = to_cf32(sum / (double)frame->n_samples);
    train(self, frame, &state);
    /* The clock is taken as right until the symbols show more than about 100 ppm of drift. */
    state.weight = 1e8 * 1e-3 * energy_of(self->trained, signal->size) / (double)signal->size;

    /* A denser constellation always lies nearer, so it must halve the distance to be believed. */
    size_t best = 0;
    double least = INFINITY;
    for (size_t i = 0; signal->n_payloads > 1 && i < signal->n_payloads; i++) {
        frame->alphabet = signal->payloads[i];
        const double distance = decide_rows(self, frame, state, trial_end, last);
        const double room = pow(frame->alphabet.spacing, 2);
        if (distance < least / 2) {
            least = distance;
            best = i;
        }
        if (distance < 0.05 * room && best == i && distance < 0.1 * frame->alphabet.energy)
            break;
    }
    frame->alphabet = signal->payloads[best];
    frame->energy = signal->pilot_energy + (double)signal->n_data * frame->alphabet.energy;
    decide_rows(self, frame, state, frame->n_rows, last);
}
