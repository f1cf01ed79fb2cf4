/* Spurs. A tone is an error whose phase advances by the same angle from each row to the next, which
 * no error made of the data does, however unevenly that is spread over the band. */
#include "analysis/fit/fit.h"

/* A tone gets a new amplitude every so many rows, and may so wander with an oscillator. */
enum { STEADY_ROWS = 8 };

/* A tone at `frequency` in a window that begins at sample 0. Returns its energy there. */
static double fill_shape(model *self, const fit_frame *frame, double frequency, mclab_cf32 *shape)
{
    fill_turning(1, frequency - frame->cfo, self->size, shape);
    mclab_to_carriers(self, frame, shape, shape);
    return energy_of(shape, self->size);
}

static double complex start_of(const model *self, const fit_frame *frame, size_t row,
                               double frequency)
{
    return phasor((frequency - frame->cfo) * (double)row_of(self, frame, row)->window);
}

/* Leaves the tone's shape in `line`, and in `target` the amplitude that each row's error shows.
 * Returns the shape's energy. */
static double read_amplitudes(model *self, const fit_frame *frame, double frequency)
{
    const double energy = fill_shape(self, frame, frequency, self->line);
    for (size_t row = 0; row < frame->n_rows; row++)
        self->target[row] =
            to_cf32(inner(self->error + place_of(self, frame, row), self->line, self->size) *
                    conj(start_of(self, frame, row, frequency)) * ratio(1, energy - 1e-6));
    return energy;
}

static double energy_at(model *self, double frequency)
{
    double sum = 0;
    EACH_FRAME(frame, self)
    {
        const double energy = read_amplitudes(self, frame, frequency);
        sum += energy * energy_of(self->target, frame->n_rows);
    }
    return sum;
}

/* The mean product of the amplitudes of rows `lag` apart. */
static double complex advance_at(model *self, double frequency, size_t lag)
{
    double complex advance = 0;
    double count = 0;
    EACH_FRAME(frame, self)
    {
        if (frame->n_rows <= lag)
            continue;
        read_amplitudes(self, frame, frequency);
        advance += inner(self->target + lag, self->target, frame->n_rows - lag);
        count += (double)(frame->n_rows - lag);
    }
    return advance * ratio(1, count);
}

static double refined(model *self, double frequency, size_t lag)
{
    return frequency + carg(advance_at(self, frequency, lag)) /
                           (2 * M_PI * (double)(lag * (self->size + self->prefix)));
}

/* False if the error holds no further tone. */
static bool find_tone(model *self, double *frequency)
{
    const size_t size = self->size, length = OVERSAMPLING * size, stride = size + self->prefix;
    double *squares = self->sums, n_pairs = 0, cfo = 0;
    mclab_cf32 *previous = self->line, *advances = previous + length;
    memset(squares, 0, length * sizeof *squares);
    clear(advances, length);
    clear(self->wide_forward.in, length);
    EACH_FRAME(frame, self)
    {
        cfo += frame->cfo / (double)self->n_frames;
        for (size_t row = 0; row < frame->n_rows; row++) {
            const mclab_cf32 *spectrum = self->wide_forward.out;
            const fit_row *it = row_of(self, frame, row);
            mclab_to_samples(self, self->error + place_of(self, frame, row), self->wide_forward.in);
            mclab_fft_run(&self->wide_forward);
            if (row && it->window == it[-1].window + stride) {
                n_pairs++;
                for (size_t i = 0; i < length; i++) {
                    advances[i] = plus(advances[i], times(spectrum[i], conjugate(previous[i])));
                    squares[i] += (double)power_of(spectrum[i]) * power_of(previous[i]);
                }
            }
            copy(spectrum, length, previous);
        }
    }
    size_t peak = 0;
    for (size_t i = 1; i < length; i++)
        peak = power_of(advances[i]) > power_of(advances[peak]) ? i : peak;
    const double complex advance = from_cf32(advances[peak]);
    const double noise = mclab_error_power(self) * (double)size;
    /* Beyond chance at any of the frequencies, and steadier than a strong error there would be. */
    if (!(cabs(advance) > noise * (4 * sqrt(n_pairs) + 8) &&
          cabs(advance) > fmin(3.5, 0.5 * sqrt(n_pairs)) * sqrt(squares[peak])))
        return false;

    /* The advance fixes the frequency but for whole turns. A tone in the idle carriers shows
     * itself at the band's edge, so look a few turns away. */
    const double coarse = mclab_signed_bin(peak, length) / (double)length,
                 rest = remainder(carg(advance) / (2 * M_PI) - coarse * (double)stride, 1);
    double most = -1;
    for (int turns = -3; turns <= 3; turns++) {
        const double candidate = cfo + coarse + (rest + turns) / (double)stride,
                     energy = energy_at(self, candidate);
        *frequency = energy > most ? candidate : *frequency;
        most = fmax(most, energy);
    }
    /* An echo ties each row to the next, but to no later one. */
    return cabs(advance_at(self, *frequency, 2)) > 0.5 * cabs(advance_at(self, *frequency, 1));
}

/* Moves one tone from the error into the part. Returns its energy. */
static double take_tone(model *self, double frequency)
{
    const size_t size = self->size;
    double total = 0;
    EACH_FRAME(frame, self)
    {
        const double energy = read_amplitudes(self, frame, frequency);
        const size_t n_runs = (frame->n_rows + STEADY_ROWS - 1) / STEADY_ROWS;
        for (size_t run = 0; run < n_runs; run++) {
            const size_t first = run * frame->n_rows / n_runs,
                         end = (run + 1) * frame->n_rows / n_runs;
            double complex mean = 0;
            for (size_t row = first; row < end; row++)
                mean += from_cf32(self->target[row]) / (double)(end - first);
            for (size_t row = first; row < end; row++) {
                const double complex amplitude = mean * start_of(self, frame, row, frequency);
                const size_t place = place_of(self, frame, row);
                add_multiple(amplitude, self->line, size, self->parts[PART_TONES] + place);
                add_multiple(-amplitude, self->line, size, self->error + place);
            }
            total += squared_magnitude(mean) * energy * (double)(end - first);
        }
        self->unknowns[PART_TONES] += (double)n_runs;
    }
    return total;
}

/* What a tone leaves behind, as it wanders or while the channel settles, is no second tone.
 * Nor is one worth fitting that has a fiftieth of the strongest's power. */
static bool is_new(model *self, double frequency)
{
    if (self->n_tones && energy_at(self, frequency) < 0.02 * self->tone_energies[0])
        return false;
    for (size_t tone = 0; tone < self->n_tones; tone++)
        if (fabs(frequency - self->tones[tone]) < 0.1 / (double)self->size)
            return false;
    return true;
}

void mclab_fit_tones(model *self)
{
    for (size_t i = 0; self->n_tones && i < self->n_rows * self->size; i++)
        self->error[i] = plus(self->error[i], self->parts[PART_TONES][i]);
    clear(self->parts[PART_TONES], self->n_rows * self->size);
    self->unknowns[PART_TONES] = 0;
    for (size_t tone = 0; tone < MCLAB_ANALYZER_MAX_TONES; tone++) {
        double frequency = self->tones[tone];
        if (tone == self->n_tones && !(find_tone(self, &frequency) && is_new(self, frequency)))
            break;
        self->n_tones = mclab_max(self->n_tones, tone + 1);
        self->tones[tone] = refined(self, refined(self, frequency, 1), STEADY_ROWS / 2);
        self->tone_energies[tone] = take_tone(self, self->tones[tone]);
    }
    if (self->n_tones)
        EACH_FRAME(frame, self)
    mclab_fit_channel(self, frame);
}
