#include "adc/estimate/tone_faults.h"
#include "base/fft.h"
#include "base/numbers.h"
#include "base/object.h"

#include <string.h>

enum { MAIN_LOBE = 4 }; /* of the window, in bins of the record on each side */

struct mclab_adc_tone {
    unsigned zone;
    tone_fit fit;
    size_t padded;
    mclab_fft fft;
    float *window; /* Blackman-Harris, scaled so that a cosine's peak is its amplitude */
};

mclab_adc_tone *mclab_adc_tone_create(size_t lanes, size_t record_length, unsigned zone,
                                      mclab_error *error)
{
    if (!mclab_check_range("lanes", (double)lanes, 1, MCLAB_ADC_MAX_LANES, error) ||
        !mclab_check_range("the length of a record", (double)record_length,
                           (double)mclab_max(64, 16 * lanes), MCLAB_TONE_MAX_RECORD, error) ||
        !mclab_check_range("zone", zone, 1, 16, error))
        return NULL;
    mclab_adc_tone *self = mclab_alloc_object(sizeof *self, error);
    if (!self)
        return NULL;
    self->zone = zone;
    self->fit.lanes = lanes;
    self->fit.length = record_length;
    /* Padding to four times the length puts a bin within an eighth of the true one. */
    for (self->padded = 1; self->padded < 4 * record_length;)
        self->padded *= 2;
    self->window = mclab_alloc(record_length, sizeof *self->window, error);
    if (!self->window || !mclab_fft_init(&self->fft, self->padded, FFTW_FORWARD, error)) {
        mclab_adc_tone_destroy(self);
        return NULL;
    }
    for (size_t n = 0; n < record_length; n++) {
        const double x = 2 * M_PI * (double)n / (double)record_length;
        const double shape =
            0.35875 - 0.48829 * cos(x) + 0.14128 * cos(2 * x) - 0.01168 * cos(3 * x);
        self->window[n] = (float)(2 * shape / (0.35875 * (double)record_length));
    }
    return self;
}

void mclab_adc_tone_destroy(mclab_adc_tone *self)
{
    if (!self)
        return;
    mclab_fft_release(&self->fft);
    mclab_free(self->window);
    mclab_free(self);
}

/* Between two frequencies as they appear after sampling, in bins of the record. */
static double distance(const tone_fit *fit, double a, double b)
{
    return fabs(fabs(remainder(a, 1)) - fabs(remainder(b, 1))) * (double)fit->length;
}

/* Transforms what is in fft.in, and returns the largest amplitude away from DC and from `avoid`. */
static double strongest_line(const mclab_adc_tone *self, double margin, double avoid,
                             double *frequency)
{
    mclab_fft_run(&self->fft);
    double strongest = 0;
    for (size_t bin = 0; bin <= self->padded / 2; bin++) {
        const double f = (double)bin / (double)self->padded,
                     power = squared_magnitude(from_cf32(self->fft.out[bin]));
        if (power > strongest && distance(&self->fit, f, 0) > margin &&
            distance(&self->fit, f, avoid) > margin) {
            strongest = power;
            *frequency = f;
        }
    }
    return sqrt(strongest);
}

/* An unclipped sine spends at most 2.4 times as long in its last code as in the one before.
 * Three times, plus 5 for chance, is taken as clipping if it holds a thousandth of the record. */
static size_t piled_up(const float *record, size_t n, float sign, float *extreme)
{
    float top[2] = {-INFINITY, -INFINITY};
    size_t counts[2] = {0, 0};
    for (size_t i = 0; i < n; i++) {
        const float value = sign * record[i];
        if (value > top[0]) {
            top[1] = top[0];
            counts[1] = counts[0];
            top[0] = value;
            counts[0] = 0;
        }
        else if (value < top[0] && value > top[1]) {
            top[1] = value;
            counts[1] = 0;
        }
        counts[0] += value == top[0];
        counts[1] += value == top[1];
    }
    const bool clipped = counts[1] > 0 && counts[0] > 3 * counts[1] + 5 && counts[0] > n / 1000;
    *extreme = sign * (clipped ? top[0] : INFINITY);
    return clipped ? counts[0] : 0;
}

/* A harmonic that falls on another line cannot be told from it, and is not fitted. */
static unsigned choose_harmonics(tone_fit *fit, double f)
{
    const double apart = 1.5; /* bins; lines this far apart hardly hinder each other's fit */
    unsigned hidden = 0;
    fit->n_harmonics = 0;
    for (unsigned order = 2; order <= TONE_LAST_HARMONIC; order++) {
        const double line = order * f;
        bool on_spur = false,
             on_other = distance(fit, line, 0) < apart || distance(fit, line, f) < apart;
        for (size_t k = 1; k < fit->lanes; k++) {
            const double tone = (double)k / (double)fit->lanes;
            on_spur = on_spur || distance(fit, line, tone) < apart ||
                      distance(fit, line, tone + f) < apart;
        }
        for (unsigned h = 0; h < fit->n_harmonics; h++)
            on_other = on_other || distance(fit, line, fit->harmonics[h] * f) < apart;
        if (on_spur && !hidden)
            hidden = order;
        if (!on_spur && !on_other)
            fit->harmonics[fit->n_harmonics++] = order;
    }
    return hidden;
}

/* The spurs are the DFTs over the lanes of the means and of the phasors. */
static double worst_spur(const tone_fit *fit)
{
    double worst = 0;
    for (size_t k = 1; k < fit->lanes; k++) {
        double complex tone = 0, image = 0;
        for (size_t lane = 0; lane < fit->lanes; lane++) {
            const double complex turn =
                phasor(-(double)(k * lane) / (double)fit->lanes) / (double)fit->lanes;
            tone += fit->unknowns[3 * lane] * turn;
            image += lane_phasor(fit, lane) * turn;
        }
        worst = fmax(worst, fmax(cabs(image), cabs(tone) * (2 * k == fit->lanes ? M_SQRT2 : 2)));
    }
    return worst;
}

static double decibels(double amplitude_ratio)
{
    return fmin(fmax(20 * log10(amplitude_ratio), -300), 300);
}

/* Everything but DC and the tone that the lanes have in common counts against the converter. */
static void rate(mclab_adc_tone *self, const float *record, mclab_tone_quality *quality)
{
    const tone_fit *fit = &self->fit;
    double complex common = 0;
    double level = 0, squares = 0, frequency = 0;
    for (size_t lane = 0; lane < fit->lanes; lane++) {
        common += lane_phasor(fit, lane) / (double)fit->lanes;
        level += fit->unknowns[3 * lane] / (double)fit->lanes;
    }
    for (size_t n = 0; n < fit->length; n++) {
        const double rest =
            record[n] - level -
            creal(common * cexp(fit->omega * ((double)n - (double)fit->length / 2) * I));
        squares += rest * rest;
        self->fft.in[n].re = (float)rest * self->window[n];
    }
    quality->frequency = fit->omega / (2 * M_PI);
    quality->amplitude = cabs(common);
    quality->sinad_db = decibels(quality->amplitude / sqrt(2 * squares / (double)fit->length));
    quality->enob = (quality->sinad_db - 10 * log10(1.5)) / (20 * log10(2));
    double spur = strongest_line(self, MAIN_LOBE, quality->frequency, &frequency);
    if (distance(fit, frequency, 0.5) < 1) /* there a line meets its own mirror image */
        spur *= M_SQRT1_2;
    quality->sfdr_db = decibels(quality->amplitude / spur);
    quality->worst_spur_dbc = decibels(worst_spur(fit) / quality->amplitude);
}

bool mclab_adc_tone_measure(mclab_adc_tone *self, const float *record, mclab_tone_quality *quality,
                            mclab_tone_estimate *estimate, mclab_error *error)
{
    tone_fit *fit = &self->fit;
    const size_t length = fit->length;
    if (!mclab_check_finite("the samples", record, length, error))
        return false;
    double mean = 0, frequency = 0, power = 0;
    for (size_t n = 0; n < length; n++)
        mean += record[n] / (double)length;
    for (size_t n = 0; n < length; n++) {
        self->fft.in[n].re = (float)(record[n] - mean) * self->window[n];
        power += pow(record[n] - mean, 2) / (double)length;
    }
    const double amplitude = strongest_line(self, 1.5, 0, &frequency);
    /* The tone must hold nearly half the power, and stand above the rounding of the DC in floats.
     */
    if (!(amplitude * amplitude / 2 > 0.4 * power && power > 1e-13 * mean * mean))
        return mclab_fail(error, "no single tone stands out; it must hold most of the power and "
                                 "make two cycles or more");

    const size_t clipped =
        piled_up(record, length, 1, &fit->high) + piled_up(record, length, -1, &fit->low);
    quality->clipped = (double)clipped / (double)length;
    quality->hidden_harmonic = choose_harmonics(fit, frequency);
    fit->omega = 2 * M_PI * frequency;
    if (!mclab_tone_fit(fit, record))
        return mclab_fail(error, "the fit of the tone did not converge");
    rate(self, record, quality);
    mclab_tone_faults(fit, self->zone, estimate);
    return true;
}
