#include "multirate/lowpass.h"

#include "base/numbers.h"

enum {
    /* The response is measured at no more samples per unit than this. It is over ten times the
     * stopband's edge, and a higher rate moves the ripples by less than the margin. */
    HIGHEST_RATE = 24,
    POINTS_PER_RIPPLE = 8, /* which misses a peak by at most 0.2 dB */
    RIPPLES = 12           /* measured beside each edge; those further away are smaller */
};
static const double margin_db = 0.5;

double mclab_lowpass_at(const lowpass *self, double time)
{
    const double x = time / self->reach;
    if (fabs(x) >= 1)
        return 0;
    const double window =
        (gsl_sf_bessel_I0(self->beta * sqrt(1 - x * x)) - 1) / (gsl_sf_bessel_I0(self->beta) - 1);
    return 2 * self->cutoff * sinc(2 * self->cutoff * time) * window;
}

/* The gain's largest distance from `wanted`, over the ripples between `edge` and `end`. The taps
 * lie `offset` samples after the whole ones: 0 or 1/2. */
static double deviation(const lowpass *self, double rate, double offset, double edge, double end,
                        double wanted)
{
    enum { POINTS = POINTS_PER_RIPPLE * RIPPLES };
    const double width = copysign(fmin(fabs(end - edge), RIPPLES / (2 * self->reach)), end - edge);
    double gains[POINTS + 1] = {0}, largest = 0;
    for (size_t i = 0; (double)i < self->reach * rate; i++) {
        const double time = ((double)i + offset) / rate,
                     tap = mclab_lowpass_at(self, time) / rate * (time > 0 ? 2 : 1);
        const double complex step = phasor(width / POINTS * time);
        double complex turn = phasor(edge * time);
        for (size_t point = 0; point <= POINTS; point++, turn *= step)
            gains[point] += tap * creal(turn);
    }
    for (size_t point = 0; point <= POINTS; point++)
        largest = fmax(largest, fabs(gains[point] - wanted));
    return largest;
}

static bool meets(const lowpass *self, const lowpass_spec *spec, double ripple, double leak)
{
    const double rate = fmin(spec->rate, HIGHEST_RATE);
    for (int half = 0; half < 2; half++)
        if ((spec->stop <= rate / 2 &&
             deviation(self, rate, half / 2.0, spec->stop, rate / 2, 0) > leak) ||
            deviation(self, rate, half / 2.0, spec->pass, 0, 1) > ripple)
            return false;
    return true;
}

bool mclab_lowpass_design(lowpass *self, const lowpass_spec *spec, double longest_reach)
{
    const double ripple = tanh(spec->ripple_db * M_LN10 / 40) * pow(10, -margin_db / 20),
                 leak = pow(10, -(spec->attenuation_db + margin_db) / 20),
                 depth_db = -20 * log10(fmin(ripple, leak));
    /* Kaiser's formulas give the start. The length grows by 2% a try, with a few shapes for each.
     */
    self->cutoff = (spec->pass + spec->stop) / 2;
    self->reach = (depth_db - 7.95) / (14.36 * (spec->stop - spec->pass)) / 2;
    while (self->reach <= longest_reach) {
        for (int deeper_db = -2; deeper_db <= 10; deeper_db += 2) {
            self->beta = 0.1102 * (depth_db + deeper_db - 8.7);
            if (meets(self, spec, ripple, leak))
                return true;
        }
        self->reach *= 1.02;
    }
    return false;
}
