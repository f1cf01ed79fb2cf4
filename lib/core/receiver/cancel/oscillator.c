/* Interference between carriers from the oscillator: a steady rotation, and a wandering phase. Both
 * are counted from the middle of each symbol, so that its mean gains stay as they are. */
#include "base/phase.h"
#include "receiver/cancel/canceller.h"

/* Phase noise is taken as present if the errors across the signal exceed those along it by this
 * many standard deviations, which chance gives in one frame of 700. */
#define SIGNIFICANT 3

/* The phase is smoothed over at least so many of the signal's independent samples to each side: the
 * first figure over the round's number, down to the second. A phase with more freedom follows wrong
 * decisions, and so confirms them: a fixed 2 leaves 6 to 18 times the errors without fading. */
enum { FIRST_SMOOTHING = 16, LAST_SMOOTHING = 3 };

static double from_middle(const canceller *self, size_t t)
{
    return (double)t - (double)(self->size - 1) / 2;
}

void mclab_learn_offset(canceller *self, const sample *gains)
{
    const double complex turn =
        correlation(gains + self->n_active, gains, self->n_points - self->n_active);
    const double offset = carg(turn) / (2 * M_PI * (double)(self->prefix + self->size));
    self->offset = isfinite(offset) ? offset : 0;
}

void mclab_renew_turns(canceller *self)
{
    const size_t size = self->size;
    for (size_t s = 0; s < self->n_symbols; s++) {
        sample *turns = self->turns + s * size, sum = 0;
        for (size_t t = 0; t < size; t++) {
            const double cycles =
                self->offset * from_middle(self, t) + self->phases[s * size + t] / (2 * M_PI);
            self->angles[t] = (uint32_t)(int64_t)(cycles * 0x1p32);
            turns[t] = 1;
        }
        PICK_PATH(self->qam.path, mclab_rotate)(self->angles, as_cf32(turns), size, as_cf32(turns));
        if (!self->knows_channel)
            continue;
        /* The given gains hold the loss that the rotation caused, so the samples keep it too. */
        for (size_t t = 0; t < size; t++)
            sum += turns[t];
        const float loss = cabsf(sum) / (float)size;
        for (size_t t = 0; t < size; t++)
            turns[t] *= loss;
    }
}

/* Means over a frame's samples. The errors are multiplied by the expected sample's magnitude. */
typedef struct {
    double power;         /* of the expected samples */
    double along, across; /* the squared errors, along each expected sample and across it */
} error_powers;

/* Replaces each expected sample z in `wave` by |z|^2 + j |z|^2 (its phase about the symbol's mean),
 * from the errors in `other_wave` and the phases found before. */
static error_powers measure_phases(canceller *self)
{
    error_powers sums = {0, 0, 0};
    for (size_t first = 0; first < self->n_samples; first += self->size) {
        sample *z = self->wave + first, sum = 0;
        for (size_t t = 0; t < self->size; t++) {
            const float power = crealf(times_conjugate(z[t], z[t]));
            const sample error = times_conjugate(self->other_wave[first + t], z[t]);
            z[t] = power + (cimagf(error) + power * self->phases[first + t]) * I;
            sum += z[t];
            sums.along += (double)crealf(error) * crealf(error);
        }
        const float common = cimagf(sum) / crealf(sum);
        for (size_t t = 0; t < self->size; t++) {
            z[t] -= common * crealf(z[t]) * I;
            sums.across += (double)cimagf(z[t]) * cimagf(z[t]);
        }
        sums.power += crealf(sum);
    }
    const double n = (double)self->n_samples;
    return (error_powers){sums.power / n, sums.along / n, sums.across / n};
}

/* Minimizes sum |z|^2 (phase - measured)^2 + stiffness sum (phase's step)^2, which gives the
 * likeliest path of a random walk. The system is tridiagonal. The result has a mean of 0. */
static void smooth(const canceller *self, const sample *measured, double stiffness, float *phases)
{
    const size_t n = self->size;
    double *coupling = self->couplings, *value = coupling + n;
    for (size_t t = 0; t < n; t++) {
        const double pull = (t > 0 ? 1 - coupling[t - 1] : 0) + (t + 1 < n);
        const double scale = 1 / (crealf(measured[t]) + stiffness * pull);
        coupling[t] = stiffness * scale;
        value[t] = (cimagf(measured[t]) + (t > 0 ? stiffness * value[t - 1] : 0)) * scale;
    }
    double sum = value[n - 1];
    for (size_t t = n - 1; t-- > 0;)
        sum += value[t] += coupling[t] * value[t + 1];
    for (size_t t = 0; t < n; t++) {
        const double phase = value[t] - sum / (double)n;
        phases[t] = fabs(phase) < M_PI ? (float)phase : 0;
    }
}

/* Noise and wrong decisions move a sample every way alike, and phase noise only across. */
void mclab_learn_phases(canceller *self, const sample *gains)
{
    for (size_t i = 0; i < self->n_points; i++)
        self->scratch[i] = times(gains[i], self->sent[i]);
    mclab_ofdm_modulate(self->ofdm, as_cf32(self->scratch), self->n_symbols, as_cf32(self->wave));
    mclab_ofdm_modulate(self->ofdm, as_cf32(self->residual), self->n_symbols,
                        as_cf32(self->other_wave));
    const error_powers errors = measure_phases(self);

    /* Weighted by Gaussian samples' powers, each of the two has a relative variance of 5 / n. */
    const double excess = errors.across - errors.along;
    if (!(excess > SIGNIFICANT * sqrt(10 / (double)self->n_points) * errors.along)) {
        memset(self->phases, 0, self->n_samples * sizeof *self->phases);
        return;
    }
    /* A walk whose steps have the variance q has q N / 6 about its mean, and E|z|^4 = 2 power^2. */
    const double step = 6 * excess / (2 * errors.power * errors.power * (double)self->size);
    const double spread = (double)self->size / (double)self->n_active;
    const double noise = errors.along / errors.power * spread;
    const double least = spread * fmax(LAST_SMOOTHING, FIRST_SMOOTHING / (double)++self->n_rounds);
    const double stiffness = fmax(noise / step, errors.power * least * least);
    for (size_t first = 0; first < self->n_samples; first += self->size)
        smooth(self, self->wave + first, stiffness, self->phases + first);
}
