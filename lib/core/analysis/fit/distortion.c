/* The faults that are linear in a few unknowns which all frames share: the mirror image at each
 * end, the amplifier's curve, and the clock's stretch within a symbol. They are fitted together,
 * and one stays only if the others cannot stand in for it.
 *
 * The sender's image passes through the channel and turns with the offset. The receiver's does
 * neither, which is what tells them apart. The amplifier's gain is a broken line over the input's
 * amplitude, so that a clipper fits as well as a smooth curve. */
#include "analysis/fit/fit.h"

enum { TX_IMAGE, TX_SLOPE, RX_IMAGE, RX_SLOPE, STRETCH, CURVE, N_GROUPS };

/* The knots span these amplitudes over the rms. One Gaussian sample in 40,000 lies beyond. */
static const float lowest_knot = 0.25F, highest_knot = 3.25F;

double mclab_knot_amplitude(const model *self, size_t knot)
{
    return lowest_knot + (highest_knot - lowest_knot) * (double)knot / (double)(self->n_knots - 1);
}

/* A common gain belongs to the channel, so the knot near the rms has no column. */
static size_t knot_of(const model *self, size_t column)
{
    const size_t knot = column - CURVE;
    return knot + (knot >= self->n_knots / 4);
}

/* An amplitude's place among the knots, counted from 0. */
static float locate(const model *self, float amplitude)
{
    const float last = (float)(self->n_knots - 1),
                place = (amplitude - lowest_knot) * last / (highest_knot - lowest_knot);
    return place > 0 ? (place < last ? place : last) : 0;
}

/* How much a knot counts at a place. */
static float nearness(float place, float knot)
{
    const float rest = 1 - fabsf(place - knot);
    return (rest + fabsf(rest)) / 2;
}

static mclab_cf32 gain_at(const model *self, float amplitude)
{
    const float place = locate(self, amplitude);
    const size_t knot = mclab_min((size_t)place, self->n_knots - 2);
    return to_cf32(self->curve[knot] +
                   (place - (float)knot) * (self->curve[knot + 1] - self->curve[knot]));
}

/* Each knot's share of a Gaussian signal's power. With it taken out, the curve has a mean of 0. */
static void gaussian_shares(const model *self, float *shares)
{
    const float step = 0.01F;
    memset(shares, 0, self->n_knots * sizeof *shares);
    for (int i = 0; i < 500; i++) {
        const float r = ((float)i + 0.5F) * step,
                    density = self->place == MCLAB_COMPRESSED_RAILS
                                  ? sqrtf((float)M_2_PI) * expf(-r * r / 2)
                                  : 2 * r * expf(-r * r),
                    weight = r * r * density * step;
        for (size_t knot = 0; knot < self->n_knots; knot++)
            shares[knot] += weight * nearness(locate(self, r), (float)knot);
    }
}

static bool is_at_receiver(const model *self)
{
    return self->place >= MCLAB_COMPRESSED_RECEIVED;
}

/* The amplitude that sets the gain on I, or on Q, of a sample of unit mean power. */
static mclab_cf32 amplitudes_of(const model *self, mclab_cf32 sample)
{
    if (self->place == MCLAB_COMPRESSED_RAILS)
        return scaled((mclab_cf32){fabsf(sample.re), fabsf(sample.im)}, (float)M_SQRT2);
    const float magnitude = sqrtf(power_of(sample));
    return (mclab_cf32){magnitude, magnitude};
}

/* One row of what drives the amplifier, as carriers and as samples of unit mean power. */
typedef struct {
    const mclab_fft *forward;
    size_t length;
    const mclab_cf32 *carriers, *samples;
    const mclab_cf32 *turn; /* NULL, or what takes the frequency offset out of them again */
    float scale;            /* from the transform of such samples back to carriers */
} drive;

static size_t widened(const model *self, size_t bin, size_t length)
{
    return 2 * bin < self->size ? bin : bin + length - self->size;
}

static drive drive_of(model *self, const fit_frame *frame, size_t row)
{
    const size_t size = self->size, place = place_of(self, frame, row);
    const bool wide = self->place == MCLAB_COMPRESSED_ANALOG, received = is_at_receiver(self);
    const mclab_fft *backward = wide ? &self->wide_backward : &self->backward;
    const size_t length = wide ? OVERSAMPLING * size : size;
    const float rms = (float)sqrt(received ? frame->n_active : frame->kept->energy);
    mclab_cf32 *carriers = self->line + size;
    for (size_t k = 0; k < size; k++)
        carriers[k] = plus(self->sent[place + k], self->parts[PART_TX_IQ][place + k]);
    for (size_t k = 0; received && k < size; k++)
        carriers[k] = times(carriers[k], self->gain[place + k]);
    /* The leakage drives it too. Its neighbours stand in for the channel at DC. */
    const mclab_cf32 at_dc = scaled(plus(frame->channel[1], frame->channel[size - 1]), 0.5F);
    if (!received && frame->apartness > 0.1 &&
        squared_magnitude(frame->leakage) < 100 * power_of(at_dc))
        carriers[0] = plus(carriers[0], over(to_cf32(frame->leakage), at_dc));
    clear(backward->in, length);
    for (size_t k = 0; k < size; k++)
        backward->in[widened(self, k, length)] = scaled(carriers[k], 1 / rms);
    mclab_fft_run(backward);
    const mclab_cf32 *turn = self->place == MCLAB_COMPRESSED_RAILS ? self->turn + place : NULL;
    for (size_t n = 0; turn && n < size; n++)
        backward->out[n] = times(backward->out[n], conjugate(turn[n]));
    return (drive){wide ? &self->wide_forward : &self->forward,
                   length,
                   carriers,
                   backward->out,
                   turn,
                   rms / (float)length};
}

/* Transforms the samples that wait in in->forward, and takes `mean` times the drive from them. */
static void finish_drive(const model *self, const drive *in, float mean, mclab_cf32 *out)
{
    const size_t half = (self->size + 1) / 2;
    const mclab_cf32 *low = in->forward->out, *high = low + in->length - self->size;
    for (size_t n = 0; in->turn && n < in->length; n++)
        in->forward->in[n] = times(in->forward->in[n], in->turn[n]);
    mclab_fft_run(in->forward);
    for (size_t k = 0; k < half; k++)
        out[k] = minus(scaled(low[k], in->scale), scaled(in->carriers[k], mean));
    for (size_t k = half; k < self->size; k++)
        out[k] = minus(scaled(high[k], in->scale), scaled(in->carriers[k], mean));
}

static void fill_curve_columns(model *self, const fit_frame *frame, size_t row, const float *shares)
{
    const drive in = drive_of(self, frame, row);
    const size_t size = self->size;
    const mclab_cf32 *gain = self->gain + place_of(self, frame, row);
    mclab_cf32 *places = self->line + 2 * size;
    for (size_t n = 0; n < in.length; n++) {
        const mclab_cf32 amplitudes = amplitudes_of(self, in.samples[n]);
        places[n] = (mclab_cf32){locate(self, amplitudes.re), locate(self, amplitudes.im)};
    }
    for (size_t column = CURVE; column < CURVE + self->n_knots - 1; column++) {
        const size_t knot = knot_of(self, column);
        const float centre = (float)knot;
        mclab_cf32 *out = self->columns[column] + row * size;
        for (size_t n = 0; n < in.length; n++)
            in.forward->in[n] = (mclab_cf32){in.samples[n].re * nearness(places[n].re, centre),
                                             in.samples[n].im * nearness(places[n].im, centre)};
        finish_drive(self, &in, shares[knot], out);
        for (size_t k = 0; k < size; k++)
            out[k] = is_at_receiver(self) ? scaled(out[k], frame->kept->active[k])
                                          : times(out[k], gain[k]);
    }
}

static void fill_compression(model *self, const fit_frame *frame, size_t row, bool present)
{
    const size_t place = place_of(self, frame, row);
    mclab_cf32 *out = self->parts[PART_COMPRESSION] + place;
    clear(out, self->size);
    if (!present)
        return;
    const drive in = drive_of(self, frame, row);
    for (size_t n = 0; n < in.length; n++) {
        const mclab_cf32 x = in.samples[n], amplitudes = amplitudes_of(self, x),
                         on_i = gain_at(self, amplitudes.re),
                         on_q = in.turn ? gain_at(self, amplitudes.im) : on_i;
        in.forward->in[n] = plus(scaled(on_i, x.re), times(on_q, (mclab_cf32){0, x.im}));
    }
    finish_drive(self, &in, 0, out);
    for (size_t k = 0; is_at_receiver(self) && k < self->size; k++)
        out[k] = over(out[k], self->gain[place + k]);
}

static mclab_cf32 mirrored(const model *self, size_t place, size_t bin)
{
    return conjugate(self->sent[place + (bin ? self->size - bin : 0)]);
}

/* The columns before CURVE, at `at` in each. */
static void fill_linear_columns(model *self, const fit_frame *frame, size_t row, size_t at)
{
    const size_t size = self->size, place = place_of(self, frame, row);
    const mclab_cf32 *samples = frame->kept->samples + row_of(self, frame, row)->window,
                     dc = to_cf32(frame->dc);
    mclab_cf32 *tx = self->columns[TX_IMAGE] + at, *rx = self->columns[RX_IMAGE] + at,
               *stretch = self->columns[STRETCH] + at;
    for (size_t n = 0; n < size; n++)
        rx[n] = scaled(times(conjugate(minus(samples[n], dc)), self->turn[place + n]),
                       (float)frame->scale);
    mclab_to_carriers(self, frame, rx, rx);
    for (size_t k = 0; k < size; k++) {
        const float frequency = self->frequencies[k];
        tx[k] = times(mirrored(self, place, k), self->gain[place + k]);
        self->columns[TX_SLOPE][at + k] = scaled(tx[k], frequency);
        self->columns[RX_SLOPE][at + k] = scaled(rx[k], frequency + (float)frame->cfo);
        stretch[k] = scaled(times(self->sent[place + k], self->gain[place + k]), frequency);
    }
    mclab_to_samples(self, stretch, stretch);
    for (size_t n = 0; n < size; n++)
        stretch[n] = scaled(stretch[n], ((float)n + 0.5F) / (float)size - 0.5F);
    mclab_to_carriers(self, frame, stretch, stretch);
}

/* Few samples reach the last knots, whose gains noise could then set to anything. A spring between
 * neighbours holds them, as if steps of about 0.15 were expected. */
static void add_springs(const model *self, normal_equations *equations)
{
    const double stiffness = 40 * mclab_error_power(self) + 0.01;
    for (size_t column = CURVE; column < equations->n; column++) {
        const size_t knot = knot_of(self, column);
        equations->gram[column][column] += stiffness * ((knot > 0) + (knot + 1 < self->n_knots));
        if (column > CURVE && knot_of(self, column - 1) + 1 == knot)
            equations->gram[column][column - 1] -= stiffness;
    }
}

/* From the first frames, up to about so many bins. */
static void gather(model *self, size_t most_bins, normal_equations *equations)
{
    float shares[MCLAB_ANALYZER_MAX_KNOTS];
    gaussian_shares(self, shares);
    *equations = (normal_equations){.n = CURVE + self->n_knots - 1};
    EACH_FRAME(frame, self)
    {
        const size_t first = place_of(self, frame, 0);
        if (first >= most_bins)
            break;
        for (size_t row = 0; row < frame->n_rows; row++) {
            fill_linear_columns(self, frame, row, row * self->size);
            fill_curve_columns(self, frame, row, shares);
        }
        for (size_t i = first; i < first + frame->n_rows * self->size; i++) {
            const mclab_cf32 at_sender =
                                 plus(self->parts[PART_TX_IQ][i], self->parts[PART_COMPRESSION][i]),
                             at_receiver =
                                 plus(self->parts[PART_RX_IQ][i], self->parts[PART_CLOCK][i]);
            self->target[i - first] =
                plus(plus(self->error[i], at_receiver), times(at_sender, self->gain[i]));
        }
        mclab_add_columns(self, frame, equations);
    }
    add_springs(self, equations);
}

static uint32_t columns_of(const normal_equations *equations, size_t group)
{
    return group < CURVE ? 1U << group : (1U << equations->n) - (1U << CURVE);
}

/* A later place must leave 2% less error, since with a flat channel two of them are the same. */
static void choose_place_of_compression(model *self)
{
    const size_t enough_bins = 1 << 14;
    mclab_compression_place best = MCLAB_COMPRESSED_ANALOG;
    double least = INFINITY;
    for (int place = 0; place < MCLAB_COMPRESSION_PLACES; place++) {
        normal_equations equations;
        self->place = (mclab_compression_place)place;
        gather(self, enough_bins, &equations);
        const double left = equations.energy - mclab_solve(&equations, UINT32_MAX, NULL);
        if (left < 0.98 * least) {
            least = left;
            best = self->place;
        }
    }
    self->place = best;
}

/* Drops the least useful group, again and again, while chance could account for it. */
static uint32_t needed_columns(const normal_equations *equations, uint32_t mask, double noise)
{
    for (;;) {
        const double all = mclab_solve(equations, mask, NULL);
        double weakest = 1;
        uint32_t dropped = 0;
        for (size_t group = 0; group < N_GROUPS; group++) {
            const uint32_t columns = columns_of(equations, group);
            if (!(mask & columns))
                continue;
            /* Phase noise is strongest on the peaks, just where the curve is read. */
            const double margin = group == CURVE ? 1.5 : 1,
                         merit = (all - mclab_solve(equations, mask & ~columns, NULL)) /
                                 (margin * noise * by_chance(__builtin_popcount(columns)));
            if (merit < weakest) {
                weakest = merit;
                dropped = columns;
            }
        }
        if (!dropped)
            return mask;
        mask &= ~dropped;
    }
}

/* The share of one end's image that the other end's cannot imitate. */
static double image_apartness(const normal_equations *equations)
{
    return 1 -
           ratio(squared_magnitude(equations->gram[RX_IMAGE][TX_IMAGE]),
                 creal(equations->gram[TX_IMAGE][TX_IMAGE] * equations->gram[RX_IMAGE][RX_IMAGE]));
}

/* An image that either end could have made is booked to the receiver, and marked. */
static uint32_t choose_columns(model *self, const normal_equations *equations, double noise,
                               double evm)
{
    const uint32_t all = (1U << equations->n) - 1, tx = 3U << TX_IMAGE, rx = 3U << RX_IMAGE;
    /* The receiver's column is made of received samples, so their error alone sets it apart. */
    const bool alike = image_apartness(equations) < 0.01 + 3 * evm;
    const uint32_t mask = needed_columns(equations, alike ? all & ~tx : all, noise),
                   swapped =
                       (mask & ~(tx | rx)) | (mask & tx) << RX_IMAGE | (mask & rx) >> RX_IMAGE;
    const double odds = 7; /* the natural logarithm of 1000 to 1 */
    self->iq_is_ambiguous =
        !(mask & tx) != !(mask & rx) &&
        (alike ||
         mclab_solve(equations, mask, NULL) - mclab_solve(equations, swapped, NULL) < odds * noise);
    return self->iq_is_ambiguous && mask & tx ? swapped : mask;
}

static void adopt(model *self, const normal_equations *equations, uint32_t mask)
{
    double complex weights[MAX_COLUMNS], mean = 0;
    float shares[MCLAB_ANALYZER_MAX_KNOTS];
    mclab_solve(equations, mask, weights);
    gaussian_shares(self, shares);
    memcpy(self->tx_image, weights + TX_IMAGE, sizeof self->tx_image);
    memcpy(self->rx_image, weights + RX_IMAGE, sizeof self->rx_image);
    for (size_t knot = 0; knot < self->n_knots; knot++) {
        self->curve[knot] = 0;
        self->knot_weights[knot] = INFINITY;
    }
    size_t n_fitted = 0;
    for (size_t column = CURVE; column < equations->n; column++) {
        const size_t knot = knot_of(self, column);
        self->curve[knot] = weights[column];
        self->knot_weights[knot] = creal(equations->gram[column][column]);
        mean += weights[column] * shares[knot];
        n_fitted += weights[column] != 0;
    }
    for (size_t knot = 0; knot < self->n_knots; knot++)
        self->curve[knot] -= mean;

    const bool both = mask >> TX_IMAGE & mask >> RX_IMAGE & 1;
    const double noise_gain = both ? 1 / image_apartness(equations) : 1;
    self->unknowns[PART_TX_IQ] = __builtin_popcount(mask >> TX_IMAGE & 3) * noise_gain;
    self->unknowns[PART_RX_IQ] = __builtin_popcount(mask >> RX_IMAGE & 3) * noise_gain;
    self->unknowns[PART_CLOCK] = mask >> STRETCH & 1;
    self->unknowns[PART_COMPRESSION] = (double)n_fitted;

    const size_t size = self->size;
    const mclab_cf32 flat = to_cf32(weights[TX_IMAGE]), slope = to_cf32(weights[TX_SLOPE]);
    EACH_FRAME(frame, self)
    {
        for (size_t row = 0; row < frame->n_rows; row++) {
            const size_t place = place_of(self, frame, row);
            fill_linear_columns(self, frame, row, 0);
            for (size_t k = 0; k < size; k++)
                self->parts[PART_TX_IQ][place + k] = times(
                    mirrored(self, place, k), plus(flat, scaled(slope, self->frequencies[k])));
            clear(self->parts[PART_RX_IQ] + place, size);
            clear(self->parts[PART_CLOCK] + place, size);
            for (size_t column = RX_IMAGE; column <= STRETCH; column++)
                add_multiple(weights[column], self->columns[column], size,
                             self->parts[column == STRETCH ? PART_CLOCK : PART_RX_IQ] + place);
            fill_compression(self, frame, row, n_fitted > 0);
        }
        mclab_fit_channel(self, frame);
    }
}

void mclab_fit_distortion(model *self, bool choose_place)
{
    double freedom = 0;
    EACH_FRAME(frame, self)
    freedom += (double)(frame->n_rows - 1) * (frame->n_active - 1);
    /* A short frame cannot pay for all the knots. */
    self->n_knots = freedom < 600 ? MCLAB_ANALYZER_MAX_KNOTS / 2 + 1 : MCLAB_ANALYZER_MAX_KNOTS;
    if (choose_place)
        choose_place_of_compression(self);
    normal_equations equations;
    gather(self, SIZE_MAX, &equations);
    const double left = equations.energy - mclab_solve(&equations, UINT32_MAX, NULL),
                 rounding = 1e-6 * equations.energy,
                 noise = fmax(left, rounding) / fmax(freedom - (double)equations.n, 1);
    const bool enough = freedom > 2 * (double)equations.n;
    adopt(self, &equations,
          enough ? choose_columns(self, &equations, noise, equations.energy / freedom) : 0);
}
