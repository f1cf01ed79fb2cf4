#include "channel/sinusoids.h"
#include "base/numbers.h"
#include "base/phase.h"

#include <gsl/gsl_cdf.h>

static double uniform(uint32_t word)
{
    return (word + 0.5) * 0x1p-32;
}

/* The frequency below which a share u of the power lies, taking one Gaussian after the other.
 * The centres, widths and peaks (-10 dB and -15 dB) are those of COST 207. */
static double gaussian_quantile(mclab_spectrum spectrum, double u)
{
    static const struct {
        double center, width, peak;
    } parts[2][2] = {{{-0.8, 0.05, 1}, {0.4, 0.1, 0.1}}, {{0.7, 0.1, 1}, {-0.4, 0.15, 0.0316228}}};
    const size_t kind = spectrum == MCLAB_SPECTRUM_GAUS2;
    const double first = parts[kind][0].width,
                 share = first / (first + parts[kind][1].width * parts[kind][1].peak);
    const size_t part = u >= share;
    const double within = part ? (u - share) / (1 - share) : u / share;
    const double frequency =
        parts[kind][part].center + parts[kind][part].width * gsl_cdf_ugaussian_Pinv(within);
    return fmin(fmax(frequency, -1), 1);
}

void mclab_sinusoids_draw(sinusoids *self, const mclab_random *random, size_t path,
                          mclab_spectrum spectrum, double power, bool gaussian)
{
    /* Room for a phase and an amplitude for each sinusoid, and the offset of their angles. */
    enum { WORDS = 256 };
    uint32_t words[WORDS];
    mclab_random_words(random, path * WORDS, WORDS, words);
    const double offset = uniform(words[4 * SINUSOIDS]), amplitude = sqrt(power / SINUSOIDS);
    double complex arrival = phasor(offset / (4 * SINUSOIDS));
    const double complex next = phasor(1.0 / (4 * SINUSOIDS));
    for (size_t n = 0; n < SINUSOIDS; n++, arrival *= next) {
        for (size_t rail = 0; rail < 2; rail++) {
            const uint32_t *own = words + 4 * n + 2 * rail;
            self->phases[rail][n] = (uint64_t)own[0] << 32;
            self->amplitudes[rail][n] =
                (float)amplitude * (gaussian ? sqrtf(-logf((float)uniform(own[1]))) : 1);
            self->frequencies[rail][n] = (float)(rail ? cimag(arrival) : creal(arrival));
        }
        if (spectrum == MCLAB_SPECTRUM_JAKES)
            continue;
        /* An uneven spectrum needs complex sinusoids: Q is I, a quarter of a cycle later. */
        self->frequencies[0][n] = self->frequencies[1][n] =
            (float)gaussian_quantile(spectrum, ((double)n + offset) / SINUSOIDS);
        self->phases[1][n] = self->phases[0][n] - phase_of(0.25);
        self->amplitudes[1][n] = self->amplitudes[0][n];
    }
}

void mclab_sinusoids_set_speed(sinusoids *self, double doppler, size_t knot_spacing)
{
    for (size_t rail = 0; rail < 2; rail++) {
        for (size_t n = 0; n < SINUSOIDS; n++) {
            self->steps[rail][n] = phase_of(doppler * self->frequencies[rail][n]);
            self->strides[rail][n] = self->steps[rail][n] * knot_spacing;
        }
    }
}

void mclab_sinusoids_move(sinusoids *self, uint64_t samples)
{
    for (size_t rail = 0; rail < 2; rail++)
        for (size_t n = 0; n < SINUSOIDS; n++)
            self->phases[rail][n] += self->steps[rail][n] * samples;
}

void mclab_sinusoids_sum_generic(sinusoids *paths, size_t n, bool advance, mclab_cf32 *gains)
{
    for (size_t p = 0; p < n; p++) {
        double sums[2] = {0, 0};
        for (size_t rail = 0; rail < 2; rail++) {
            for (size_t i = 0; i < SINUSOIDS; i++) {
                paths[p].phases[rail][i] += advance ? paths[p].strides[rail][i] : 0;
                sums[rail] += paths[p].amplitudes[rail][i] *
                              cos(2 * M_PI * cycles_of(paths[p].phases[rail][i]));
            }
        }
        gains[p] = (mclab_cf32){(float)sums[0], (float)sums[1]};
    }
}

void mclab_moving_fir_generic(const moving_taps *taps, size_t t, const mclab_cf32 *in, size_t n,
                              mclab_cf32 *out)
{
    for (size_t i = 0; i < n; i++) {
        double complex sum = 0;
        for (size_t k = 0; k < taps->n; k++)
            sum += (from_cf32(taps->start[k]) + (double)(t + i) * from_cf32(taps->slope[k])) *
                   from_cf32(*(in + i - taps->delay[k]));
        out[i] = to_cf32(sum);
    }
}

void mclab_aim_taps_generic(const moving_taps *taps, mclab_cf32 *knot, const path_spread *spreads,
                            const mclab_cf32 *gains, size_t n_paths, size_t spacing)
{
    for (size_t k = 0; k < taps->n; k++) {
        taps->start[k] = knot[k];
        knot[k] = (mclab_cf32){0, 0};
    }
    for (size_t p = 0; p < n_paths; p++)
        for (size_t k = 0; k < spreads[p].n; k++) {
            knot[spreads[p].first + k].re += spreads[p].weights[2 * k] * gains[p].re;
            knot[spreads[p].first + k].im += spreads[p].weights[2 * k] * gains[p].im;
        }
    for (size_t k = 0; k < taps->n; k++)
        taps->slope[k] =
            to_cf32((from_cf32(knot[k]) - from_cf32(taps->start[k])) / (double)spacing);
}
