#include "adc/estimate/tone/faults.h"
#include "adc/estimate/tone/spectrum.h"
#include "base/numbers.h"
#include "base/object.h"

/* With fewer cycles in the record, the tone cannot be told from DC and its own harmonics. */
static const double fewest_cycles = 1.5;
/* In bins. Nearer to fs/2 the samples see only a part of a beat, which fits many amplitudes. On a
 * tone right at fs/2 the fit was seen to wander up to 0.4 bins. */
static const double nearest_to_nyquist = 0.6;
/* Below this, what was fitted is hardly stronger than what it leaves, and is no test tone. */
static const double lowest_sinad_db = 3;

struct mclab_adc_tone {
    tone_fit fit; /* first, where its tables are aligned */
    unsigned zone;
    tone_spectrum spectrum;
    float *rest; /* the record without the tone */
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
    self->fit.sums.loops = PICK_PATH(mclab_simd_current(), mclab_tone_loops)();
    self->fit.sums.lanes = lanes;
    self->fit.sums.length = record_length;
    self->rest = mclab_alloc(record_length, sizeof *self->rest, error);
    if (!self->rest ||
        !mclab_tone_spectrum_init(&self->spectrum, self->fit.sums.loops, record_length, error)) {
        mclab_adc_tone_destroy(self);
        return NULL;
    }
    return self;
}

void mclab_adc_tone_destroy(mclab_adc_tone *self)
{
    if (!self)
        return;
    mclab_tone_spectrum_release(&self->spectrum);
    mclab_free(self->rest);
    mclab_free(self);
}

/* An unclipped sine spends at most 2.4 times as long in its last code as in the one before.
 * Three times, plus 5 for chance, is taken as clipping if it holds a thousandth of the record. */
static size_t piled_up(tone_top top, size_t n)
{
    const bool clipped =
        top.count[1] > 0 && top.count[0] > 3 * top.count[1] + 5 && top.count[0] > n / 1000;
    return clipped ? top.count[0] : 0;
}

/* A harmonic that falls on another line cannot be told from it, and is not fitted. */
static unsigned choose_harmonics(tone_fit *fit, double f)
{
    const double apart = 1.5; /* bins; lines this far apart hardly hinder each other's fit */
    const size_t lanes = fit->sums.lanes, length = fit->sums.length;
    unsigned hidden = 0;
    fit->n_harmonics = 0;
    for (unsigned order = 2; order <= TONE_LAST_HARMONIC; order++) {
        const double line = order * f;
        bool on_spur = false, on_other = tone_distance(length, line, 0) < apart ||
                                         tone_distance(length, line, f) < apart;
        for (size_t k = 1; k < lanes; k++) {
            const double tone = (double)k / (double)lanes;
            on_spur = on_spur || tone_distance(length, line, tone) < apart ||
                      tone_distance(length, line, tone + f) < apart;
        }
        for (unsigned h = 0; h < fit->n_harmonics; h++)
            on_other = on_other || tone_distance(length, line, fit->harmonics[h] * f) < apart;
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
    const size_t lanes = fit->sums.lanes;
    double worst = 0;
    for (size_t k = 1; k < lanes; k++) {
        const double complex turn = phasor(-(double)k / (double)lanes);
        double complex tone = 0, image = 0;
        for (size_t lane = lanes; lane-- > 0;) {
            tone = tone * turn + fit->unknowns[3 * lane];
            image = image * turn + lane_phasor(fit, lane);
        }
        worst = fmax(worst, fmax(cabs(image), cabs(tone) * (2 * k == lanes ? M_SQRT2 : 2)));
    }
    return worst / (double)lanes;
}

static double decibels(double amplitude_ratio)
{
    return fmin(fmax(20 * log10(amplitude_ratio), -300), 300);
}

/* Everything but DC and the tone that the lanes have in common counts against the converter. */
static void rate(mclab_adc_tone *self, const float *record, double unit,
                 mclab_tone_quality *quality)
{
    tone_fit *fit = &self->fit;
    const size_t length = fit->sums.length;
    const double squares = mclab_tone_fit_rest(fit, record, self->rest, &quality->amplitude);
    const double rest = sqrt(2 * squares / (double)length); /* as the amplitude of one line */
    quality->frequency = fit->omega / (2 * M_PI);
    quality->sinad_db = decibels(quality->amplitude / rest);
    quality->enob = (quality->sinad_db - 10 * log10(1.5)) / (20 * log10(2));

    mclab_tone_spectrum_take(&self->spectrum, self->rest, 0, unit);
    tone_line spur = mclab_tone_strongest(&self->spectrum, TONE_MAIN_LOBE, quality->frequency);
    if (tone_distance(length, spur.frequency, 0.5) < 1) /* there a line meets its mirror image */
        spur.amplitude *= M_SQRT1_2;
    quality->sfdr_db = decibels(quality->amplitude / (spur.amplitude * unit));
    /* Where the tone hides a fault, the fit may put anything on two spurs that cancel. */
    quality->worst_spur_dbc = decibels(fmin(worst_spur(fit), rest) / quality->amplitude);
}

/* `quality` is NULL if the fit did not settle. A bad fit that started within the window's main lobe
 * of DC or fs/2 is put down to that. */
static bool check_fit(size_t length, double start, const mclab_tone_quality *quality,
                      mclab_error *error)
{
    const bool fits = quality && quality->sinad_db >= lowest_sinad_db;
    const double frequency = fits ? quality->frequency : start;
    if (frequency * (double)length < (fits ? fewest_cycles : TONE_MAIN_LOBE))
        return mclab_fail(error,
                          "the tone makes too few cycles in the record; it needs two or more");
    if ((0.5 - frequency) * (double)length < (fits ? nearest_to_nyquist : TONE_MAIN_LOBE))
        return mclab_fail(error, "the tone is too near fs/2 to show its amplitude; move it");
    if (!quality)
        return mclab_fail(error, "the fit of the tone did not converge");
    return fits ||
           mclab_fail(error, "the best tone leaves a SINAD of %.1f dB, so the fit means nothing",
                      quality->sinad_db);
}

bool mclab_adc_tone_measure(mclab_adc_tone *self, const float *record, mclab_tone_quality *quality,
                            mclab_tone_estimate *estimate, mclab_error *error)
{
    tone_fit *fit = &self->fit;
    const tone_loops *loops = fit->sums.loops;
    const size_t length = fit->sums.length;
    const double mean = loops->sum(record, length) / (double)length;
    if (!isfinite(mean))
        return mclab_check_finite("the samples", record, length, error);
    const tone_top high = loops->top(record, length, 1), low = loops->top(record, length, -1);
    const double unit = (double)high.value[0] + low.value[0];
    const double power = mclab_tone_spectrum_take(&self->spectrum, record, mean, unit);
    const tone_line tone = mclab_tone_strongest(&self->spectrum, fewest_cycles, 0);
    /* The tone must hold nearly half the power, and stand above the rounding of the DC in floats.
     */
    if (!(tone.amplitude * tone.amplitude / 2 > 0.4 * power &&
          power * unit * unit > 1e-13 * mean * mean))
        return mclab_fail(error, "no single tone stands out; it must hold most of the power and "
                                 "make two cycles or more");

    fit->sums.high = piled_up(high, length) ? high.value[0] : INFINITY;
    fit->sums.low = piled_up(low, length) ? -low.value[0] : -INFINITY;
    quality->clipped = (double)(piled_up(high, length) + piled_up(low, length)) / (double)length;
    quality->hidden_harmonic = choose_harmonics(fit, tone.frequency);
    fit->omega = 2 * M_PI * tone.frequency;
    /* A fit that leaves the line that it started on has found something else. */
    const bool settled = mclab_tone_fit(fit, record) &&
                         fabs(fit->omega / (2 * M_PI) - tone.frequency) * (double)length < 1;
    if (settled)
        rate(self, record, unit, quality);
    return check_fit(length, tone.frequency, settled ? quality : NULL, error) &&
           mclab_tone_faults(fit, self->zone, estimate, error);
}
