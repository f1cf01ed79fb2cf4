#include "base/vector_math.h"
#include "channel/sinusoids.h"

typedef uint64_t vphases __attribute__((vector_size(MCLAB_VECTOR_BYTES)));

INLINE vf next_phases(uint64_t *phases, const uint64_t *strides, bool advance)
{
    const vf moved =
        (vf)((vphases)vec_load(phases) + (advance ? (vphases)vec_load(strides) : (vphases){0}));
    vec_store(phases, moved);
    return moved;
}

void ON_THIS_PATH(mclab_sinusoids_sum)(sinusoids *paths, size_t n, bool advance, mclab_cf32 *gains)
{
    const int high_half = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    for (size_t p = 0; p < n; p++) {
        vf sums[2] = {{0}, {0}};
        UNROLLED
        for (size_t rail = 0; rail < 2; rail++) {
            uint64_t *phases = paths[p].phases[rail];
            const uint64_t *strides = paths[p].strides[rail];
            for (size_t i = 0; i < SINUSOIDS; i += VF) {
                const vf a = next_phases(phases + i, strides + i, advance),
                         b = next_phases(phases + i + VC, strides + i + VC, advance);
                sums[rail] += vec_load(paths[p].amplitudes[rail] + i) *
                              vec_phasor((vu)vec_unzip(a, b, 1, high_half)).re;
            }
        }
        gains[p] =
            vec_complex_sum(vec_zip(sums[0], sums[1], 1, 0) + vec_zip(sums[0], sums[1], 1, 1));
    }
}

void ON_THIS_PATH(mclab_moving_fir)(const moving_taps *taps, size_t t, const mclab_cf32 *in,
                                    size_t n, mclab_cf32 *out)
{
    enum { WAYS = VF == 16 ? 4 : 2 }; /* each takes four registers, and half are left free */
    for (size_t i = 0; i < n; i += WAYS * VC) {
        vc start[WAYS] = {{{0}, {0}}},
           slope[WAYS] = {{{0}, {0}}}; /* the input times each part of the taps */
        for (size_t k = 0; k < taps->n; k++) {
            UNROLLED
            for (size_t way = 0; way < WAYS; way++) {
                const vf x = vec_load(in + i + way * VC - taps->delay[k]);
                start[way].re += taps->start[k].re * x;
                start[way].im += taps->start[k].im * x;
                slope[way].re += taps->slope[k].re * x;
                slope[way].im += taps->slope[k].im * x;
            }
        }
        UNROLLED
        for (size_t way = 0; way < WAYS; way++) {
            const size_t at = i + way * VC;
            const vf time = vec_to_float((vec_iota() >> 1) + (int)(t + at));
            if (at < n)
                vec_store_up_to(out + at,
                                start[way].re + time * slope[way].re +
                                    vec_times_j(start[way].im + time * slope[way].im),
                                2 * (n - at));
        }
    }
}

void ON_THIS_PATH(mclab_aim_taps)(const moving_taps *taps, mclab_cf32 *knot,
                                  const path_spread *spreads, const mclab_cf32 *gains,
                                  size_t n_paths, size_t spacing)
{
    const moving_taps to = *taps;
    const float per_sample = 1 / (float)spacing;
    for (size_t k = 0; k < to.n; k += VC) {
        vec_store(to.start + k, vec_load(knot + k));
        vec_store(knot + k, (vf){0});
    }
    for (size_t p = 0; p < n_paths; p++) {
        const vf gain = vec_pair(gains[p].re, gains[p].im);
        mclab_cf32 *sums = knot + spreads[p].first;
        for (size_t k = 0, n = spreads[p].n; k < n; k += VC)
            vec_store(sums + k, vec_load(sums + k) + vec_load(spreads[p].weights + 2 * k) * gain);
    }
    for (size_t k = 0; k < to.n; k += VC)
        vec_store(to.slope + k, (vec_load(knot + k) - vec_load(to.start + k)) * per_sample);
}
