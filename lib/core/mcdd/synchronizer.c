#include "mcdd/synchronizer.h"

#include "base/numbers.h"

/* The word is correlated in parts. Over 8 symbols the largest frequency error, 0.03 symbol rates,
 * turns a quarter of a cycle and costs 0.8 dB; over the whole word it would cancel the sum. */
enum { WORD = MCLAB_UNIQUE_WORD, PART = 8, PARTS = WORD / PART };

/* The share of the power that must match the word. Noise and data pass it once in 1e8 tries. */
static const float threshold = 0.45F;

/* Per symbol. The carrier loop's noise bandwidth, (a + b/a) / 4 for the gains a and b, is 1% of the
 * symbol rate, which leaves 2 degrees of jitter at an Eb/N0 of 8 dB. Its damping, a / (2 sqrt b),
 * is 0.95, so it takes up what the word left of the frequency error without overshoot. The timing
 * loop is five times slower, since the word gives the timing well and a burst's clock hardly
 * drifts. */
static const double phase_gain = 0.03, frequency_gain = 2.5e-4, timing_gain = 0.006;

bool mclab_synchronizer_init(synchronizer *self, const pulse_table *pulse, double per_symbol,
                             size_t payload, const mclab_cf32 *word, double first_time,
                             mclab_error *error)
{
    *self = (synchronizer){.per_symbol = per_symbol, .payload = payload, .word = word, .gain = 1};
    return mclab_matched_init(&self->window, pulse, first_time, (size_t)((WORD + 2) * per_symbol),
                              error);
}

/* Correlates in short parts, which a frequency error does not cancel. Returns the matching power.
 */
static float correlate(const mclab_cf32 *word, const mclab_cf32 *points,
                       double complex parts[PARTS], float *total)
{
    float matching = 0, power = 0;
    for (size_t part = 0; part < PARTS; part++) {
        float re = 0, im = 0;
        for (size_t i = part * PART; i < (part + 1) * PART; i++) {
            re += points[i].re * word[i].re + points[i].im * word[i].im;
            im += points[i].im * word[i].re - points[i].re * word[i].im;
            power += points[i].re * points[i].re + points[i].im * points[i].im;
        }
        parts[part] = re + (double)im * I;
        matching += (re * re + im * im) / PART;
    }
    *total = power;
    return matching;
}

/* For a word whose last symbol is `end` samples after the cursor. */
static double match_at(const synchronizer *self, double end, double complex parts[PARTS],
                       float *total)
{
    mclab_cf32 points[WORD];
    for (size_t i = 0; i < WORD; i++)
        points[i] =
            mclab_matched_at(&self->window, end - (double)(WORD - 1 - i) * self->per_symbol);
    return correlate(self->word, points, parts, total);
}

/* In cycles per symbol: first from neighbouring parts, which is unambiguous, then from parts four
 * apart, which is finer. */
static double frequency_of(const double complex parts[PARTS])
{
    double frequency = 0;
    for (size_t lag = 1; lag <= PARTS / 2; lag *= 4) {
        double complex turn = 0;
        for (size_t part = lag; part < PARTS; part++)
            turn += parts[part] * conj(parts[part - lag]);
        const double span = (double)(lag * PART);
        frequency += carg(turn * phasor(-frequency * span)) / (2 * M_PI * span);
    }
    return frequency;
}

/* The word ends near the cursor. */
static void acquire(synchronizer *self)
{
    double complex parts[PARTS], sum = 0;
    float total;
    const double step = self->per_symbol / 4, early = match_at(self, -step, parts, &total),
                 late = match_at(self, step, parts, &total),
                 curve = 2 * match_at(self, 0, parts, &total) - early - late;
    if (curve > 0) /* a parabola's peak; the search is within one step, and noise adds half */
        mclab_matched_move(&self->window,
                           step * fmax(-1.5, fmin(1.5, (late - early) / (2 * curve))));
    match_at(self, 0, parts, &total);
    self->frequency = frequency_of(parts);
    for (size_t part = 0; part < PARTS; part++) /* each turned on to the first payload symbol */
        sum += parts[part] * phasor(self->frequency * (WORD - ((double)part + 0.5) * PART + 0.5));
    /* The parts must also add up in phase, less a quarter for the error in the frequency. */
    if (!(squared_magnitude(sum) > 0.75 * threshold * WORD * total))
        return;
    self->phase = carg(sum) / (2 * M_PI);
    self->gain = WORD / cabs(sum);
    self->last_point = self->last_decision = 0;
    self->n_left = self->payload;
    self->bursts++;
}

static void search(synchronizer *self)
{
    mclab_cf32 *grid = self->recent[self->n_searched % 2];
    const size_t place = self->n_searched++ / 2 % WORD;
    grid[place] = grid[place + WORD] = mclab_matched_at(&self->window, 0);
    double complex parts[PARTS];
    float total = 0, match = 0;
    if (self->n_searched >= (size_t)2 * WORD)
        match = correlate(self->word, grid + place + 1, parts, &total);
    match = match > threshold * total ? match / total : 0;
    if (match >= self->best) {
        self->best = match;
        mclab_matched_move(&self->window, self->per_symbol / 2);
        return;
    }
    self->best = 0;
    mclab_matched_move(&self->window, -self->per_symbol / 2);
    acquire(self);
    mclab_matched_move(&self->window, self->per_symbol);
}

static double limited(double error)
{
    return isnan(error) ? 0 : fmax(-1, fmin(1, error));
}

static mclab_cf32 next_point(synchronizer *self)
{
    const double complex point =
        from_cf32(mclab_matched_at(&self->window, 0)) * phasor(-self->phase) * self->gain;
    double advance = 1;
    if (self->payload) {
        const double complex decision =
            (copysign(1, creal(point)) + copysign(1, cimag(point)) * I) * M_SQRT1_2;
        const double turned = limited(cimag(point * conj(decision))) / (2 * M_PI);
        self->phase += phase_gain * turned;
        self->frequency += frequency_gain * turned;
        /* Mueller and Mueller's detector */
        advance +=
            timing_gain *
            limited(creal(point * conj(self->last_decision) - self->last_point * conj(decision)));
        self->last_point = point;
        self->last_decision = decision;
        if (--self->n_left == 0) { /* the next word may follow at once */
            self->n_searched = 0;
            advance = -1;
        }
    }
    self->phase += self->frequency;
    self->phase -= rint(self->phase);
    mclab_matched_move(&self->window, advance * self->per_symbol);
    return to_cf32(point);
}

size_t mclab_synchronizer_process(synchronizer *self, const mclab_cf32 *in, size_t n,
                                  mclab_cf32 *out)
{
    size_t n_out = 0;
    for (size_t done = 0; done < n;) {
        done += mclab_matched_feed(&self->window, in + done, n - done);
        while (mclab_matched_has(&self->window)) {
            if (self->payload && !self->n_left)
                search(self);
            else
                out[n_out++] = next_point(self);
        }
    }
    return n_out;
}
