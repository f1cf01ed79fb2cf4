#include "base/vector_math.h"
#include "burst/sync/symbol.h"

void ON_THIS_PATH(mclab_symbol_shift)(const mclab_cf32 *in, mclab_cf32 dc, const mclab_cf32 *ramp,
                                      size_t n, mclab_cf32 *out)
{
    const vf offset = vec_pair(dc.re, dc.im);
    for (size_t i = 0; i < n; i += VC)
        vec_store(out + i, vec_complex_multiply(vec_load_up_to(in + i, 2 * (n - i)) - offset,
                                                vec_load(ramp + i)));
}

void ON_THIS_PATH(mclab_symbol_turn)(const mclab_cf32 *in, const mclab_cf32 *factors, float gain,
                                     const int *numbers, uint32_t first, uint32_t step, size_t n,
                                     mclab_cf32 *out)
{
    for (size_t k = 0; k < n; k += VF) {
        const vc turn = vec_phasor(first + (vu)vec_load(numbers + k) * step),
                 z = vec_product(vec_load_rails(in + k, VF), vec_load_rails(factors + k, VF));
        vec_store_rails(out + k, vec_product(z, (vc){turn.re * gain, turn.im * gain}), VF);
    }
}

INLINE vf nearest_level(vf x, unsigned bits, float half_spacing)
{
    const float levels = (float)(1U << bits);
    const vf place = x * (0.5F / half_spacing) + levels / 2,
             index = vec_to_float(vec_truncate(vec_clamp(place, (vf){0}, vec_splat(levels - 1))));
    return (2 * index - (levels - 1)) * half_spacing;
}

/* The sum of a, and the sum of b. */
INLINE mclab_cf32 sum_both(vf a, vf b)
{
    return vec_complex_sum(vec_zip(a, b, 1, 0) + vec_zip(a, b, 1, 1));
}

void ON_THIS_PATH(mclab_symbol_compare)(const mclab_cf32 *in, const mclab_cf32 *factor,
                                        const mclab_qam *qam, const float *weights,
                                        const int *numbers, size_t n, decision_sums *sums)
{
    const vc by = {vec_splat(factor->re), vec_splat(factor->im)};
    vf along = {0}, across = {0}, slope = {0}, size = {0}, error = {0};
    for (size_t k = 0; k < n; k += VF) {
        const vi counts = vec_iota() < (int)(n - k);
        const vc all = vec_product(vec_load_rails(in + k, VF), by),
                 z = {(vf)((vi)all.re & counts), (vf)((vi)all.im & counts)},
                 d = {nearest_level(z.re, qam->bits_i, qam->half_spacing),
                      nearest_level(z.im, qam->bits_q, qam->half_spacing)},
                 miss = {z.re - d.re, z.im - d.im};
        const vf weight = (vf)((vi)vec_load(weights + k) & counts),
                 turned = weight * (z.im * d.re - z.re * d.im);
        along += weight * (z.re * d.re + z.im * d.im);
        across += turned;
        slope += turned * vec_to_float((vi)vec_load(numbers + k));
        size += weight * (d.re * d.re + d.im * d.im);
        error += (vf)((vi)(miss.re * miss.re + miss.im * miss.im) & counts);
    }
    const mclab_cf32 a = sum_both(along, across), b = sum_both(slope, size);
    *sums = (decision_sums){a.re, a.im, b.re, b.im, sum_both(error, error).re};
}

void ON_THIS_PATH(mclab_symbol_scale)(const mclab_cf32 *in, const mclab_cf32 *factor, size_t n,
                                      mclab_cf32 *out)
{
    const vf by = vec_pair(factor->re, factor->im);
    for (size_t k = 0; k < n; k += VC)
        vec_store(out + k, vec_complex_multiply(vec_load(in + k), by));
}
