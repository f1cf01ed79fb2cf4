/* From a frame's samples to its rows, and what any receiver fits: channel, phases, drift and DC. */
#include "analysis/fit/fit.h"

void mclab_to_carriers(const model *self, const fit_frame *frame, const mclab_cf32 *in,
                       mclab_cf32 *out)
{
    const float scale = 1 / sqrtf((float)self->size);
    copy(in, self->size, self->forward.in);
    mclab_fft_run(&self->forward);
    for (size_t k = 0; k < self->size; k++)
        out[k] = scaled(self->forward.out[k], scale * frame->kept->active[k]);
}

void mclab_to_samples(const model *self, const mclab_cf32 *in, mclab_cf32 *out)
{
    const float scale = 1 / sqrtf((float)self->size);
    copy(in, self->size, self->backward.in);
    mclab_fft_run(&self->backward);
    for (size_t n = 0; n < self->size; n++)
        out[n] = scaled(self->backward.out[n], scale);
}

static void cut_windows(model *self, const fit_frame *frame)
{
    const kept_frame *kept = frame->kept;
    const size_t size = self->size;
    const float scale = (float)(frame->scale / sqrt((double)size));
    for (size_t row = 0; row < frame->n_rows; row++) {
        const size_t place = place_of(self, frame, row);
        const double body = (double)kept->places[row].body,
                     wanted = body + rint(kept->facts.clock * body) + (double)self->shift;
        const size_t window = (size_t)fmin(fmax(wanted, 0), (double)(kept->n_samples - size));
        mclab_cf32 *turn = self->turn + place;
        row_of(self, frame, row)->window = window;
        fill_turning(phasor(-frame->cfo * (double)window), -frame->cfo, size, turn);
        for (size_t n = 0; n < size; n++)
            self->forward.in[n] = times(kept->samples[window + n], turn[n]);
        mclab_fft_run(&self->forward);
        for (size_t k = 0; k < size; k++)
            self->received[place + k] = scaled(self->forward.out[k], scale);
    }
}

/* Fills a row's gain with its common phase and its delay alone. */
static void fill_rotation(model *self, const fit_frame *frame, size_t row)
{
    const fit_row *it = row_of(self, frame, row);
    const double body = (double)frame->kept->places[row].body;
    fill_delay(it->phase, body * (1 + frame->clock) - (double)it->window, self->size,
               self->gain + place_of(self, frame, row));
}

/* What left the sender's amplifier, and what arrived less the parts that were added to it. */
static void fill_both_ends(model *self, const fit_frame *frame)
{
    const size_t first = place_of(self, frame, 0), size = self->size, n = frame->n_rows * size;
    for (size_t i = 0; i < n; i++)
        self->clean[i] =
            plus(self->sent[first + i], plus(self->parts[PART_TX_IQ][first + i],
                                             self->parts[PART_COMPRESSION][first + i]));
    for (size_t i = 0; i < n; i += size)
        for (size_t k = 0; k < size; k++)
            self->target[i + k] = scaled(self->received[first + i + k], frame->kept->active[k]);
    for (size_t part = FIRST_RECEIVED_PART; part < N_PARTS; part++)
        for (size_t i = 0; i < n; i++)
            self->target[i] = minus(self->target[i], self->parts[part][first + i]);
}

/* Takes the channel from the first n_used rows, and sets the gain and the error of all. */
static void solve_channel(model *self, const fit_frame *frame, size_t n_used)
{
    const size_t size = self->size, first = place_of(self, frame, 0);
    mclab_cf32 *channel = frame->channel, *gain = self->gain + first, *weights = self->line;
    clear(channel, size);
    clear(weights, size);
    for (size_t row = 0; row < frame->n_rows; row++)
        fill_rotation(self, frame, row);
    for (size_t i = 0; i < n_used * size; i += size) {
        for (size_t k = 0; k < size; k++) {
            const mclab_cf32 expected = times(gain[i + k], self->clean[i + k]);
            channel[k] = plus(channel[k], times(self->target[i + k], conjugate(expected)));
            weights[k].re += power_of(expected);
        }
    }
    for (size_t k = 0; k < size; k++)
        channel[k] = over(channel[k], weights[k]);
    for (size_t i = 0; i < frame->n_rows * size; i += size) {
        for (size_t k = 0; k < size; k++) {
            gain[i + k] = times(gain[i + k], channel[k]);
            self->error[first + i + k] =
                minus(self->target[i + k], times(gain[i + k], self->clean[i + k]));
        }
    }
}

static void improve_phases(model *self, fit_frame *frame)
{
    const size_t size = self->size;
    const row_place *places = frame->kept->places;
    const double middle = (double)(places[0].body + places[frame->n_rows - 1].body) / 2;
    mclab_cf32 *expected = self->line, *tilted = expected + size;
    double slope = 0, weight = 0;
    for (size_t row = 0; row < frame->n_rows; row++) {
        const mclab_cf32 *gain = self->gain + place_of(self, frame, row),
                         *arrived = self->target + row * size;
        for (size_t k = 0; k < size; k++) {
            expected[k] = times(gain[k], self->clean[row * size + k]);
            tilted[k] = scaled(expected[k], self->frequencies[k]);
        }
        const double turned = carg(inner(arrived, expected, size)),
                     lever = 2 * M_PI * ((double)places[row].body - middle);
        row_of(self, frame, row)->phase += turned;
        slope -= lever * cimag(inner(arrived, tilted, size) * cexp(-I * turned));
        weight += lever * lever * energy_of(tilted, size);
    }
    frame->clock += ratio(slope, weight);
    frame->clock_weight = weight;
}

void mclab_fit_channel(model *self, fit_frame *frame)
{
    fill_both_ends(self, frame);
    improve_phases(self, frame);
    solve_channel(self, frame, frame->n_rows);
}

/* Unwraps the common phases, and returns their slope in cycles per sample. */
static double phase_slope(const model *self, const fit_frame *frame)
{
    fit_row *rows = row_of(self, frame, 0);
    double middle = 0, slope = 0, weight = 0;
    for (size_t row = 0; row < frame->n_rows; row++)
        middle += (double)rows[row].window / (double)frame->n_rows;
    for (size_t row = 0; row < frame->n_rows; row++) {
        if (row)
            rows[row].phase =
                rows[row - 1].phase + remainder(rows[row].phase - rows[row - 1].phase, 2 * M_PI);
        const double time = (double)rows[row].window - middle;
        slope += time * rows[row].phase;
        weight += time * time;
    }
    return ratio(slope, 2 * M_PI * weight);
}

bool mclab_start_frame(model *self, fit_frame *frame)
{
    const kept_frame *kept = frame->kept;
    const size_t first = place_of(self, frame, 0), n = frame->n_rows * self->size;
    const double energy = energy_of(kept->samples, kept->n_samples);
    if (!(energy > 1e-30 && energy < 1e30))
        return false;
    frame->scale = sqrt((double)kept->n_samples / energy);
    frame->cfo = kept->facts.cfo;
    frame->clock = kept->facts.clock;
    frame->dc = frame->leakage = 0;
    copy(kept->sent, n, self->sent + first);
    for (size_t part = 0; part < N_PARTS; part++)
        clear(self->parts[part] + first, n);
    for (int pass = 0; pass < 2; pass++) { /* the first finds the exact offset and level */
        for (size_t row = 0; row < frame->n_rows; row++)
            row_of(self, frame, row)->phase = 0;
        cut_windows(self, frame);
        fill_both_ends(self, frame);
        solve_channel(self, frame, mclab_min(kept->first_data + 1, frame->n_rows));
        for (int step = 0; step < 2; step++) {
            improve_phases(self, frame);
            solve_channel(self, frame, frame->n_rows);
        }
        const double slope = phase_slope(self, frame),
                     power = energy_of(frame->channel, self->size) * kept->energy /
                             (frame->n_active * frame->n_active);
        if (!(power > 1e-6))
            return false;
        if (pass == 0) {
            frame->cfo += slope;
            frame->scale /= sqrt(power);
        }
    }
    return true;
}

void mclab_set_part(model *self, model_part part, size_t place, const mclab_cf32 *row)
{
    mclab_cf32 *held = self->parts[part] + place, *error = self->error + place;
    for (size_t k = 0; k < self->size; k++) {
        error[k] = plus(error[k], minus(held[k], row[k]));
        held[k] = row[k];
    }
}

/* Taking out the offset turns the receiver's DC into a tone, and brings the leakage to bin 0. That
 * bin is read here even if it carries no data. */
void mclab_fit_centre(model *self, fit_frame *frame)
{
    const size_t size = self->size;
    const float *active = frame->kept->active;
    mclab_cf32 *shape = self->line, *values = shape + size;
    fill_turning(1, -frame->cfo, size, values);
    mclab_to_carriers(self, frame, values, shape);
    shape[0] = scaled(self->forward.out[0], 1 / sqrtf((float)size));
    double complex on_dc = 0, on_leakage = 0, shared = 0;
    for (size_t row = 0; row < frame->n_rows; row++) {
        const size_t place = place_of(self, frame, row);
        const double complex turn = from_cf32(self->turn[place]),
                             common = cexp(I * row_of(self, frame, row)->phase);
        for (size_t k = 0; k < size; k++)
            values[k] = plus(self->error[place + k], self->parts[PART_CENTRE][place + k]);
        if (active[0] == 0)
            values[0] = self->received[place];
        on_dc += inner(values, shape, size) * conj(turn);
        on_leakage += from_cf32(values[0]) * conj(common);
        shared += common * conj(turn * from_cf32(shape[0]));
    }
    const double ridge = 1 + 1e-4, /* shares them out evenly where they look alike */
        dc_weight = ridge * (double)frame->n_rows * energy_of(shape, size),
                 leakage_weight = ridge * (double)frame->n_rows,
                 determinant = dc_weight * leakage_weight - squared_magnitude(shared);
    if (!(determinant > 0))
        return;
    const double complex dc = (leakage_weight * on_dc - shared * on_leakage) / determinant;
    frame->dc = dc / frame->scale;
    frame->leakage = (dc_weight * on_leakage - conj(shared) * on_dc) / determinant;
    frame->apartness = determinant / (leakage_weight * leakage_weight * (double)size);
    for (size_t row = 0; row < frame->n_rows; row++) {
        const size_t place = place_of(self, frame, row);
        clear(values, size);
        add_multiple(dc * from_cf32(self->turn[place]), shape, size, values);
        values[0] =
            plus(values[0], to_cf32(frame->leakage * cexp(I * row_of(self, frame, row)->phase)));
        values[0] = scaled(values[0], active[0]);
        mclab_set_part(self, PART_CENTRE, place, values);
    }
}

double mclab_error_power(const model *self)
{
    double energy = 0, freedom = 0, unknowns = 0;
    EACH_FRAME(frame, self)
    {
        energy += energy_of(self->error + place_of(self, frame, 0), frame->n_rows * self->size);
        /* A row's phase and a frame's drift are real, and count as halves. */
        freedom += (double)(frame->n_rows - 1) * (frame->n_active - 0.5) - 0.5;
    }
    for (size_t part = 0; part < N_PARTS; part++)
        unknowns += self->unknowns[part];
    const double rounding = 1e-14; /* of floats */
    return fmax(energy / fmax(freedom - unknowns, freedom / 4), rounding);
}
