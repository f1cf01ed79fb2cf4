#include "base/numbers.h"
#include "base/object.h"
#include "radio/paths.h"

enum { HISTORY = MCLAB_MAX_TERM_DELAY };

struct mclab_memory_amplifier {
    polynomial polynomial;
    mclab_cf32 history[HISTORY], spare[HISTORY]; /* the last inputs, and room for their outputs */
    double backoff;
    polynomial_fn *run;
};

/* Its output rises all the way to saturation, where it is compressed by 2.7 dB. */
static const mclab_amplifier_term example[] = {
    {1, 0, 1, 0},        {1, 1, 0.06, -0.03},  {1, 2, -0.02, 0.01},  {3, 0, -0.2, 0.08},
    {3, 1, -0.04, 0.03}, {3, 2, 0.015, -0.01}, {5, 0, -0.06, -0.03},
};

static double complex gain_at(const polynomial_tap *tap, double magnitude)
{
    double complex gain = 0;
    for (size_t p = tap->n_powers; p-- > 0;)
        gain = gain * magnitude + from_cf32(tap->factors[p]);
    return gain;
}

void mclab_run_polynomial_generic(polynomial *self, const mclab_cf32 *in, size_t n, mclab_cf32 *out)
{
    for (size_t i = 0, at = HISTORY; i < n; i++, at++) {
        double complex u = from_cf32(in[i]) / self->saturation, sum = 0;
        u /= fmax(cabs(u), 1);
        self->re[at] = (float)creal(u);
        self->im[at] = (float)cimag(u);
        self->magnitude[at] = (float)cabs(u);
        for (const polynomial_tap *tap = self->taps; tap < self->taps + self->n_taps; tap++)
            sum += gain_at(tap, self->magnitude[at - tap->delay]) *
                   from_cf32((mclab_cf32){self->re[at - tap->delay], self->im[at - tap->delay]});
        out[i] = to_cf32(sum * self->saturation);
    }
}

mclab_memory_amplifier *mclab_memory_amplifier_create(const mclab_memory_amplifier_config *config,
                                                      mclab_error *error)
{
    mclab_memory_amplifier *self = mclab_alloc_object(sizeof *self, error);
    if (self)
        self->run = PICK_PATH(mclab_simd_current(), mclab_run_polynomial);
    if (self && mclab_memory_amplifier_set(self, config, error))
        return self;
    mclab_memory_amplifier_destroy(self);
    return NULL;
}

void mclab_memory_amplifier_destroy(mclab_memory_amplifier *self)
{
    mclab_free(self);
}

static bool check_terms(const mclab_amplifier_term *terms, size_t n, mclab_error *error)
{
    for (const mclab_amplifier_term *term = terms; term < terms + n; term++) {
        if (!mclab_check_range("a term's order", term->order, 1, MCLAB_MAX_TERM_ORDER, error) ||
            !mclab_check_range("a term's delay", term->delay, 0, MCLAB_MAX_TERM_DELAY, error) ||
            !mclab_check_range("a term's size", hypot(term->re, term->im), 0, 1e6, error))
            return false;
        if (term->order != floor(term->order) || term->delay != floor(term->delay))
            return mclab_fail(error, "a term's order and delay must be whole numbers");
    }
    return true;
}

static void add_term(polynomial *self, const mclab_amplifier_term *term)
{
    const size_t order = (size_t)term->order, delay = (size_t)term->delay;
    polynomial_tap *tap = self->taps;
    while (tap < self->taps + self->n_taps && tap->delay != delay)
        tap++;
    if (tap == self->taps + self->n_taps)
        self->taps[self->n_taps++] = (polynomial_tap){.delay = delay};
    tap->n_powers = mclab_max(tap->n_powers, order);
    tap->factors[order - 1].re += (float)term->re;
    tap->factors[order - 1].im += (float)term->im;
}

static void run_chunk(mclab_memory_amplifier *self, const mclab_cf32 *in, size_t n, mclab_cf32 *out)
{
    polynomial *state = &self->polynomial;
    self->run(state, in, n, out);
    float *const rails[] = {state->re, state->im, state->magnitude};
    for (size_t i = 0; i < 3; i++)
        memmove(rails[i], rails[i] + n, HISTORY * sizeof(float));
}

bool mclab_memory_amplifier_set(mclab_memory_amplifier *self,
                                const mclab_memory_amplifier_config *config, mclab_error *error)
{
    const mclab_amplifier_term *terms = config->n_terms ? config->terms : example;
    const size_t n_terms = config->n_terms ? config->n_terms : sizeof example / sizeof *example;
    if (!check_terms(terms, n_terms, error) ||
        !mclab_check_range("backoff_db", config->backoff_db, -30, 60, error) ||
        !mclab_check_range("input_power", config->input_power, 1e-24, 1e24, error))
        return false;
    self->backoff = pow(10, config->backoff_db / 10);
    self->polynomial.saturation = (float)sqrt(config->input_power * self->backoff);
    self->polynomial.n_taps = 0;
    for (size_t i = 0; i < n_terms; i++)
        add_term(&self->polynomial, &terms[i]);
    run_chunk(self, self->history, HISTORY, self->spare); /* limits it at the new saturation */
    return true;
}

void mclab_memory_amplifier_reset(mclab_memory_amplifier *self)
{
    polynomial *state = &self->polynomial;
    memset(self->history, 0, sizeof self->history);
    for (size_t i = 0; i < HISTORY; i++)
        state->re[i] = state->im[i] = state->magnitude[i] = 0;
}

void mclab_memory_amplifier_linear_part(const mclab_memory_amplifier *self, mclab_linear_part *part)
{
    /* The input power over its mean, t, is exponential. The sum runs over ln t from -25 to 4. */
    enum { POINTS = 4000 };
    const double step = 29.0 / POINTS;
    const polynomial *state = &self->polynomial;
    *part = (mclab_linear_part){.n_taps = 1};
    for (const polynomial_tap *tap = state->taps; tap < state->taps + state->n_taps; tap++) {
        double complex mean = 0;
        double square = 0;
        for (size_t i = 0; i < POINTS; i++) {
            const double t = exp(4 - step * (double)i), weight = t * t * exp(-t) * step;
            const double magnitude = sqrt(t / self->backoff);
            const double complex gain = gain_at(tap, fmin(magnitude, 1)) / fmax(magnitude, 1);
            mean += weight * gain;
            square += weight * squared_magnitude(gain);
        }
        part->taps[tap->delay] = to_cf32(mean);
        part->n_taps = mclab_max(part->n_taps, tap->delay + 1);
        part->distortion += fmax(square - squared_magnitude(mean), 0);
    }
}

void mclab_memory_amplifier_process(mclab_memory_amplifier *self, const mclab_cf32 *in, size_t n,
                                    mclab_cf32 *out)
{
    if (n == 0)
        return;
    const size_t fresh = mclab_min(n, HISTORY);
    memmove(self->history, self->history + fresh, (HISTORY - fresh) * sizeof *in);
    memcpy(self->history + HISTORY - fresh, in + n - fresh, fresh * sizeof *in);
    for (size_t done = 0; done < n; done += POLYNOMIAL_CHUNK)
        run_chunk(self, in + done, mclab_min(POLYNOMIAL_CHUNK, n - done), out + done);
}
