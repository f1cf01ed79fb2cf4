#include "multirate/halfband/stage.h"
#include "base/object.h"

#include <math.h>
#include <string.h>
#include <volk/volk.h>

enum { WIDEST_VECTOR = 16 }; /* floats, on AVX-512 */

bool mclab_stage_init(stage *self, const float *taps, size_t n_taps, size_t width, size_t max_out,
                      mclab_error *error)
{
    self->n_pairs = (n_taps + 1) / 4;
    self->width = width;
    self->n_history = mclab_round_up(2 * self->n_pairs * width, WIDEST_VECTOR);
    self->center = taps[n_taps / 2];
    for (size_t j = 0; j < 2 * self->n_pairs; j++)
        self->taps[j] = taps[2 * j];

    const size_t phase_size =
        self->n_history + mclab_round_up(max_out * width, WIDEST_VECTOR) + WIDEST_VECTOR;
    float *scratch = mclab_alloc(2 * phase_size, sizeof *scratch, error);
    if (!scratch)
        return false;
    self->even = scratch + self->n_history;
    self->odd = self->even + phase_size;
    return true;
}

void mclab_stage_release(stage *self)
{
    if (self->even)
        mclab_free(self->even - self->n_history);
}

void mclab_stage_make_node(stage *self)
{
    for (size_t j = 0; j < 2 * self->n_pairs; j++) {
        const double distance = (double)(2 * j + 1) - (double)(2 * self->n_pairs);
        self->taps[j] *= (float)cos(M_PI_4 * distance);
    }
}

static void deal(const stage *self, float *history, const float *in, size_t n_out)
{
    const size_t width = self->width, kept = self->n_history, n = n_out * width;
    memcpy(self->even - kept, history, kept * sizeof *in);
    memcpy(self->odd - kept, history + kept, kept * sizeof *in);
    for (size_t i = 0; i < n; i += width) {
        const size_t last = i + width - 1;
        self->even[i] = in[2 * i];
        self->even[last] = in[i + last];
        self->odd[i] = in[2 * i + width];
        self->odd[last] = in[i + last + width];
    }
    memcpy(history, self->even + n - kept, kept * sizeof *in);
    memcpy(history + kept, self->odd + n - kept, kept * sizeof *in);
}

void mclab_stage_decimate_generic(const stage *self, float *history, const float *in, size_t n_out,
                                  float *out)
{
    deal(self, history, in, n_out);
    for (size_t i = 0; i < n_out * self->width; i++) {
        float sum = self->center * *(self->odd + i - self->n_pairs * self->width);
        for (size_t j = 0; j < 2 * self->n_pairs; j++)
            sum += self->taps[j] * *(self->even + i - j * self->width);
        out[i] = sum;
    }
}

/* A pass per operation. For filters this short that beats a dot product per output. */
void mclab_stage_decimate_volk(const stage *self, float *history, const float *in, size_t n_out,
                               float *out)
{
    deal(self, history, in, n_out);
    const size_t pairs = self->n_pairs, width = self->width;
    const unsigned n = (unsigned)(n_out * width);
    volk_32f_s32f_multiply_32f(out, self->odd - pairs * width, self->center, n);
    float *term = self->odd;
    for (size_t j = 0; j < pairs; j++) {
        volk_32f_x2_add_32f(term, self->even - j * width, self->even - (2 * pairs - 1 - j) * width,
                            n);
        volk_32f_s32f_multiply_32f(term, term, self->taps[j], n);
        volk_32f_x2_add_32f(out, out, term, n);
    }
}

void mclab_stage_split_one(const stage *self, float sign, const mclab_cf32 *even, size_t stride,
                           const mclab_cf32 *middle, mclab_cf32 *lower, mclab_cf32 *upper)
{
    mclab_cf32 sums[2] = {{0, 0}, {0, 0}};
    for (size_t j = 0; j < 2 * self->n_pairs; j++) {
        mclab_cf32 *sum = &sums[(j + self->n_pairs) % 2];
        sum->re += sign * self->taps[j] * (even - j * stride)->re;
        sum->im += sign * self->taps[j] * (even - j * stride)->im;
    }
    const mclab_cf32 u = sums[0], v = sums[1];
    const float re = self->center * middle->re - (u.im - v.im);
    const float im = self->center * middle->im + (u.re - v.re);
    *lower = (mclab_cf32){re + (u.re + v.re), im + (u.im + v.im)};
    *upper = (mclab_cf32){re - (u.re + v.re), im - (u.im + v.im)};
}

void mclab_stage_split_generic(const stage *self, float *history, float sign, const mclab_cf32 *in,
                               size_t n_out, mclab_cf32 *const out[4])
{
    deal(self, history, (const float *)in, n_out);
    const mclab_cf32 *even = (const mclab_cf32 *)self->even, *odd = (const mclab_cf32 *)self->odd;
    for (size_t i = 0; i < 4 && out[i]; i += 2)
        for (size_t m = 0; m < n_out; m++)
            mclab_stage_split_one(self, i ? -sign : sign, even + m, 1, odd + m - self->n_pairs,
                                  out[i] + m, out[i + 1] + m);
}
