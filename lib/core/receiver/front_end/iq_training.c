/* The model is y - w conj(y) = exp(j 2 pi f t) (channel * training) + dc. At any one offset f it is
 * linear in the rest, so the fit is a search over f alone: on an FFT's grid, then between its bins.
 */
#include "receiver/front_end/image.h"

/* The grid's steps are a quarter of the width of the peak, or less, so none is missed. */
enum { PADDING = 4 };

/* Each step of the search leaves 0.618 of its range. After 24 the offset's error is -100 dB. */
enum { SEARCH_STEPS = 24 };

/* A vector that keeps less than this of its energy outside a span counts as inside it: -50 dB is
 * far above the rounding of floats. */
#define DEPENDENT 1e-5

/* The image's waveform must have this share of its energy outside what the channel can explain.
 * With less, the estimate would be 20 dB worse than the header promises. */
#define DISTINCT 0.01

/* Takes the part along a vector of unit energy out of `values`. */
static void project_out(const sample *unit, size_t n, sample *values)
{
    const sample part = (sample)correlation(values, unit, n);
    for (size_t t = 0; t < n; t++)
        values[t] -= times(part, unit[t]);
}

static void project_out_training(const training_fit *self, sample *values)
{
    for (size_t row = 0; row < self->n_basis; row++)
        project_out(self->basis + row * self->n, self->n, values);
}

/* Makes a vector orthogonal to the training and of unit energy. False if nothing is left of it. */
static bool make_orthonormal(const training_fit *self, sample *values)
{
    const double before = energy_of(values, self->n);
    project_out_training(self, values);
    project_out_training(self, values); /* what the first pass's rounding left */
    const double after = energy_of(values, self->n);
    if (!(after > DEPENDENT * before))
        return false;
    const float scale = (float)(1 / sqrt(after));
    for (size_t t = 0; t < self->n; t++)
        values[t] *= scale;
    return true;
}

bool mclab_training_fit_init(training_fit *self, const mclab_iq_training *training,
                             mclab_error *error)
{
    const size_t taps = self->taps = training->taps;
    if (!mclab_check_range("taps", (double)taps, 1, MCLAB_IQ_MAX_TAPS, error) ||
        !mclab_check_range("the training's length", (double)training->n_training,
                           (double)mclab_max(16, 4 * taps), MCLAB_IQ_MAX_TRAINING, error) ||
        !mclab_check_finite("training", (const float *)training->training, 2 * training->n_training,
                            error))
        return false;
    const size_t n = self->n = training->n_training - (taps - 1);
    for (self->fft_size = 1; self->fft_size < PADDING * n;)
        self->fft_size *= 2;
    if (!(self->basis = mclab_alloc((taps + 3) * n, sizeof *self->basis, error)) ||
        !(self->spectrum = mclab_alloc(self->fft_size, sizeof *self->spectrum, error)) ||
        !mclab_fft_init(&self->fft, self->fft_size, FFTW_FORWARD, error))
        return false;
    self->direct = self->basis + taps * n;
    self->mirrored = self->direct + n;
    self->constant = self->mirrored + n;
    for (size_t first = 0; first < taps; first++) {
        sample *row =
            memcpy(self->basis + self->n_basis * n, training->training + first, n * sizeof *row);
        self->n_basis += make_orthonormal(self, row);
    }
    return self->n_basis > 0 || mclab_fail(error, "the training is all zeros");
}

void mclab_training_fit_release(training_fit *self)
{
    mclab_free(self->basis);
    mclab_free(self->spectrum);
    mclab_fft_release(&self->fft);
}

/* The offset on the grid at which the training explains the most. */
static double coarse_offset(const training_fit *self, const sample *y, sample mean)
{
    memset(self->spectrum, 0, self->fft_size * sizeof *self->spectrum);
    for (size_t row = 0; row < self->n_basis; row++) {
        for (size_t t = 0; t < self->n; t++)
            self->fft.in[t] = to_cf32(times_conjugate(y[t] - mean, self->basis[row * self->n + t]));
        mclab_fft_run(&self->fft);
        for (size_t k = 0; k < self->fft_size; k++)
            self->spectrum[k] += squared_magnitude(from_cf32(self->fft.out[k]));
    }
    size_t best = 0;
    for (size_t k = 1; k < self->fft_size; k++)
        best = self->spectrum[k] > self->spectrum[best] ? k : best;
    return mclab_signed_bin(best, self->fft_size) / (double)self->fft_size;
}

typedef struct {
    double offset;
    double complex image;
    double misfit, distinct; /* energies: left unexplained, and of conj(y) outside the rest */
} trial;

static trial try_offset(const training_fit *self, const sample *y, double offset)
{
    const size_t n = self->n;
    const double complex step = phasor(-offset);
    double complex turn = 1;
    for (size_t t = 0; t < n; t++, turn *= step) {
        self->constant[t] = (sample)turn;
        self->direct[t] = times(self->constant[t], y[t]);
        self->mirrored[t] = times_conjugate(self->constant[t], y[t]);
    }
    project_out_training(self, self->direct);
    project_out_training(self, self->mirrored);
    if (make_orthonormal(self, self->constant)) {
        project_out(self->constant, n, self->direct);
        project_out(self->constant, n, self->mirrored);
    }
    const double distinct = energy_of(self->mirrored, n);
    const double complex image = correlation(self->direct, self->mirrored, n) / distinct;
    return (trial){offset, image, energy_of(self->direct, n) - squared_magnitude(image) * distinct,
                   distinct};
}

/* A golden-section search, a step of the grid to either side. */
static trial refine(const training_fit *self, const sample *y, double offset)
{
    const double golden = (sqrt(5) - 1) / 2, reach = 1 / (double)self->fft_size;
    double near = offset - reach, far = offset + reach;
    trial best = try_offset(self, y, far + golden * (near - far));
    for (size_t step = 0; step < SEARCH_STEPS; step++) {
        const trial other = try_offset(self, y, best.offset + (1 - golden) * (far - best.offset));
        if (other.misfit < best.misfit) {
            near = best.offset;
            best = other;
        }
        else {
            far = near;
            near = other.offset;
        }
    }
    return best;
}

bool mclab_training_fit_run(training_fit *self, const mclab_cf32 *in, mclab_iq_estimate *estimate,
                            mclab_error *error)
{
    const sample *y = as_samples(in) + self->taps - 1;
    double complex sum = 0;
    for (size_t t = 0; t < self->n; t++)
        sum += y[t];
    const double energy = energy_of(y, self->n) - squared_magnitude(sum) / (double)self->n;
    const trial best = refine(self, y, coarse_offset(self, y, (sample)(sum / (double)self->n)));
    if (best.distinct < DISTINCT * energy || cabs(best.image) >= LARGEST_IMAGE)
        return mclab_fail(error, "the training looks like its own image: make it complex, or send "
                                 "it off frequency");
    /* The fit could take up a third of pure noise, and an SNR under 5 dB would bias the image. */
    if (!(best.misfit < energy / 4))
        return mclab_fail(error, "the samples do not hold the training: check where it starts, and "
                                 "the number of taps");
    *estimate = mclab_describe_image(best.image, best.offset);
    return true;
}
