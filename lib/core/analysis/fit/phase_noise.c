/* Tells phase noise from plain noise.
 *
 * Phase noise moves each sample across its own direction, and plain noise as much along it. Let P
 * be the transform of a row's error times its conjugate signal. At m carrier spacings, -Re(P[m]
 * P[-m]) is the excess of the motion across, to which plain noise adds nothing on average. So even
 * a white floor of phase noise shows, and nothing need be fitted in each row.
 *
 * How strongly these statistics answer depends on the carriers, the channel and the constellation.
 * That is measured, by putting known noise of each kind on the rows that were received. */
#include "analysis/fit/fit.h"

#include <mclab/random.h>

enum { TRIALS = 768 }; /* rows for each kind of known noise, which give its answers to 2% */

typedef enum { PLAIN, WIENER, FLOOR, N_KINDS } noise_kind;

/* The excess, weighed for a Wiener spectrum and for a flat one; the motion along; and the power. */
enum { SLOW, FLAT, ALONG, POWER, N_STATISTICS };

/* Sums over rows. */
typedef struct {
    double sum[N_STATISTICS], products[N_STATISTICS][N_STATISTICS], count;
    double with_gain; /* the power, before the common gains were taken out */
} moments;

/* How Wiener phase noise spreads over the shifts, for a phase that gains unit variance a sample. */
static double wiener_shape(size_t m, size_t size)
{
    return 1 / (2 * (double)size * pow(sin(M_PI * (double)m / (double)size), 2));
}

/* Of a shift by m carriers, the share of the first frame's carriers that stay on active ones. */
static void fill_overlaps(model *self, double *overlaps)
{
    mclab_cf32 *used = self->line;
    for (size_t k = 0; k < self->size; k++)
        used[k] = (mclab_cf32){self->frames->kept->active[k], 0};
    mclab_to_samples(self, used, used);
    for (size_t n = 0; n < self->size; n++)
        self->forward.in[n] = (mclab_cf32){power_of(used[n]), 0};
    mclab_fft_run(&self->forward);
    for (size_t m = 0; m < self->size; m++)
        overlaps[m] = fmax(self->forward.out[m].re / self->frames->n_active, 0);
}

static const mclab_cf32 *fill_signal(model *self, size_t place)
{
    mclab_cf32 *signal = self->line;
    for (size_t k = 0; k < self->size; k++)
        signal[k] = times(self->gain[place + k],
                          plus(self->sent[place + k], self->parts[PART_COMPRESSION][place + k]));
    mclab_to_samples(self, signal, signal);
    return signal;
}

/* Both rows are samples. The error first loses its common phase and its common gain, which would
 * count as a motion along. `excess` may be NULL. */
static void add_row(model *self, const fit_frame *frame, const mclab_cf32 *signal,
                    mclab_cf32 *error, const double *slow_weights, double *excess, moments *to)
{
    const size_t size = self->size;
    const mclab_cf32 *p = self->forward.out;
    const double unit = 1 / (frame->n_active * frame->n_active);
    const double complex common = inner(error, signal, size) * ratio(1, energy_of(signal, size));
    to->with_gain += (energy_of(error, size) - pow(cimag(common), 2) * energy_of(signal, size)) /
                     frame->n_active;
    add_multiple(-common, signal, size, error);
    for (size_t n = 0; n < size; n++)
        self->forward.in[n] = times(error[n], conjugate(signal[n]));
    mclab_fft_run(&self->forward);
    double values[N_STATISTICS] = {[POWER] = energy_of(error, size) / frame->n_active};
    for (size_t m = 1; 2 * m < size; m++) {
        const double across = -times(p[m], p[size - m]).re * unit;
        values[SLOW] += slow_weights[m] * across;
        values[FLAT] += across;
        values[ALONG] += power_of(plus(p[m], conjugate(p[size - m]))) * unit;
        if (excess)
            excess[m] += across;
    }
    for (size_t a = 0; a < N_STATISTICS; a++) {
        to->sum[a] += values[a];
        for (size_t b = 0; b < N_STATISTICS; b++)
            to->products[a][b] += values[a] * values[b];
    }
    to->count++;
}

static void add_trial(model *self, const fit_frame *frame, size_t row, size_t trial,
                      const double *slow_weights, moments known[N_KINDS])
{
    const size_t size = self->size;
    const mclab_random random = mclab_random_stream(0, MCLAB_RANDOM_NOISE, trial);
    const mclab_cf32 *signal = fill_signal(self, place_of(self, frame, row));
    mclab_cf32 *draws = self->line + size, *error = draws + size;
    mclab_random_gaussian(&random, 0, 1, size, draws);
    for (int kind = 0; kind < N_KINDS; kind++) {
        float phase = 0;
        for (size_t n = 0; n < size; n++) {
            phase = kind == WIENER ? phase + draws[n].re : draws[n].im;
            error[n] = kind == PLAIN ? draws[n] : times(signal[n], (mclab_cf32){0, phase});
        }
        mclab_to_carriers(self, frame, error, error);
        mclab_to_samples(self, error, error);
        add_row(self, frame, signal, error, slow_weights, NULL, known + kind);
    }
}

/* What a statistic gives for each unit of the error's power. */
static double answer(const moments *of, size_t statistic)
{
    return ratio(of->sum[statistic], of->sum[POWER]);
}

static double weighed(const moments *of, const double weights[N_STATISTICS])
{
    double sum = 0;
    for (size_t a = 0; a < N_STATISTICS; a++)
        sum += weights[a] * answer(of, a);
    return sum;
}

/* The standard error of that sum over `count` rows like these, as a share of their power. */
static double scatter(const moments *of, const double weights[N_STATISTICS], double count)
{
    double variance = 0;
    for (size_t a = 0; a < N_STATISTICS; a++)
        for (size_t b = 0; b < N_STATISTICS; b++)
            variance += weights[a] * weights[b] *
                        (of->products[a][b] - of->sum[a] * of->sum[b] / of->count);
    return ratio(sqrt(fmax(variance, 0) * of->count / count), of->sum[POWER]);
}

/* `excess` is each shift's, as a share of the error; it is scaled here so that it adds up to
 * `level`. Any one shift shows a little at all the others. */
static void describe_spectrum(model *self, const double *overlaps, const double *excess,
                              double share, double level)
{
    const size_t size = self->size;
    const double n_active = self->frames->n_active, crosstalk = share / n_active;
    double densities[MCLAB_ANALYZER_MAX_OCTAVES] = {0}, deviations[MCLAB_ANALYZER_MAX_OCTAVES],
           shapes[MCLAB_ANALYZER_MAX_OCTAVES], total = 0;
    size_t n = 0;
    for (size_t low = 1; 2 * low < size && overlaps[low] > 0.2; low *= 2, n++) {
        double count = 0, sum = 0, weight = 0, overlap = 0, shape = 0;
        for (size_t m = low; m < 2 * low && 2 * m < size; m++, count++) {
            sum += excess[m] - 0.9 * crosstalk * overlaps[m];
            weight += overlaps[m] * overlaps[m];
            overlap += overlaps[m];
            shape += wiener_shape(m, size);
        }
        densities[n] = sum / weight;
        deviations[n] =
            hypot(1 / (n_active * sqrt((double)self->n_rows * weight)), 0.1 * crosstalk);
        shapes[n] = shape / count;
        total += 2 * fmax(densities[n], 0) * overlap;
    }
    /* A window's two ends differ in phase, which doubles what a falling spectrum seems to hold. */
    const double leaked = n ? fmax(densities[0] - fmax(densities[n - 1], 0), 0) / 2 / shapes[0] : 0;
    for (size_t octave = 0; octave < n; octave++) {
        const double density = densities[octave] - leaked * shapes[octave];
        self->result.phase_spectrum[octave] =
            density > 3 * deviations[octave] ? density * ratio(level, fmax(total, share)) : 0;
    }
    self->result.n_octaves = n;
}

/* Weights that give the Wiener noise's and the floor's shares of the error. Without a floor, the
 * first is the sharper. */
static void choose_weights(const moments known[N_KINDS], bool with_floor, double *wiener,
                           double *white)
{
    const double a = answer(known + WIENER, SLOW), b = answer(known + FLOOR, SLOW),
                 c = answer(known + WIENER, FLAT), d = answer(known + FLOOR, FLAT),
                 inverse = ratio(1, a * d - b * c);
    wiener[SLOW] = with_floor ? d * inverse : ratio(1, a);
    wiener[FLAT] = with_floor ? -b * inverse : 0;
    white[SLOW] = with_floor ? -c * inverse : 0;
    white[FLAT] = with_floor ? a * inverse : 0;
}

/* `kept` is the share of each row's error that fitting the channel leaves in that row. The rest
 * comes back in the other rows, where it looks like plain noise. */
static phase_share share_of(const moments *seen, const moments known[N_KINDS], double kept)
{
    double wiener[N_STATISTICS] = {0}, white[N_STATISTICS] = {0};
    choose_weights(known, true, wiener, white);
    const double floor_doubt =
        fmax(scatter(seen, white, seen->count), scatter(known + PLAIN, white, seen->count) / 2);
    choose_weights(known, weighed(seen, white) > 2.5 * floor_doubt, wiener, white);

    /* Where the phase noise is the most, the motion along measures the rest far better than the
     * difference would. So both are measured, and scaled to add up. */
    double phase[N_STATISTICS] = {0},
           plain[N_STATISTICS] = {[ALONG] = ratio(1, answer(known + PLAIN, ALONG))};
    for (size_t a = SLOW; a <= FLAT; a++) {
        phase[a] = (wiener[a] + white[a]) / kept;
        plain[a] =
            -(1 - kept) * phase[a] - plain[ALONG] * (wiener[a] * answer(known + WIENER, ALONG) +
                                                     white[a] * answer(known + FLOOR, ALONG));
    }
    const double across = weighed(seen, phase), chance = scatter(known + PLAIN, phase, seen->count);
    /* Among many rows, a few with a burst must not decide it. */
    const double among_rows = fmin(seen->count / 12, 3) * scatter(seen, phase, seen->count);
    if (!(fabs(across) > fmax(sure * chance, among_rows)))
        return (phase_share){0, 0, 0};
    const double both = across + fmax(weighed(seen, plain), 0),
                 share = across > 0 ? across / both : across;
    /* Each part is its share of the power, and both vary from row to row. */
    double of_phase[N_STATISTICS], of_rest[N_STATISTICS];
    for (size_t a = 0; a < N_STATISTICS; a++) {
        const double gradient = (1 - share) * phase[a] - share * plain[a];
        of_phase[a] = (a == POWER) * share + gradient;
        of_rest[a] = (a == POWER) * (1 - share) - gradient;
    }
    const double calibration = 0.01 * share;
    return (phase_share){share,
                         hypot(fmax(scatter(seen, of_phase, seen->count), chance), calibration),
                         hypot(scatter(seen, of_rest, seen->count), calibration)};
}

phase_share mclab_measure_phase_noise(model *self)
{
    const size_t size = self->size, repeats = (TRIALS - 1) / self->n_rows + 1,
                 stride = mclab_max(self->n_rows / TRIALS, 1);
    double *overlaps = self->sums, *excess = overlaps + size, *slow_weights = excess + size;
    double wiener_level = 0, kept = 0;
    fill_overlaps(self, overlaps);
    for (size_t m = 1; 2 * m < size; m++) {
        slow_weights[m] = wiener_shape(m, size);
        wiener_level += 2 * slow_weights[m] * overlaps[m];
        excess[m] = 0;
    }
    moments seen = {0}, known[N_KINDS] = {0};
    EACH_FRAME(frame, self)
    {
        kept += kept_share(frame) * (double)(frame->n_rows - 1) /
                (double)(self->n_rows - self->n_frames);
        for (size_t row = 0, number = frame->first_row; row < frame->n_rows; row++, number++) {
            const size_t place = place_of(self, frame, row);
            mclab_to_samples(self, self->error + place, self->line + size);
            add_row(self, frame, fill_signal(self, place), self->line + size, slow_weights, excess,
                    &seen);
            for (size_t i = 0; i < repeats && number % stride == 0; i++)
                add_trial(self, frame, row, number * repeats + i, slow_weights, known);
        }
    }
    phase_share found = share_of(&seen, known, kept);
    found.share *= fmin(ratio(seen.sum[POWER], seen.with_gain) * known[PLAIN].with_gain /
                            known[PLAIN].sum[POWER],
                        1);
    for (size_t m = 1; 2 * m < size; m++)
        excess[m] = ratio(excess[m], kept * seen.sum[POWER]);
    if (found.share > 0) {
        const double level = found.share * mclab_error_power(self);
        self->result.linewidth = level / (2 * M_PI * wiener_level);
        describe_spectrum(self, overlaps, excess, found.share, level);
    }
    return found;
}
