#include "base/fft.h"
#include "base/mix.h"
#include "base/numbers.h"
#include "base/object.h"
#include "channel/jakes.h"
#include "channel/profile.h"
#include "channel/slopes.h"
#include "ofdm/carriers.h"

#include <mclab/efdom.h>
#include <mclab/random.h>

typedef struct {
    size_t delay;
    double deviation, los; /* amplitudes */
} efdom_tap;

struct mclab_efdom {
    mclab_superblock block;
    carrier_map carriers;
    unsigned left_out;
    efdom_tap *taps;
    size_t n_taps;
    double scattered, ici_power, rho;
    double *gain_root, *phi_root; /* of the covariances between the symbols */
    float *ici_shape;             /* the deviation at each sample of the window, over sqrt N */

    /* Only without MCLAB_EFDOM_FLAT. */
    double *slope_root;
    float *ramp;     /* over N, which a transform and its inverse multiply by */
    float curvature; /* the deviation, on a rail, of the interference that slopes leave out */

    mclab_random random;
    mix_fn *mix;
    mclab_fft fft;
    mclab_cf32 *white; /* [tap][symbol], twice: for the gains and for phi, or the slopes */
    mclab_cf32 *scratch;
};

static bool uses(const mclab_efdom *self, mclab_efdom_part part)
{
    return !(self->left_out & part);
}

static bool list_taps(mclab_efdom *self, const mclab_profile *profile, mclab_error *error)
{
    if (!mclab_profile_check(profile, error) ||
        !(self->taps = mclab_alloc(profile->n_paths, sizeof *self->taps, error)))
        return false;
    const double total = mclab_profile_power(profile);
    for (size_t p = 0; p < profile->n_paths; p++) {
        const mclab_path *path = &profile->paths[p];
        if (profile->interpolate || path->spectrum != MCLAB_SPECTRUM_JAKES ||
            path->los_doppler != 0)
            return mclab_fail(error, "EFDOM assumes Jakes's spectrum on every path, a still line "
                                     "of sight, and delays on the nearest sample");
        if (nearest_tap(path) > self->block.prefix)
            return mclab_fail(error,
                              "EFDOM assumes that the prefix covers the channel's %zu samples",
                              mclab_profile_memory(profile));
        const double power = mclab_tap_power(profile, p) / total;
        self->taps[self->n_taps++] = (efdom_tap){nearest_tap(path) % self->block.fft_size,
                                                 sqrt(power), sqrt(path->los_power / total)};
        self->scattered += power;
    }
    return true;
}

static bool find_statistics(mclab_efdom *self, mclab_error *error)
{
    const size_t size = self->block.fft_size, n = self->block.n_symbols;
    double *values = mclab_alloc(mclab_max(size, n), sizeof *values, error);
    self->gain_root = mclab_alloc(n * n, sizeof *self->gain_root, error);
    self->phi_root = mclab_alloc(n * n, sizeof *self->phi_root, error);
    self->ici_shape = mclab_alloc(size, sizeof *self->ici_shape, error);
    const bool ok =
        values && self->gain_root && self->phi_root && self->ici_shape &&
        mclab_ici_power(&self->block, &self->ici_power, error) &&
        (!uses(self, MCLAB_EFDOM_RHO) || mclab_rho_p(&self->block, &self->rho, error)) &&
        mclab_symbol_covariance(&self->block, true, values, self->gain_root, error) &&
        mclab_symbol_covariance(&self->block, false, values, self->phi_root, error);
    if (ok) {
        mclab_ici_profile(&self->block, values);
        for (size_t i = 0; i < size; i++)
            self->ici_shape[i] = (float)sqrt(
                (uses(self, MCLAB_EFDOM_ICI) ? values[i] : self->ici_power) / (double)size);
    }
    mclab_free(values);
    return ok;
}

static bool find_slope_statistics(mclab_efdom *self, mclab_error *error)
{
    const size_t size = self->block.fft_size, width = 2 * self->block.n_symbols;
    if (self->left_out != MCLAB_EFDOM_FLAT)
        return mclab_fail(error, "EFDOM with slopes has no other ingredient to leave out");
    double slope_power;
    self->slope_root = mclab_alloc(width * width, sizeof *self->slope_root, error);
    self->ramp = mclab_alloc(size, sizeof *self->ramp, error);
    if (!self->slope_root || !self->ramp ||
        !mclab_ici_power(&self->block, &self->ici_power, error) ||
        !mclab_slope_root(&self->block, self->slope_root, &slope_power, error))
        return false;
    for (size_t i = 0; i < size; i++)
        self->ramp[i] = (float)(mclab_ramp(size, i) / (double)size);
    self->curvature = (float)sqrt(fmax(0, self->ici_power - slope_power) * self->scattered / 2);
    return true;
}

static bool build(mclab_efdom *self, const mclab_efdom_config *config, mclab_error *error)
{
    self->block = (mclab_superblock){config->doppler, config->layout.fft_size,
                                     config->layout.prefix, config->n_symbols};
    self->left_out = config->left_out;
    if (!mclab_carriers_init(&self->carriers, &config->layout, error) ||
        !mclab_superblock_check(&self->block, error) || !list_taps(self, &config->profile, error) ||
        !(uses(self, MCLAB_EFDOM_FLAT) ? find_statistics : find_slope_statistics)(self, error))
        return false;
    self->random = mclab_random_stream(config->seed, MCLAB_RANDOM_FADING, 0);
    self->mix = PICK_PATH(self->random.path, mclab_mix);
    self->white = mclab_alloc(2 * self->n_taps * config->n_symbols, sizeof *self->white, error);
    self->scratch = mclab_alloc(self->carriers.n_active, sizeof *self->scratch, error);
    return self->white && self->scratch &&
           mclab_fft_init(&self->fft, self->block.fft_size, FFTW_FORWARD, error);
}

mclab_efdom *mclab_efdom_create(const mclab_efdom_config *config, mclab_error *error)
{
    mclab_efdom *self = mclab_alloc_object(sizeof *self, error);
    if (self && build(self, config, error))
        return self;
    mclab_efdom_destroy(self);
    return NULL;
}

void mclab_efdom_destroy(mclab_efdom *self)
{
    if (!self)
        return;
    mclab_carriers_release(&self->carriers);
    mclab_fft_release(&self->fft);
    mclab_free(self->taps);
    mclab_free(self->gain_root);
    mclab_free(self->phi_root);
    mclab_free(self->ici_shape);
    mclab_free(self->slope_root);
    mclab_free(self->ramp);
    mclab_free(self->white);
    mclab_free(self->scratch);
    mclab_free(self);
}

static double complex colored(const double *root_row, const mclab_cf32 *white, size_t n)
{
    double complex sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += root_row[i] * from_cf32(white[i]);
    return sum;
}

/* Eq. 20. Gaussians that correlate by sqrt(rho) have energies that correlate by rho. */
static double draw_phi(mclab_efdom *self)
{
    const size_t n = self->block.n_symbols, count = self->n_taps * n;
    mclab_cf32 *white = self->white + count;
    for (size_t i = 0; i < count; i++)
        white[i] = to_cf32(sqrt(self->rho) * from_cf32(self->white[i]) +
                           sqrt(1 - self->rho) * from_cf32(white[i]));
    double phi = 0;
    for (size_t t = 0; t < self->n_taps; t++)
        for (size_t s = 0; s < n; s++)
            phi += pow(self->taps[t].deviation, 2) *
                   squared_magnitude(colored(self->phi_root + s * n, white + t * n, n));
    return phi / (double)n;
}

/* Eq. 15. Independent gains are the transform of white taps. */
static void draw_gains(mclab_efdom *self, size_t symbol, uint64_t spare, mclab_cf32 *gains)
{
    const size_t n = self->block.n_symbols, size = self->block.fft_size;
    const bool correlated = uses(self, MCLAB_EFDOM_CHANNEL);
    if (correlated)
        memset(self->fft.in, 0, size * sizeof *self->fft.in);
    else
        mclab_random_gaussian(
            &self->random, spare,
            (float)sqrt(self->scattered * (1 - self->ici_power) / (2 * (double)size)), size,
            self->fft.in);
    for (size_t t = 0; t < self->n_taps; t++) {
        const efdom_tap *tap = &self->taps[t];
        const double complex scatter =
            correlated
                ? tap->deviation * colored(self->gain_root + symbol * n, self->white + t * n, n)
                : 0;
        self->fft.in[tap->delay] =
            to_cf32(from_cf32(self->fft.in[tap->delay]) + tap->los + scatter);
    }
    mclab_fft_run(&self->fft);
    mclab_carriers_gather(&self->carriers, self->fft.out, 1, gains);
}

/* Transforms the FFT's input, and adds its active carriers to `out`. */
static void add_transform(mclab_efdom *self, mclab_cf32 *out)
{
    mclab_fft_run(&self->fft);
    mclab_carriers_gather(&self->carriers, self->fft.out, 1, self->scratch);
    for (size_t i = 0; i < 2 * self->carriers.n_active; i++)
        ((float *)out)[i] += ((const float *)self->scratch)[i];
}

/* Eq. 19. The covariance is diagonal in time, so white noise is shaped there and transformed. */
static void add_interference(mclab_efdom *self, uint64_t first, double phi, mclab_cf32 *out)
{
    mclab_cf32 *noise = self->fft.in;
    mclab_random_gaussian(&self->random, first, (float)sqrt(phi / 2), self->block.fft_size, noise);
    for (size_t i = 0; i < self->block.fft_size; i++)
        noise[i] = (mclab_cf32){noise[i].re * self->ici_shape[i], noise[i].im * self->ici_shape[i]};
    add_transform(self, out);
}

/* The response on the active carriers of the taps' means, in rows below n_symbols, or slopes. */
static void draw_response(mclab_efdom *self, size_t row, mclab_cf32 *response)
{
    const size_t width = 2 * self->block.n_symbols;
    memset(self->fft.in, 0, self->block.fft_size * sizeof *self->fft.in);
    for (size_t t = 0; t < self->n_taps; t++) {
        const efdom_tap *tap = &self->taps[t];
        const double complex value = tap->deviation * colored(self->slope_root + row * width,
                                                              self->white + t * width, row + 1);
        self->fft.in[tap->delay] =
            to_cf32(from_cf32(self->fft.in[tap->delay]) + value + (2 * row < width ? tap->los : 0));
    }
    mclab_fft_run(&self->fft);
    mclab_carriers_gather(&self->carriers, self->fft.out, 1, response);
}

/* H X + FFT(t IFFT(H' X)), and white noise for the rest of the interference's power. */
static void pass_with_slopes(mclab_efdom *self, size_t symbol, const mclab_cf32 *in,
                             mclab_cf32 *out, mclab_cf32 *gains)
{
    const size_t size = self->block.fft_size, n_active = self->carriers.n_active;
    draw_response(self, symbol, gains);
    draw_response(self, self->block.n_symbols + symbol, self->scratch);
    self->mix(self->scratch, SIZE_MAX, 0, in, n_active, self->scratch);
    memset(self->fft.in, 0, size * sizeof *self->fft.in);
    mclab_carriers_scatter(&self->carriers, self->scratch, 1, self->fft.in);
    mclab_fft_run(&self->fft);
    for (size_t i = 0; i < size; i++) { /* read backwards, a transform is its own inverse */
        const mclab_cf32 sample = self->fft.out[i ? size - i : 0];
        self->fft.in[i] = (mclab_cf32){sample.re * self->ramp[i], sample.im * self->ramp[i]};
    }
    memcpy(self->scratch, gains, n_active * sizeof *gains);
    self->mix(self->scratch, SIZE_MAX, 0, in, n_active, out);
    add_transform(self, out);
    mclab_random_add_gaussian(&self->random, (uint64_t)(symbol + 1) << 32, self->curvature, out,
                              n_active, out);
}

void mclab_efdom_process(mclab_efdom *self, uint64_t number, const mclab_cf32 *in, mclab_cf32 *out,
                         mclab_cf32 *gains)
{
    const size_t n_white = 2 * self->n_taps * self->block.n_symbols,
                 n_active = self->carriers.n_active;
    self->random.stream = number;
    mclab_random_gaussian(&self->random, 0, (float)M_SQRT1_2, n_white, self->white);
    if (!uses(self, MCLAB_EFDOM_FLAT)) {
        for (size_t s = 0, at = 0; s < self->block.n_symbols; s++, at += n_active)
            pass_with_slopes(self, s, in + at, out + at, gains + at);
        return;
    }
    const double phi = uses(self, MCLAB_EFDOM_PHI) ? draw_phi(self) : self->scattered;
    for (size_t s = 0; s < self->block.n_symbols; s++) {
        const uint64_t spare = (uint64_t)(2 * s + 1) << 32; /* far past the taps' numbers */
        const size_t at = s * n_active;
        draw_gains(self, s, spare, self->scratch);
        memcpy(gains + at, self->scratch, n_active * sizeof *gains);
        self->mix(self->scratch, SIZE_MAX, 0, in + at, n_active, out + at);
        add_interference(self, spare + ((uint64_t)1 << 32), phi, out + at);
    }
}
