#include "theory/stages/peaks.h"
#include "base/numbers.h"
#include "theory/common/gray_thresholds.h"

/* Over the rms. A drawn peak scatters by 0.7 around its height, so these cover all from 2, which
 * most symbols have anyway, to 6, which one sample in 4e15 has. They set the variance only. */
static const double heights[PEAK_HEIGHTS] = {2.75, 3.5, 4.25, 5};

/* Tilts on each side of zero. Rounding a tilt to one of these moves a weight by a few percent,
 * which the correction undoes. */
enum { TILTS = 128 };

/* The favour grows about as exp(power), so straight lines at 32 steps to a unit of power miss it by
 * 1e-4. Powers beyond the table are rare, and are worked out. */
enum { STEPS = 32, POWERS = 40 };

static double value_of(const peaks *self, const tilted_rail *rail, unsigned level)
{
    return (2.0 * level + 1 - (1U << rail->bits)) * half_spacing_of(&self->model->qam);
}

static bool tilt_rail(const peaks *self, tilted_rail *rail, unsigned bits, mclab_error *error)
{
    const unsigned levels = 1U << bits;
    rail->bits = bits;
    rail->bounds = mclab_alloc((size_t)(2 * TILTS + 1) * levels, sizeof *rail->bounds, error);
    rail->log_norm = mclab_alloc(2 * TILTS + 1, sizeof *rail->log_norm, error);
    for (size_t t = 0; rail->bounds && rail->log_norm && t <= 2 * (size_t)TILTS; t++) {
        const double tilt = ((double)t - TILTS) * self->tilt_step;
        double total = 0, below = 0;
        for (unsigned level = 0; level < levels; level++)
            total += exp(tilt * value_of(self, rail, level));
        for (unsigned level = 0; level < levels; level++) {
            rail->bounds[t * levels + level] = (uint32_t)fmin(below / total * 0x1p32, UINT32_MAX);
            below += exp(tilt * value_of(self, rail, level));
        }
        rail->log_norm[t] = log(total / levels);
    }
    return rail->bounds && rail->log_norm;
}

/* A tilt's place in the tables. `steps` is from -TILTS to TILTS. */
static size_t nearest_tilt(float steps)
{
    return (size_t)(int)(steps + (TILTS + 0.5F));
}

static double favour_at(const peaks *self, double power)
{
    double sum = 0;
    for (size_t h = 0; h < PEAK_HEIGHTS; h++) {
        const double x = 2 * heights[h] * sqrt(power);
        sum += gsl_sf_bessel_I0_scaled(x) * exp(x - self->log_norms[h]);
    }
    return sum / PEAK_HEIGHTS;
}

/* Around a peak, the carriers' tilts go evenly round a circle. */
static void tabulate_favours(peaks *self)
{
    enum { ANGLES = 64 };
    for (size_t h = 0; h < PEAK_HEIGHTS; h++) {
        for (size_t a = 0; a < ANGLES; a++) {
            const double share = heights[h] / heights[PEAK_HEIGHTS - 1];
            const size_t t =
                nearest_tilt((float)(TILTS * share * creal(phasor((double)a / ANGLES))));
            self->log_norms[h] += (self->rails[0].log_norm[t] + self->rails[1].log_norm[t]) *
                                  (double)self->model->n_active / ANGLES;
        }
    }
    for (size_t i = 0; i <= (size_t)STEPS * POWERS; i++)
        self->favours[i] = (float)favour_at(self, (double)i / STEPS);
}

/* If I and Q carry unequal energy, a few samples vary more along one axis than the others do. Their
 * heights count in their own larger deviation, or their peaks would be drawn far too high. */
static void find_scales(peaks *self)
{
    const link_model *model = self->model;
    const double n = (double)model->n_active;
    const double excess =
        pow(half_spacing_of(&model->qam), 2) *
        (ldexp(1, 2 * (int)model->qam.bits_i) - ldexp(1, 2 * (int)model->qam.bits_q)) / 3;
    for (size_t k = 0; k < model->n_active; k++)
        self->fft.in[self->bins[k]] = (mclab_cf32){1, 0};
    mclab_fft_run(&self->fft);
    for (size_t place = 0; place < self->size; place++) {
        const double uneven = cabs(excess * from_cf32(self->fft.out[2 * place % self->size]));
        self->scales[place] = (float)(1 / sqrt(n + uneven));
    }
}

bool mclab_peaks_init(peaks *self, const link_model *model, size_t oversampling, mclab_error *error)
{
    const size_t size = self->size = model->size * oversampling;
    self->model = model;
    self->tilt_step = 2 * heights[PEAK_HEIGHTS - 1] / sqrt((double)model->n_active) / TILTS;
    self->bins = mclab_alloc(model->n_active, sizeof *self->bins, error);
    self->turns = mclab_alloc(size, sizeof *self->turns, error);
    self->scales = mclab_alloc(size, sizeof *self->scales, error);
    self->favours = mclab_alloc(STEPS * POWERS + 1, sizeof *self->favours, error);
    if (!self->bins || !self->turns || !self->scales || !self->favours ||
        !mclab_fft_init(&self->fft, size, FFTW_BACKWARD, error) ||
        !tilt_rail(self, &self->rails[0], model->qam.bits_i, error) ||
        !tilt_rail(self, &self->rails[1], model->qam.bits_q, error))
        return false;
    for (size_t k = 0; k < model->n_active; k++)
        self->bins[k] =
            model->bins[k] + (2 * model->bins[k] < model->size ? 0 : size - model->size);
    for (size_t k = 0; k < size; k++)
        self->turns[k] = to_cf32(phasor((double)k / (double)size));
    find_scales(self);
    tabulate_favours(self);
    return true;
}

void mclab_peaks_release(peaks *self)
{
    mclab_fft_release(&self->fft);
    void *owned[] = {self->bins,
                     self->turns,
                     self->scales,
                     self->favours,
                     self->rails[0].bounds,
                     self->rails[0].log_norm,
                     self->rails[1].bounds,
                     self->rails[1].log_norm};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
        mclab_free(owned[i]);
}

/* Draws a level under a tilt, given in steps. Adds the logarithm of the tilt's own term to sums[0],
 * and that of what its rounding left out, in steps times half spacings, to sums[1]. */
static inline uint16_t draw_level(const tilted_rail *rail, float steps, uint32_t word, double *sums)
{
    const size_t t = nearest_tilt(steps);
    const uint32_t *bounds = rail->bounds + (t << rail->bits);
    unsigned level = 0;
    for (unsigned half = 1U << rail->bits >> 1; half; half >>= 1)
        level += half & -(unsigned)(word >= bounds[level + half]);
    sums[0] += rail->log_norm[t];
    sums[1] +=
        (steps - (float)((int)t - TILTS)) * (float)((int)(2 * level + 1) - (1 << rail->bits));
    return (uint16_t)level;
}

double mclab_peaks_draw(const peaks *self, const uint32_t *choices, const uint32_t *words,
                        uint16_t *levels)
{
    const size_t h = choices[0] % PEAK_HEIGHTS, place = choices[1] % self->size;
    const mclab_cf32 aim = to_cf32(2 * heights[h] * self->scales[place] / self->tilt_step *
                                   phasor(choices[2] * 0x1p-32));
    double sums[2] = {0, 0};
    for (size_t k = 0, at = 0; k < self->model->n_active; k++) {
        /* Most carriers follow the one before, which spares a division. */
        at = k && self->bins[k] == self->bins[k - 1] + 1 ? at + place
                                                         : self->bins[k] * place % self->size;
        at -= at >= self->size ? self->size : 0;
        const mclab_cf32 turn = self->turns[at];
        levels[2 * k] =
            draw_level(&self->rails[0], aim.re * turn.re + aim.im * turn.im, words[2 * k], sums);
        levels[2 * k + 1] = draw_level(&self->rails[1], aim.im * turn.re - aim.re * turn.im,
                                       words[2 * k + 1], sums);
    }
    return exp(sums[0] - self->log_norms[h] +
               sums[1] * self->tilt_step * half_spacing_of(&self->model->qam));
}

double mclab_peaks_favour(const peaks *self, const mclab_cf32 *points)
{
    for (size_t k = 0; k < self->model->n_active; k++)
        self->fft.in[self->bins[k]] = points[k];
    mclab_fft_run(&self->fft);
    double sum = 0;
    for (size_t place = 0; place < self->size; place++) {
        const mclab_cf32 x = self->fft.out[place];
        const float steps =
            (x.re * x.re + x.im * x.im) * self->scales[place] * self->scales[place] * STEPS;
        if (steps < STEPS * POWERS) {
            const float *near = self->favours + (int)steps;
            sum += near[0] + (near[1] - near[0]) * (steps - (float)(int)steps);
        }
        else {
            sum += favour_at(self, steps / STEPS);
        }
    }
    return sum / (double)self->size;
}
