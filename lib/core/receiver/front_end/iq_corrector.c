#include "receiver/front_end/image.h"

/* The first blind estimate leaves an image of -39 dB, which is already better than most radios. */
enum { FIRST_STRETCH = 4096, FEWEST_SAMPLES = 64 };

void mclab_add_iq_moments(iq_moments *self, const mclab_cf32 *in, size_t n)
{
    iq_moments sums = *self;
    for (size_t t = 0; t < n; t++) {
        const double i = in[t].re, q = in[t].im;
        if (isfinite(i + q))
            sums = (iq_moments){sums.n + 1,      sums.i + i,      sums.q + q,
                                sums.ii + i * i, sums.qq + q * q, sums.iq + i * q};
    }
    *self = sums;
}

/* For a circular x, E y^2 / E |y|^2 = 2 w / (1 + |w|^2). */
bool mclab_image_from_moments(const iq_moments *self, double complex *image, mclab_error *error)
{
    const double complex sum = self->i + self->q * I;
    const double energy = self->ii + self->qq - squared_magnitude(sum) / self->n;
    if (self->n < FEWEST_SAMPLES)
        return mclab_fail(error, "a blind estimate needs %d samples or more", FEWEST_SAMPLES);
    if (!(energy > 1e-10 * (self->ii + self->qq))) /* less is the rounding of the sums */
        return mclab_fail(error, "the samples hold no signal");
    const double complex ratio =
        (self->ii - self->qq + 2 * self->iq * I - sum * sum / self->n) / energy;
    *image = ratio / (1 + sqrt(fmax(0, 1 - squared_magnitude(ratio))));
    return cabs(*image) < LARGEST_IMAGE ||
           mclab_fail(error, "the signal lies mostly on one axis, so only training can show its "
                             "IQ imbalance");
}

/* The same ratio is cos P tanh(2 ln g) - j sin P. */
mclab_iq_estimate mclab_describe_image(double complex image, double offset)
{
    const double complex ratio = 2 * image / (1 + squared_magnitude(image));
    const double phase = -asin(cimag(ratio));
    return (mclab_iq_estimate){20 / M_LN10 * atanh(creal(ratio) / cos(phase)), phase * 180 / M_PI,
                               ratio_db(squared_magnitude(image)), offset};
}

static bool estimate_from(const iq_moments *moments, mclab_iq_estimate *estimate,
                          mclab_error *error)
{
    double complex image = 0;
    if (!mclab_image_from_moments(moments, &image, error))
        return false;
    *estimate = mclab_describe_image(image, NAN);
    return true;
}

bool mclab_iq_estimate_blindly(const mclab_cf32 *in, size_t n, mclab_iq_estimate *estimate,
                               mclab_error *error)
{
    iq_moments moments = {0};
    mclab_add_iq_moments(&moments, in, n);
    return estimate_from(&moments, estimate, error);
}

bool mclab_iq_estimate_from_training(const mclab_iq_training *training, const mclab_cf32 *in,
                                     mclab_iq_estimate *estimate, mclab_error *error)
{
    training_fit fit = {0};
    const bool ok = mclab_training_fit_init(&fit, training, error) &&
                    mclab_training_fit_run(&fit, in, estimate, error);
    mclab_training_fit_release(&fit);
    return ok;
}

/* The imbalance is a real 2 by 2 matrix on the rails, whose determinant is cos P. */
bool mclab_iq_correct(double gain_db, double phase_deg, const mclab_cf32 *in, size_t n,
                      mclab_cf32 *out, mclab_error *error)
{
    if (!mclab_check_range("gain_db", gain_db, -6, 6, error) ||
        !mclab_check_range("phase_deg", phase_deg, -45, 45, error))
        return false;
    const double g = pow(10, gain_db / 40), phase = phase_deg * M_PI / 180;
    const double own = cos(phase / 2) / cos(phase), other = sin(phase / 2) / cos(phase);
    const float ii = (float)(own / g), iq = (float)(other / g);
    const float qi = (float)(other * g), qq = (float)(own * g);
    for (size_t t = 0; t < n; t++) {
        const mclab_cf32 y = in[t];
        out[t] = (mclab_cf32){ii * y.re + iq * y.im, qq * y.im + qi * y.re};
    }
    return true;
}

struct mclab_iq_tracker {
    size_t interval, stretch, place; /* `place` counts within the present stretch */
    iq_moments moments;
    size_t n_training; /* 0 if blind */
    mclab_cf32 *received;
    training_fit fit;
};

static bool init_tracker(mclab_iq_tracker *self, const mclab_iq_training *training, size_t interval,
                         mclab_error *error)
{
    self->interval = interval;
    self->stretch = training ? interval : mclab_min(interval, FIRST_STRETCH);
    self->n_training = training ? training->n_training : 0;
    if (training && (!mclab_training_fit_init(&self->fit, training, error) ||
                     !(self->received = mclab_alloc(self->n_training, sizeof(mclab_cf32), error))))
        return false;
    return mclab_check_range("interval", (double)interval,
                             (double)mclab_max(FEWEST_SAMPLES, self->n_training), 0x1p32, error);
}

mclab_iq_tracker *mclab_iq_tracker_create(const mclab_iq_training *training, size_t interval,
                                          mclab_error *error)
{
    mclab_iq_tracker *self = mclab_alloc_object(sizeof *self, error);
    if (self && init_tracker(self, training, interval, error))
        return self;
    mclab_iq_tracker_destroy(self);
    return NULL;
}

void mclab_iq_tracker_destroy(mclab_iq_tracker *self)
{
    if (!self)
        return;
    mclab_training_fit_release(&self->fit);
    mclab_free(self->received);
    mclab_free(self);
}

size_t mclab_iq_tracker_process(mclab_iq_tracker *self, const mclab_cf32 *in, size_t n,
                                bool *is_complete)
{
    if (self->place == self->stretch) {
        self->place = 0;
        self->stretch = mclab_min(2 * self->stretch, self->interval);
        self->moments = (iq_moments){0};
    }
    const size_t used = self->n_training ? self->n_training : self->stretch;
    const bool is_used = self->place < used;
    n = mclab_min(n, (is_used ? used : self->stretch) - self->place);
    if (!self->n_training)
        mclab_add_iq_moments(&self->moments, in, n);
    else if (is_used)
        memcpy(self->received + self->place, in, n * sizeof *in);
    self->place += n;
    *is_complete = is_used && self->place == used;
    return n;
}

bool mclab_iq_tracker_estimate(mclab_iq_tracker *self, mclab_iq_estimate *estimate,
                               mclab_error *error)
{
    return self->n_training ? mclab_training_fit_run(&self->fit, self->received, estimate, error)
                            : estimate_from(&self->moments, estimate, error);
}
