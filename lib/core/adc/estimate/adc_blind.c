#include "adc/estimate/blind_solver.h"
#include "base/fft.h"
#include "base/numbers.h"
#include "base/object.h"

#include <mclab/adc_blind.h>
#include <string.h>

/* A gain or skew this uncertain would add an error near -34 dB, as much as it is likely to remove.
 */
static const double largest_standard_error = 0.02;
/* A squared coherence. A stationary signal leaves none beyond chance, while one with a pattern in
 * step with the lanes leaves up to 1; this much would already pass for a mismatch of 7%. */
static const double largest_misfit = 0.02;

struct mclab_adc_blind {
    size_t width, size;
    double memory;
    blind_solver solver;
    blind_statistics fresh, kept;
    mclab_adc_blind_result result;

    mclab_fft fft;
    float *window; /* Hann; segments overlap by half */
    mclab_cf32 *segment;
    size_t n_filled;
};

static size_t covariance_size(const mclab_adc_blind *self)
{
    return BLIND_GROUPS * self->solver.order * self->solver.order;
}

static bool build(mclab_adc_blind *self, size_t lanes, mclab_error *error)
{
    self->size = BLIND_STRIDE * lanes;
    self->result = (mclab_adc_blind_result){{.lanes = lanes}, MCLAB_BLIND_NO_SIGNAL, INFINITY};
    if (!mclab_blind_solver_init(&self->solver, lanes, self->width, error) ||
        !mclab_fft_init(&self->fft, self->size, FFTW_FORWARD, error))
        return false;
    self->fresh.covariance = mclab_alloc(covariance_size(self), sizeof(double complex), error);
    self->kept.covariance = mclab_alloc(covariance_size(self), sizeof(double complex), error);
    self->window = mclab_alloc(self->size, sizeof *self->window, error);
    self->segment = mclab_alloc(self->size, sizeof *self->segment, error);
    if (!self->fresh.covariance || !self->kept.covariance || !self->window || !self->segment)
        return false;
    for (size_t n = 0; n < self->size; n++)
        self->window[n] = (float)pow(sin(M_PI * (double)n / (double)self->size), 2);
    return true;
}

mclab_adc_blind *mclab_adc_blind_create(size_t lanes, bool real, double memory, mclab_error *error)
{
    if (!mclab_check_range("lanes", (double)lanes, 1, MCLAB_ADC_MAX_LANES, error) ||
        !mclab_check_range("memory", memory, 0, 1, error))
        return NULL;
    mclab_adc_blind *self = mclab_alloc_object(sizeof *self, error);
    if (!self)
        return NULL;
    self->width = real ? 1 : 2;
    self->memory = memory;
    if (build(self, lanes, error))
        return self;
    mclab_adc_blind_destroy(self);
    return NULL;
}

void mclab_adc_blind_destroy(mclab_adc_blind *self)
{
    if (!self)
        return;
    mclab_blind_solver_release(&self->solver);
    mclab_fft_release(&self->fft);
    mclab_free(self->fresh.covariance);
    mclab_free(self->kept.covariance);
    mclab_free(self->window);
    mclab_free(self->segment);
    mclab_free(self);
}

static void add_group(const mclab_adc_blind *self, size_t group)
{
    const size_t lanes = self->solver.lanes, n = self->solver.order;
    double re[2 * MCLAB_ADC_MAX_LANES], im[2 * MCLAB_ADC_MAX_LANES];
    for (size_t a = 0; a < n; a++) {
        const size_t bin = BLIND_FIRST_GROUP + group + (a < lanes ? a : a - lanes) * BLIND_STRIDE;
        const mclab_cf32 y = self->fft.out[a < lanes ? bin : self->size - bin];
        re[a] = y.re;
        im[a] = a < lanes ? y.im : -y.im;
        double *row = (double *)(self->fresh.covariance + (group * n + a) * n);
        for (size_t b = 0; b <= a; b++) {
            row[2 * b] += re[a] * re[b] + im[a] * im[b];
            row[2 * b + 1] += im[a] * re[b] - re[a] * im[b];
        }
    }
}

static void add_segment(mclab_adc_blind *self)
{
    const size_t lanes = self->solver.lanes;
    for (size_t n = 0; n < self->size; n++)
        self->fft.in[n] = (mclab_cf32){self->window[n] * self->segment[n].re,
                                       self->window[n] * self->segment[n].im};
    mclab_fft_run(&self->fft);
    /* Any one bin shows a NaN, or a value so near the floats' limit that other bins may overflow.
     */
    const double probe = squared_magnitude(from_cf32(self->fft.out[1]));
    if (!(probe < 1e60))
        return;
    for (size_t group = 0; group < BLIND_GROUPS; group++)
        add_group(self, group);
    const float *newer = (const float *)(self->segment + self->size / 2);
    for (size_t row = 0; row < BLIND_STRIDE / 2; row++)
        for (size_t i = 0; i < 2 * lanes; i++)
            self->fresh.lane_sums[i] += newer[row * 2 * lanes + i];
    self->fresh.lane_count += BLIND_STRIDE / 2.0;
    self->fresh.segments++;
}

void mclab_adc_blind_process(mclab_adc_blind *self, const void *in, size_t n)
{
    for (size_t done = 0, run; done < n; done += run) {
        run = mclab_min(n - done, self->size - self->n_filled);
        mclab_load_samples(in, self->width == 1, done, run, self->segment + self->n_filled);
        self->n_filled += run;
        if (self->n_filled < self->size)
            return;
        add_segment(self);
        self->n_filled = self->size / 2;
        memcpy(self->segment, self->segment + self->n_filled,
               self->n_filled * sizeof *self->segment);
    }
}

/* Offsets alone, with nothing else in the band, leave only rounding errors in the groups.
 * Those lie near -140 dB in single precision, so a signal under -100 dB counts as none. */
static bool is_silent(const mclab_adc_blind *self)
{
    const size_t n = self->solver.order;
    double power = 0, offsets = 0;
    for (size_t row = 0; row < BLIND_GROUPS * n; row++)
        power += creal(self->fresh.covariance[row * n + row % n]) / self->fresh.segments;
    for (size_t i = 0; i < 2 * self->solver.lanes; i++)
        offsets += pow(self->fresh.lane_sums[i] / self->fresh.lane_count, 2);
    return !(power > 1e-10 * offsets * (double)(self->size * self->size));
}

static void keep_fresh(mclab_adc_blind *self)
{
    blind_statistics *kept = &self->kept;
    for (size_t i = 0; i < covariance_size(self); i++)
        kept->covariance[i] = self->memory * kept->covariance[i] + self->fresh.covariance[i];
    for (size_t i = 0; i < 2 * self->solver.lanes; i++)
        kept->lane_sums[i] = self->memory * kept->lane_sums[i] + self->fresh.lane_sums[i];
    kept->lane_count = self->memory * kept->lane_count + self->fresh.lane_count;
    kept->segments = self->memory * kept->segments + self->fresh.segments;
}

static mclab_blind_status judge(blind_verdict verdict)
{
    if (verdict.misfit > largest_misfit)
        return MCLAB_BLIND_NOT_STATIONARY;
    return verdict.converged && verdict.standard_error < largest_standard_error
               ? MCLAB_BLIND_GOOD
               : MCLAB_BLIND_UNCERTAIN;
}

/* The new samples are judged alone first, since a long memory would hide a bad stretch. */
static mclab_blind_status take_in(mclab_adc_blind *self)
{
    mclab_adc *adc = &self->solver.adc;
    if (is_silent(self))
        return MCLAB_BLIND_NO_SIGNAL;
    *adc = self->result.adc;
    blind_verdict verdict = mclab_blind_solve(&self->solver, &self->fresh);
    if (judge(verdict) == MCLAB_BLIND_NOT_STATIONARY)
        return MCLAB_BLIND_NOT_STATIONARY;
    const bool has_past = self->memory * self->kept.segments > 0;
    keep_fresh(self);
    if (has_past) {
        *adc = self->result.adc;
        verdict = mclab_blind_solve(&self->solver, &self->kept);
    }
    if (judge(verdict) != MCLAB_BLIND_GOOD)
        return judge(verdict);
    for (size_t lane = 0; lane < adc->lanes; lane++) {
        adc->i.offset[lane] = self->kept.lane_sums[2 * lane] / self->kept.lane_count;
        adc->q.offset[lane] = self->kept.lane_sums[2 * lane + 1] / self->kept.lane_count;
    }
    if (self->width == 1)
        adc->q = adc->i;
    if (!mclab_adc_check(adc, NULL))
        return MCLAB_BLIND_UNCERTAIN;
    self->result.adc = *adc;
    self->result.standard_error = verdict.standard_error;
    return MCLAB_BLIND_GOOD;
}

void mclab_adc_blind_update(mclab_adc_blind *self, mclab_adc_blind_result *result)
{
    /* With fewer, chance alone gives coherences that hide any misfit, so the samples wait. */
    enum { FEWEST_SEGMENTS = 16 };
    if (self->fresh.segments < FEWEST_SEGMENTS) {
        *result = self->result;
        result->status = MCLAB_BLIND_UNCERTAIN;
        return;
    }
    self->result.status = take_in(self);
    memset(self->fresh.covariance, 0, covariance_size(self) * sizeof(double complex));
    self->fresh = (blind_statistics){.covariance = self->fresh.covariance};
    *result = self->result;
}

const char *mclab_blind_status_text(mclab_blind_status status)
{
    static const char *const texts[] = {
        "good", "there is no signal", "there are too few samples, or the signal is too narrow",
        "the signal has a pattern of its own in step with the lanes"};
    return status <= MCLAB_BLIND_NOT_STATIONARY ? texts[status] : "unknown";
}
