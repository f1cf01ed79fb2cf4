/* The sampled method for any uncoded link whose receiver is linear. A run draws a frame's data and
 * channel, sends it through the real stages without noise, and integrates over the noise.
 *
 * Rare errors come from high peaks if there is an amplifier, and from deep fades if the channel
 * fades. Most runs draw one of those on purpose. A run's weight is one over the mixture's favour:
 * how much likelier the draw is under all kinds of run together than in truth. */
#include "base/numbers.h"
#include "theory/common/gray_thresholds.h"
#include "theory/stages/fades.h"
#include "theory/stages/peaks.h"
#include "theory/stages/quiet_link.h"

/* This share of the runs are true draws. It bounds a weight near 4, so where neither peaks nor
 * fades matter, little is lost. */
static const double true_share = 0.25;

/* Fewer carriers cannot add up to a rare peak. */
enum { FEWEST_FOR_PEAKS = 12 };

/* Q is tabulated up to Q(16) = 6e-58. Straight lines at 256 steps to a unit miss it by 5e-5 at a
 * BER of 1e-7, and take a tenth of erfc's time. */
enum { TAIL_STEPS = 256, TAIL_END = 16 };

/* A run's first random words: its kind, the symbol that peaks, and what peaks or fades ask for. */
enum { CHOICES = 2 + PEAK_CHOICES + FADE_CHOICES };

typedef struct {
    predictor_method method;
    const link_model *model;
    quiet_link link;
    peaks peaks;
    fades fades;
    double peak_share, fade_share;
    mclab_random random;
    uint32_t *words;
    uint16_t *levels; /* [point][rail] */
    double tails[TAIL_STEPS * TAIL_END + 1];
} sampled_link;

static inline double tail(const sampled_link *self, double x)
{
    const double steps = fabs(x) * TAIL_STEPS;
    double value = 0;
    if (steps < TAIL_STEPS * TAIL_END) {
        const double *near = self->tails + (int)steps;
        value = near[0] + (near[1] - near[0]) * (steps - (int)steps);
    }
    return x < 0 ? 1 - value : value;
}

/* As mclab_rail_errors(), from the table. `miss` is the received value less the sent one, in half
 * spacings, and `sharpness` one over the noise's deviation in those. */
static inline double rail_errors(const sampled_link *self, unsigned bits, unsigned level,
                                 double miss, double sharpness)
{
    const unsigned top = (1U << bits) - 1;
    double errors = (level < top) * tail(self, (1 - miss) * sharpness) +
                    (level > 0) * tail(self, (1 + miss) * sharpness);
    /* A further threshold more than 6 deviations away adds under 1e-6 of the nearer one's share. */
    for (unsigned k = 1; k < top && (2 * k + 1 - fabs(miss)) * sharpness < 6; k++) {
        if (level + k < top)
            errors +=
                crossing_weight(level, level + k + 1) * tail(self, (2 * k + 1 - miss) * sharpness);
        if (level > k)
            errors +=
                crossing_weight(level, level - k) * tail(self, (2 * k + 1 + miss) * sharpness);
    }
    return errors;
}

/* Of the frame that has just run. `deviation` is the noise's, in half spacings. */
static double frame_ber(const sampled_link *self, double deviation)
{
    const quiet_link *link = &self->link;
    const mclab_qam *qam = &self->model->qam;
    const mclab_cf32 *points = link->frame->points + link->first_data;
    const uint16_t *levels = self->levels + 2 * link->first_data;
    const double scale = 1 / half_spacing_of(qam), unit = 1 / deviation;
    const int top_i = (1 << qam->bits_i) - 1, top_q = (1 << qam->bits_q) - 1;
    double errors = 0, variances[2], known[2] = {0, 0}, sharpness[2] = {0, 0};
    for (size_t i = 0; i < link->n_data; i++) {
        if (!quiet_link_noise(link, i, variances) || !isfinite(points[i].re + points[i].im)) {
            errors += mclab_qam_bits(qam) / 2.0;
            continue;
        }
        for (size_t rail = 0; rail < 2; rail++) /* in a flat channel, all carriers share one root */
            if (variances[rail] != known[rail])
                sharpness[rail] = unit / sqrt(known[rail] = variances[rail]);
        errors += rail_errors(self, qam->bits_i, levels[2 * i],
                              points[i].re * scale - (2 * levels[2 * i] - top_i), sharpness[0]) +
                  rail_errors(self, qam->bits_q, levels[2 * i + 1],
                              points[i].im * scale - (2 * levels[2 * i + 1] - top_q), sharpness[1]);
    }
    return errors / (double)(link->n_data * mclab_qam_bits(qam));
}

/* Fills the frame's points, and returns the correction of mclab_peaks_draw(). */
static double draw_data(sampled_link *self, bool with_peak)
{
    const quiet_link *link = &self->link;
    const mclab_qam *qam = &self->model->qam;
    const uint32_t *words = self->words + CHOICES;
    const unsigned top_i = (1U << qam->bits_i) - 1, top_q = (1U << qam->bits_q) - 1;
    uint16_t *levels = self->levels;
    for (size_t i = 0; i < link->n_points; i++) {
        levels[2 * i] = (uint16_t)(words[2 * i] & top_i);
        levels[2 * i + 1] = (uint16_t)(words[2 * i + 1] & top_q);
    }
    double correction = 1;
    if (with_peak) {
        const size_t symbol = self->words[1] % link->frame->n_data,
                     first = 2 * (link->first_data + symbol * self->model->n_active);
        correction = mclab_peaks_draw(&self->peaks, self->words + 2, words + first, levels + first);
    }
    const float unit = qam->half_spacing;
    mclab_cf32 *points = link->frame->points;
    for (size_t i = 0; i < link->n_points; i++)
        points[i] = (mclab_cf32){(float)(2 * levels[2 * i] - (int)top_i) * unit,
                                 (float)(2 * levels[2 * i + 1] - (int)top_q) * unit};
    return correction;
}

static double run(predictor_method *method, double sigma, uint64_t number)
{
    sampled_link *self = (sampled_link *)method;
    const quiet_link *link = &self->link;
    const link_frame *frame = link->frame;
    const double deviation =
        sigma * sqrt(frame->symbol_energy) / half_spacing_of(&self->model->qam);
    self->random.stream = number;
    mclab_random_words(&self->random, 0, CHOICES + 2 * link->n_points, self->words);
    const double kind = self->words[0] * 0x1p-32;
    const double correction = draw_data(self, kind < self->peak_share);

    double favour = 1 - self->peak_share - self->fade_share;
    for (size_t s = 0; self->peak_share > 0 && s < frame->n_data; s++)
        favour += self->peak_share / (double)frame->n_data *
                  mclab_peaks_favour(&self->peaks,
                                     frame->points + link->first_data + s * self->model->n_active);
    if (self->fade_share > 0) {
        /* The noise decides from a power of deviation^2 down. Single precision holds one of 1e-10.
         */
        const uint32_t *choices = self->words + 2 + PEAK_CHOICES;
        favour += self->fade_share * mclab_fades_draw(&self->fades, number,
                                                      kind >= 1 - self->fade_share ? choices : NULL,
                                                      fmin(fmax(deviation * deviation, 1e-10), 1));
    }
    mclab_quiet_link_run(link, number);
    return frame_ber(self, deviation) * correction / favour;
}

static void release(predictor_method *method)
{
    sampled_link *self = (sampled_link *)method;
    mclab_quiet_link_release(&self->link);
    mclab_peaks_release(&self->peaks);
    mclab_fades_release(&self->fades);
    mclab_free(self->words);
    mclab_free(self->levels);
}

/* A channel that moves, or lies between the samples, is left to the link's own stage. An amplifier
 * needs every rare cause to be drawn on purpose, or a steady mean would hide the one that is not.
 */
static bool choose_kinds(sampled_link *self, const mclab_link_config *config, mclab_error *error)
{
    const link_model *model = self->model;
    const bool with_peaks = self->link.has_amplifier;
    const bool with_fades = model->scattered > 0 && config->doppler == 0 &&
                            !config->profile.interpolate && config->n_taps == 0;
    if (with_peaks && model->n_active < FEWEST_FOR_PEAKS)
        return mclab_fail(error, "assumes at least %d carriers, with an amplifier",
                          FEWEST_FOR_PEAKS);
    if (with_peaks && model->scattered > 0 && !with_fades)
        return mclab_fail(error, "assumes still fading on whole samples, with an amplifier");
    const double share = (1 - true_share) / (with_peaks && with_fades ? 2 : 1);
    const double oversampling = fmax(1, mclab_settings_get(model->settings, "oversample"));
    self->peak_share = with_peaks ? share : 0;
    self->fade_share = with_fades ? share : 0;
    self->link.own_fading = with_fades ? &self->fades.stage : NULL;
    return (!with_peaks || mclab_peaks_init(&self->peaks, model, (size_t)oversampling, error)) &&
           (!with_fades || mclab_fades_init(&self->fades, model, config, self->link.frame, error));
}

bool mclab_make_sampled_link(const link_model *model, const mclab_link_config *config,
                             mclab_prediction kind, predictor_method **method, mclab_error *error)
{
    (void)kind;
    sampled_link *self =
        new_method(sizeof *self, (predictor_method){.release = release, .run = run}, method, error);
    if (!self || !mclab_quiet_link_init(&self->link, config, model->settings, error))
        return false;
    self->model = model;
    self->method.warning = self->link.frame->warning;
    self->random = mclab_random_stream(config->seed, MCLAB_RANDOM_SAMPLING, 0);
    self->words = mclab_alloc(CHOICES + 2 * self->link.n_points, sizeof *self->words, error);
    self->levels = mclab_alloc(2 * self->link.n_points, sizeof *self->levels, error);
    for (size_t i = 0; i <= (size_t)TAIL_STEPS * TAIL_END; i++)
        self->tails[i] = q_function((double)i / TAIL_STEPS);
    return self->words && self->levels && choose_kinds(self, config, error) &&
           mclab_quiet_link_measure_noise(&self->link, error);
}
