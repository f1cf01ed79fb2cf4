/* Echoes beyond the prefix.
 *
 * The channel's gain takes each symbol as if it went on repeating. Outside its prefix and its body
 * the neighbours were sent instead, and an echo drags that difference, the spill, into the window.
 * The delays are shared by all frames and picked greedily. Each frame has its own gains. */
#include "analysis/fit/fit.h"

/* Delays run from a quarter of the FFT size before the window to a whole one after. */
static ptrdiff_t lead_of(const model *self)
{
    return (ptrdiff_t)self->size / 4;
}

static size_t spill_length(const model *self)
{
    return 2 * self->size + (size_t)lead_of(self);
}

/* Puts the samples of each row's body into the last column. */
static const mclab_cf32 *fill_bodies(model *self, const fit_frame *frame)
{
    mclab_cf32 *bodies = self->columns[MAX_COLUMNS - 1];
    for (size_t row = 0; row < frame->n_rows; row++)
        mclab_to_samples(self, self->sent + place_of(self, frame, row), bodies + row * self->size);
    return bodies;
}

/* Fills the spill from one FFT size before the window on, turned by the common phase. */
static void fill_spill(const model *self, const fit_frame *frame, const mclab_cf32 *bodies,
                       size_t row, mclab_cf32 *spill)
{
    const ptrdiff_t size = (ptrdiff_t)self->size;
    const row_place *places = frame->kept->places;
    const fit_row *it = row_of(self, frame, row);
    const mclab_cf32 *own = bodies + row * self->size, turn = to_cf32(cexp(I * it->phase));
    const ptrdiff_t prefix = (ptrdiff_t)places[row].prefix,
                    first =
                        lrint((double)it->window - (double)places[row].body * (1 + frame->clock)) -
                        size;
    const bool has_next = row + 1 < frame->n_rows;
    const ptrdiff_t next_prefix = has_next ? (ptrdiff_t)places[row + 1].prefix : 0;
    /* Each counts a body's samples round and round. */
    ptrdiff_t in_own = (first % size + size) % size, in_previous = (in_own + prefix) % size,
              in_next = (in_own + 2 * size - next_prefix) % size;
    for (ptrdiff_t time = first; time < first + (ptrdiff_t)spill_length(self); time++) {
        mclab_cf32 truth = {0, 0};
        if (time >= -prefix && time < size)
            truth = own[in_own];
        else if (time < 0 && row)
            truth = own[in_previous - size];
        else if (time > 0 && has_next)
            truth = own[in_next + size];
        spill[time - first] = times(minus(truth, own[in_own]), turn);
        in_own = in_own + 1 < size ? in_own + 1 : 0;
        in_previous = in_previous + 1 < size ? in_previous + 1 : 0;
        in_next = in_next + 1 < size ? in_next + 1 : 0;
    }
}

/* Adds, for each place in the spill, what an echo that reads from there would explain. */
static void score_frame(model *self, const fit_frame *frame, double *scores)
{
    const size_t size = self->size, length = OVERSAMPLING * size, n = spill_length(self);
    const mclab_fft *fft = &self->wide_forward;
    const mclab_cf32 *bodies = fill_bodies(self, frame);
    mclab_cf32 *spectrum = self->line, *products = self->wide_backward.in;
    double *energies = scores + 2 * size; /* of the spill, up to each place */
    memset(energies, 0, (n + 1) * sizeof *energies);
    clear(products, length);
    for (size_t row = 0; row < frame->n_rows; row++) {
        clear(fft->in, length);
        mclab_to_samples(self, self->error + place_of(self, frame, row), fft->in);
        mclab_fft_run(fft);
        copy(fft->out, length, spectrum);
        fill_spill(self, frame, bodies, row, fft->in);
        mclab_fft_run(fft);
        for (size_t i = 0; i < length; i++)
            products[i] = plus(products[i], times(fft->out[i], conjugate(spectrum[i])));
        for (size_t i = 0; i < n; i++)
            energies[i + 1] += power_of(fft->in[i]);
    }
    mclab_fft_run(&self->wide_backward);
    for (size_t i = 0; i < n; i++)
        energies[i + 1] += energies[i];
    for (size_t i = 0; i + size <= n; i++)
        scores[i] += ratio(power_of(self->wide_backward.out[i]) / (double)(length * length),
                           energies[i + size] - energies[i] - 1e-6 * energies[n]);
}

/* Adds the best delay, and up to two nearly as good. False if there is none. */
static bool find_echoes(model *self)
{
    const size_t n = spill_length(self) - self->size + 1, before = self->n_echoes;
    double *scores = self->sums;
    memset(scores, 0, n * sizeof *scores);
    EACH_FRAME(frame, self)
    score_frame(self, frame, scores);
    for (size_t echo = 0; echo < before; echo++)
        scores[(ptrdiff_t)self->size - self->echoes[echo]] = 0;
    /* The factor is for phase noise, which is strongest at the window's ends. */
    double bar = 2 * mclab_error_power(self) * by_chance((double)self->n_frames);
    while (self->n_echoes < mclab_min(before + 3, MCLAB_ANALYZER_MAX_ECHOES)) {
        size_t best = 0;
        for (size_t i = 1; i < n; i++)
            best = scores[i] > scores[best] ? i : best;
        if (!(scores[best] > bar))
            break;
        self->echoes[self->n_echoes++] = (ptrdiff_t)self->size - (ptrdiff_t)best;
        bar = fmax(bar, 0.2 * scores[best]);
        scores[best] = 0;
    }
    return self->n_echoes > before;
}

static void fit_gains(model *self, fit_frame *frame)
{
    const size_t size = self->size, first = place_of(self, frame, 0);
    const mclab_cf32 *bodies = fill_bodies(self, frame);
    mclab_cf32 *spill = self->line + size, *values = self->line;
    normal_equations equations = {.n = self->n_echoes};
    double complex gains[MAX_COLUMNS];
    for (size_t row = 0; row < frame->n_rows; row++) {
        fill_spill(self, frame, bodies, row, spill);
        for (size_t echo = 0; echo < self->n_echoes; echo++)
            mclab_to_carriers(self, frame, spill + size - self->echoes[echo],
                              self->columns[echo] + row * size);
    }
    for (size_t i = 0; i < frame->n_rows * size; i++)
        self->target[i] = plus(self->error[first + i], self->parts[PART_ECHOES][first + i]);
    mclab_add_columns(self, frame, &equations);
    mclab_solve(&equations, UINT32_MAX, gains);
    for (size_t row = 0; row < frame->n_rows; row++) {
        fill_spill(self, frame, bodies, row, spill);
        clear(values, size);
        for (size_t echo = 0; echo < self->n_echoes; echo++)
            add_multiple(gains[echo], spill + size - self->echoes[echo], size, values);
        mclab_to_carriers(self, frame, values, values);
        mclab_set_part(self, PART_ECHOES, first + row * size, values);
    }
    for (size_t echo = 0; echo < self->n_echoes; echo++)
        self->echo_powers[echo] += squared_magnitude(gains[echo]) * frame->kept->energy /
                                   (frame->n_active * (double)self->n_frames);
    mclab_fit_channel(self, frame);
}

void mclab_fit_echoes(model *self)
{
    bool stale = self->n_echoes > 0;
    while (stale || find_echoes(self)) {
        stale = false;
        memset(self->echo_powers, 0, sizeof self->echo_powers);
        EACH_FRAME(frame, self)
        fit_gains(self, frame);
        self->unknowns[PART_ECHOES] = (double)(self->n_echoes * self->n_frames);
    }
}
