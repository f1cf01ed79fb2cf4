/* The phase is a sum of bands, each made at a sixteenth of the rate of the one above, so that any
 * number of decades costs little more than the top one. A band is a series of overlapping blocks of
 * noise, which one inverse FFT shapes two at a time. */
#include "base/fft.h"
#include "base/mix.h"
#include "base/numbers.h"
#include "base/object.h"
#include "radio/mask.h"
#include "radio/paths.h"

#include <mclab/random.h>

enum {
    SEGMENT = 2048, /* puts 16 bins below a band's lowest frequency */
    HALF = SEGMENT / 2,
    MAX_BANDS = 8, /* 16^7 times 128 reaches an offset of 1e-10 */
    SLOW_SAMPLES = SEGMENT / BAND_RATIO + BAND_TAPS - 1
};

#define NO_SEGMENT (UINT64_MAX - 1)

typedef struct {
    mclab_cf32 amplitudes[SEGMENT]; /* by bin; real */
    float cycles[SEGMENT];          /* with all the slower bands */
    float overlap[HALF];            /* of the last block into the next segment */
    float slow[SLOW_SAMPLES];
    uint64_t segment; /* the one in `cycles` */
} band;

struct mclab_phase_noise {
    band bands[MAX_BANDS];
    size_t n_bands;
    mclab_mask_point points[MCLAB_MASK_MAX_POINTS];
    mclab_phase_mask mask; /* the one in force, with those points */
    float window[SEGMENT], taps[BAND_TAPS * BAND_RATIO];
    mclab_fft fft;
    mclab_random random;
    uint64_t position;
};

void mclab_turn_generic(const float *cycles, const mclab_cf32 *in, size_t n, mclab_cf32 *out)
{
    for (size_t i = 0; i < n; i++)
        out[i] = to_cf32(from_cf32(in[i]) * phasor(cycles[i]));
}

void mclab_add_band_generic(const float *taps, const float *slow, size_t n, float *fast)
{
    for (size_t i = 0; i < n * BAND_RATIO; i++)
        for (size_t k = 0; k < BAND_TAPS; k++)
            fast[i] += slow[i / BAND_RATIO + k] * taps[k * BAND_RATIO + i % BAND_RATIO];
}

/* The share of the power that a band takes from the one above, at f cycles of its own samples. */
static double taken_over(double f)
{
    return pow(cos(M_PI / 2 * fmin(fmax(8 * f - 1, 0), 1)), 2);
}

static bool is_in_force(const mclab_phase_noise *self, const mclab_phase_mask *mask)
{
    bool same = self->mask.points && mask->n_points == self->mask.n_points &&
                mask->sample_rate == self->mask.sample_rate;
    for (size_t i = 0; same && i < mask->n_points; i++)
        same = mask->points[i].offset_hz == self->points[i].offset_hz &&
               mask->points[i].dbc_per_hz == self->points[i].dbc_per_hz;
    return same;
}

bool mclab_phase_noise_set(mclab_phase_noise *self, const mclab_phase_mask *mask,
                           mclab_error *error)
{
    if (is_in_force(self, mask)) /* planning is slow, and a front end asks at each new power */
        return true;
    if (!mclab_mask_check(mask, error))
        return false;
    for (size_t i = 0; i < mask->n_points; i++)
        self->points[i] = mask->points[i];
    self->mask = (mclab_phase_mask){self->points, mask->n_points, mask->sample_rate};
    bool is_last = mask->n_points == 0;
    double rate = 1;
    for (self->n_bands = 0; !is_last; self->n_bands++) {
        band *made = &self->bands[self->n_bands];
        is_last = self->n_bands + 1 == MAX_BANDS ||
                  16 * rate / SEGMENT <= mask->points[0].offset_hz / mask->sample_rate;
        for (size_t bin = 0; bin < SEGMENT; bin++) {
            const double f = fabs(mclab_signed_bin(bin, SEGMENT)) / SEGMENT;
            const double share =
                (self->n_bands ? taken_over(f) : 1) - (is_last ? 0 : taken_over(BAND_RATIO * f));
            made->amplitudes[bin].re =
                (float)sqrt(share * mclab_mask_density(mask, f * rate) * rate / SEGMENT);
        }
        made->segment = NO_SEGMENT;
        rate /= BAND_RATIO;
    }
    return true;
}

static void fill_tables(mclab_phase_noise *self)
{
    /* Vorbis's window: its squares add to 1, and its spectrum falls by 60 dB a decade. */
    for (size_t i = 0; i < SEGMENT; i++)
        self->window[i] = (float)sin(M_PI / 2 * pow(sin(M_PI * ((double)i + 0.5) / SEGMENT), 2));
    /* Each phase has a gain of exactly 1 at DC, so that the strongest part leaves no images. */
    for (size_t p = 0; p < BAND_RATIO; p++) {
        double taps[BAND_TAPS], sum = 0;
        for (size_t k = 0; k < BAND_TAPS; k++) {
            const double t = (double)k + 1 - BAND_TAPS / 2.0 - (double)p / BAND_RATIO;
            sum += taps[k] = sinc(t) * kaiser(2 * t / BAND_TAPS, 9);
        }
        for (size_t k = 0; k < BAND_TAPS; k++)
            self->taps[k * BAND_RATIO + p] = (float)(taps[k] / sum);
    }
}

mclab_phase_noise *mclab_phase_noise_create(const mclab_phase_mask *mask, uint64_t seed,
                                            mclab_error *error)
{
    mclab_phase_noise *self = mclab_alloc_object(sizeof *self, error);
    if (!self || !mclab_fft_init(&self->fft, SEGMENT, FFTW_BACKWARD, error) ||
        !mclab_phase_noise_set(self, mask, error)) {
        mclab_phase_noise_destroy(self);
        return NULL;
    }
    self->random = mclab_random_stream(seed, MCLAB_RANDOM_PHASE_MASK, 0);
    fill_tables(self);
    return self;
}

void mclab_phase_noise_destroy(mclab_phase_noise *self)
{
    if (self)
        mclab_fft_release(&self->fft);
    mclab_free(self);
}

/* The transform's real part is one block, and its imaginary part the next, half a block later. */
static void draw_blocks(mclab_phase_noise *self, size_t index, uint64_t pair)
{
    band *own = &self->bands[index];
    self->random.stream = index;
    mclab_random_gaussian(&self->random, pair * SEGMENT, 1, SEGMENT, self->fft.in);
    mix_fn *mix = PICK_PATH(self->random.path, mclab_mix);
    mix(own->amplitudes, SIZE_MAX, 0, self->fft.in, SEGMENT, self->fft.in);
    mclab_fft_run(&self->fft);
    const mclab_cf32 *restrict head = self->fft.out, *restrict tail = head + HALF;
    const float *restrict rise = self->window, *restrict fall = rise + HALF;
    for (size_t i = 0; i < HALF; i++) {
        own->cycles[i] = own->overlap[i] + rise[i] * head[i].re;
        own->cycles[HALF + i] = fall[i] * tail[i].re + rise[i] * head[i].im;
        own->overlap[i] = fall[i] * tail[i].im;
    }
}

/* Points to a band's samples from `first` on, and cuts *n to the end of their segment. */
/* NOLINTNEXTLINE(misc-no-recursion): once for each slower band */
static const float *read_band(mclab_phase_noise *self, size_t index, uint64_t first, size_t *n)
{
    band *own = &self->bands[index];
    const uint64_t segment = first / SEGMENT;
    if (segment != own->segment) {
        if (segment != own->segment + 1)
            draw_blocks(self, index, segment);
        draw_blocks(self, index, segment + 1);
        own->segment = segment;
        if (index + 1 < self->n_bands) {
            for (size_t done = 0, run; done < SLOW_SAMPLES; done += run) {
                run = SLOW_SAMPLES - done;
                const float *slow =
                    read_band(self, index + 1, segment * (SEGMENT / BAND_RATIO) + done, &run);
                memcpy(own->slow + done, slow, run * sizeof *slow);
            }
            add_band_fn *add = PICK_PATH(self->random.path, mclab_add_band);
            add(self->taps, own->slow, SEGMENT / BAND_RATIO, own->cycles);
        }
    }
    *n = mclab_min(*n, SEGMENT - first % SEGMENT);
    return own->cycles + first % SEGMENT;
}

void mclab_phase_noise_process(mclab_phase_noise *self, const mclab_cf32 *in, size_t n,
                               mclab_cf32 *out)
{
    if (self->n_bands == 0 && n > 0 && in != out)
        memcpy(out, in, n * sizeof *out);
    for (size_t done = 0, run; self->n_bands > 0 && done < n; done += run) {
        run = n - done;
        const float *cycles = read_band(self, 0, self->position + done, &run);
        PICK_PATH(self->random.path, mclab_turn)(cycles, in + done, run, out + done);
    }
    self->position += n;
}
