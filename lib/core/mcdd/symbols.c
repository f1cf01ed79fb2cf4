#include "mcdd/symbols.h"

#include "base/numbers.h"
#include "base/weigh.h"

void mclab_filter_symbols_generic(const pulse_table *pulse, const mclab_cf32 *in,
                                  const fine_times *times, size_t first, size_t end,
                                  mclab_cf32 *out)
{
    for (size_t i = first; i < end; i++) {
        const int64_t time = times->start + (int64_t)i * times->step;
        mclab_dot_generic(taps_at(pulse, time), in + (time >> 32), pulse->n_taps, out + i);
    }
}

static double complex decision_for(double complex point)
{
    return (copysign(1, creal(point)) + copysign(1, cimag(point)) * I) * M_SQRT1_2;
}

static float limited(double error)
{
    return isnan(error) ? 0 : (float)fmax(-1, fmin(1, error));
}

void mclab_correct_symbols_generic(loop_step *step)
{
    double complex before = from_cf32(step->before);
    step->phase_error = step->timing_error = 0;
    for (uint32_t i = 0; i < LOOP_STEP; i++) {
        const double complex point = from_cf32(step->filtered[i]) * step->gain *
                                     phasor(-0x1p-32 * (uint32_t)(step->phase + i * step->turn));
        step->phase_error += limited(cimag(point * conj(decision_for(point))));
        step->timing_error +=
            limited(creal(point * conj(decision_for(before)) - before * conj(decision_for(point))));
        step->points[i] = to_cf32(point);
        before = point;
    }
}

void mclab_match_word_generic(const mclab_cf32 *word, const mclab_cf32 *in, size_t n, float *shares)
{
    for (size_t place = 0; place < n; place++) {
        float matching = 0, power = 0;
        for (size_t part = 0; part < MCLAB_UNIQUE_WORD; part += WORD_PART) {
            float re = 0, im = 0;
            for (size_t i = part; i < part + WORD_PART; i++) {
                const mclab_cf32 x = in[place + 2 * i];
                re += x.re * word[i].re + x.im * word[i].im;
                im += x.im * word[i].re - x.re * word[i].im;
                power += x.re * x.re + x.im * x.im;
            }
            matching += re * re + im * im;
        }
        shares[place] = matching / (WORD_PART * power);
    }
}
