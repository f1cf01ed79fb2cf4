/* A channel that moves, taken as a straight line within each symbol. A symbol's points x then give
 *
 *     A x = gains x + FFT(t IFFT(slopes x)),  with t counted from the symbol's middle. */
#include "receiver/cancel/canceller.h"

/* Steps of conjugate gradients in a round. With 16-QAM at a Doppler of 0.1, 4 steps leave twice the
 * errors, and 16 two thirds. */
enum { STEPS = 8 };

/* The ridge is the residual's power over this. The residual overstates the noise by what wrong
 * decisions add to it: in the same setting, 0.5 leaves 1.6 times the errors. */
#define DOUBT 3

/* The energy of G[s + 1] - G[s - 1] over that of the second differences. An estimate's own noise
 * gives 1/3, phase noise over 1, and a Doppler of 0.1 about 9. Slopes of noise would cost 0.4 dB.
 */
#define LEAST_SMOOTHNESS 0.5

static bool is_moving(const canceller *self, const sample *gains, double turn_per_symbol)
{
    const size_t n = self->n_active;
    const sample turn = (sample)phasor(turn_per_symbol);
    double first = 0, second = 0;
    for (size_t i = n; i + n < self->n_points; i++) {
        const sample before = times(gains[i - n], turn),
                     after = times_conjugate(gains[i + n], turn);
        first += squared_magnitude(after - before);
        second += squared_magnitude(after + before - 2 * gains[i]);
    }
    return first > LEAST_SMOOTHNESS * second;
}

/* Each slope is that of the parabola through three neighbouring symbols' gains, once the offset's
 * rotation is out of them. */
void mclab_learn_slopes(canceller *self, const sample *gains)
{
    const size_t n = self->n_active;
    const double length = (double)(self->prefix + self->size);
    self->has_slopes = is_moving(self, gains, self->offset * length);
    for (size_t s = 0; self->has_slopes && s < self->n_symbols; s++) {
        const size_t first = mclab_min(s - (s > 0), self->n_symbols - 3);
        const double x = (double)(s - first) - 1, shares[3] = {x - 0.5, -2 * x, x + 0.5};
        sample weights[3];
        for (size_t i = 0; i < 3; i++)
            weights[i] =
                (sample)(shares[i] / length * phasor(self->offset * length * (x + 1 - (double)i)));
        const sample *g = gains + first * n;
        for (size_t k = 0; k < n; k++)
            self->slopes[s * n + k] = times(weights[0], g[k]) + times(weights[1], g[n + k]) +
                                      times(weights[2], g[2 * n + k]);
    }
}

/* Replaces one symbol's values by FFT(t IFFT(values)). */
static void ramp(const canceller *self, sample *values)
{
    const float middle = (float)(self->size - 1) / 2;
    sample *wave = self->wave;
    mclab_ofdm_modulate(self->ofdm, as_cf32(values), 1, as_cf32(wave));
    for (int t = 0; t < (int)self->size; t++)
        wave[t] *= (float)t - middle;
    mclab_ofdm_demodulate(self->ofdm, as_cf32(wave), 1, as_cf32(values));
}

void mclab_add_doppler(canceller *self)
{
    for (size_t i = 0; i < self->n_points; i++)
        self->scratch[i] = times(self->slopes[i], self->sent[i]);
    for (size_t s = 0; s < self->n_symbols; s++)
        ramp(self, self->scratch + s * self->n_active);
    for (size_t i = 0; i < self->n_points; i++)
        self->interference[i] += self->scratch[i];
}

/* One symbol's share of the frame, and vectors of its length. */
typedef struct {
    const canceller *frame;
    size_t n;
    const sample *gains, *slopes;
    sample *gradient, *direction, *image, *spare;
} symbol_system;

/* out = A in */
static void apply(const symbol_system *self, const sample *in, sample *out)
{
    for (size_t k = 0; k < self->n; k++)
        out[k] = times(self->slopes[k], in[k]);
    ramp(self->frame, out);
    for (size_t k = 0; k < self->n; k++)
        out[k] += times(self->gains[k], in[k]);
}

/* Replaces `values` by A's conjugate transpose times them. */
static void apply_adjoint(const symbol_system *self, sample *values)
{
    memcpy(self->spare, values, self->n * sizeof *values);
    ramp(self->frame, self->spare);
    for (size_t k = 0; k < self->n; k++)
        values[k] = times_conjugate(values[k], self->gains[k]) +
                    times_conjugate(self->spare[k], self->slopes[k]);
}

/* Adds to `points` the d that minimizes |residual - A d|^2 + ridge |d|^2. `scales` holds the
 * inverse of that system's diagonal, as the preconditioner, and 0 for a point that must stay. */
static void solve(const symbol_system *self, const sample *residual, const sample *scales,
                  float ridge, sample *points)
{
    const size_t n = self->n;
    memcpy(self->gradient, residual, n * sizeof *residual);
    apply_adjoint(self, self->gradient);
    memset(self->direction, 0, n * sizeof *self->direction);
    double last = 1;
    for (int step = 0; step < STEPS; step++) {
        for (size_t k = 0; k < n; k++)
            self->spare[k] = crealf(scales[k]) * self->gradient[k];
        const double progress = creal(correlation(self->spare, self->gradient, n));
        if (!(progress > 0))
            return;
        const float kept = (float)(progress / last);
        for (size_t k = 0; k < n; k++)
            self->direction[k] = self->spare[k] + kept * self->direction[k];
        last = progress;
        apply(self, self->direction, self->image);
        const float length =
            (float)(progress / (energy_of(self->image, n) + ridge * energy_of(self->direction, n)));
        apply_adjoint(self, self->image);
        for (size_t k = 0; k < n; k++) {
            points[k] += length * self->direction[k];
            self->gradient[k] -= length * (self->image[k] + ridge * self->direction[k]);
        }
    }
}

/* In a fade, neighbours spoil each other's decisions, and subtracting never frees them. */
bool mclab_solve_jointly(canceller *self, const sample *gains, const mclab_pilots *pilots)
{
    const size_t n = self->n_active;
    const float spread = (float)(self->size * self->size) / 12; /* the mean of t^2 */
    const double misfit = energy_of(self->residual, self->n_points);
    if (!(spread * energy_of(self->slopes, self->n_points) > misfit))
        return false;
    const float ridge = (float)(misfit / (double)self->n_points / DOUBT);
    sample *scales = self->scratch;
    for (size_t i = 0; i < self->n_points; i++)
        scales[i] = 1 / (crealf(times_conjugate(gains[i], gains[i])) + ridge +
                         spread * crealf(times_conjugate(self->slopes[i], self->slopes[i])));
    for (size_t i = 0; pilots && i < pilots->n_pilots; i++)
        scales[pilots->pilots[i].place] = 0;
    for (size_t first = 0; first < self->n_points; first += n) {
        const symbol_system system = {self,
                                      n,
                                      gains + first,
                                      self->slopes + first,
                                      self->vectors,
                                      self->vectors + n,
                                      self->vectors + 2 * n,
                                      self->vectors + 3 * n};
        solve(&system, self->residual + first, scales + first, ridge, self->decided + first);
    }
    return true;
}
