#include "mcdd/synchronizer.h"

#include "base/numbers.h"
#include "base/object.h"

enum { WORD = MCLAB_UNIQUE_WORD, PART = WORD_PART, PARTS = WORD / PART };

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
    const mclab_simd path = mclab_simd_current();
    *self = (synchronizer){.filter = PICK_PATH(path, mclab_filter_symbols),
                           .correct = PICK_PATH(path, mclab_correct_symbols),
                           .match = PICK_PATH(path, mclab_match_word),
                           .per_symbol = per_symbol,
                           .payload = payload,
                           .word = word,
                           .gain = 1};
    return mclab_matched_init(&self->window, pulse, first_time, (size_t)((WORD + 4) * per_symbol),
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
    const fine_times times =
        mclab_matched_times(&self->window, end - (WORD - 1) * self->per_symbol, self->per_symbol);
    self->filter(self->window.pulse, self->window.held, &times, 0, WORD, points);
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
    self->step.before = (mclab_cf32){0, 0};
    self->n_left = self->payload;
    self->bursts++;
}

/* Tries the places whose samples have come. A word ends where the match stops rising. Returns false
 * if it waits for samples. */
static bool search(synchronizer *self)
{
    const double half = self->per_symbol / 2;
    const fine_times times = mclab_matched_times(&self->window, 0, half);
    const size_t first = self->n_done,
                 end = mclab_matched_ready(&self->window, &times, SEARCH_STEP);
    if (end <= first)
        return false;
    self->filter(self->window.pulse, self->window.held, &times, first, end,
                 self->recent + SEARCH_PAST);
    float shares[SEARCH_STEP + 16];
    self->match(self->word, self->recent + first, end - first, shares);
    size_t place = first;
    for (; place < end; place++) {
        const float share = shares[place - first],
                    match = ++self->n_searched >= (size_t)2 * WORD && share > threshold ? share : 0;
        if (match < self->best)
            break;
        self->best = match;
    }
    self->n_done = place;
    if (place < end) {
        self->best = 0;
        mclab_matched_move(&self->window, ((double)place - 1) * half);
        acquire(self);
        mclab_matched_move(&self->window, self->per_symbol);
        place++;
    }
    else if (end == SEARCH_STEP)
        mclab_matched_move(&self->window, SEARCH_STEP * half);
    else
        return false;
    memmove(self->recent, self->recent + place, SEARCH_PAST * sizeof *self->recent);
    self->n_done = 0;
    return true;
}

/* For less than 2^30 cycles. */
static uint32_t wrapped(double cycles)
{
    return (uint32_t)(int64_t)(cycles * 0x1p32);
}

static void finish_step(synchronizer *self, size_t length)
{
    double advance = (double)length;
    self->phase += self->frequency * advance;
    if (self->payload) {
        const double turned = self->step.phase_error / (2 * M_PI);
        self->phase += phase_gain * turned;
        self->frequency += frequency_gain * turned;
        self->step.before = self->step.points[LOOP_STEP - 1];
        self->n_left -= length;
        advance += self->n_left ? timing_gain * self->step.timing_error
                                : -2; /* the next word may follow at once */
        self->n_searched = 0;
    }
    self->phase -= (double)(int64_t)self->phase;
    mclab_matched_move(&self->window, advance * self->per_symbol);
    self->n_done = 0;
}

/* Appends the step's points whose samples have come. Returns false if it waits for samples. */
static bool track(synchronizer *self, mclab_cf32 *out, size_t *n_out)
{
    loop_step *step = &self->step;
    const fine_times times = mclab_matched_times(&self->window, 0, self->per_symbol);
    const size_t length = self->payload ? mclab_min(LOOP_STEP, self->n_left) : LOOP_STEP,
                 first = self->n_done, end = mclab_matched_ready(&self->window, &times, length);
    if (end <= first)
        return false;
    self->filter(self->window.pulse, self->window.held, &times, first, end, step->filtered);
    step->phase = wrapped(self->phase);
    step->turn = wrapped(self->frequency);
    step->gain = (float)self->gain;
    self->correct(step);
    if (end - first == LOOP_STEP) /* a constant size needs no call */
        memcpy(out + *n_out, step->points, sizeof step->points);
    else
        memcpy(out + *n_out, step->points + first, (end - first) * sizeof *out);
    *n_out += end - first;
    self->n_done = end;
    if (end == length)
        finish_step(self, length);
    return end == length;
}

size_t mclab_synchronizer_process(synchronizer *self, const mclab_cf32 *in, size_t n,
                                  mclab_cf32 *out)
{
    size_t n_out = 0;
    for (size_t done = 0; done < n;) {
        done += mclab_matched_feed(&self->window, in + done, n - done);
        while (self->payload && !self->n_left ? search(self) : track(self, out, &n_out))
            ;
    }
    return n_out;
}
