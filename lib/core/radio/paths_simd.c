#include "base/vector_math.h"
#include "radio/paths.h"

void ON_THIS_PATH(mclab_add_tone)(float amplitude, uint64_t phase, uint64_t step,
                                  const mclab_cf32 *in, size_t n, mclab_cf32 *out)
{
    /* The 64-bit phases of a vector, as their two halves. */
    vu high = {0}, low = {0};
    for (size_t i = 0; i < VF; i++) {
        high[i] = (uint32_t)((phase + i * step) >> 32);
        low[i] = (uint32_t)(phase + i * step);
    }
    const uint32_t high_step = (uint32_t)(VF * step >> 32), low_step = (uint32_t)(VF * step);
    vc tone = vec_phasor(high);
    for (size_t i = 0; i < n; i += VF) {
        const vc x = vec_load_rails(in + i, n - i);
        if (step)
            tone = vec_phasor(high);
        vec_store_rails(out + i, (vc){x.re + amplitude * tone.re, x.im + amplitude * tone.im},
                        n - i);
        low += low_step;
        high += high_step - (vu)(low < low_step); /* a true comparison is -1 */
    }
}

void ON_THIS_PATH(mclab_turn)(const float *cycles, const mclab_cf32 *in, size_t n, mclab_cf32 *out)
{
    for (size_t i = 0; i < n; i += VF) {
        const vf whole = vec_load(cycles + i), part = whole - vec_to_float(vec_truncate(whole));
        const vc turn = vec_phasor((vu)vec_truncate(part * 0x1p31F) << 1);
        vec_store_rails(out + i, vec_product(vec_load_rails(in + i, n - i), turn), n - i);
    }
}

void ON_THIS_PATH(mclab_add_band)(const float *taps, const float *slow, size_t n, float *fast)
{
    for (size_t i = 0; i < n; i++) {
        for (size_t p = 0; p < BAND_RATIO; p += VF) {
            vf sum = vec_load(fast + i * BAND_RATIO + p);
            UNROLLED
            for (size_t k = 0; k < BAND_TAPS; k++)
                sum += slow[i + k] * vec_load(taps + k * BAND_RATIO + p);
            vec_store(fast + i * BAND_RATIO + p, sum);
        }
    }
}

/* vec_complex_sum() of VC vectors at once, with the same additions in the same order. */
INLINE vf complex_sums(vf *sums)
{
    UNROLLED
    for (int half = (int)VC; half > 1; half /= 2) {
        const vi own = vec_iota() + (((vec_iota() & half) != 0) & (int)VF);
        UNROLLED
        for (int j = 0; j < half / 2; j++)
            sums[j] = vec_permute(sums[j], sums[j + half / 2], own) +
                      vec_permute(sums[j], sums[j + half / 2], own ^ half);
    }
    return sums[0];
}

/* Outputs a vector apart share all but one of their vectors of input, which are slow to load since
 * they are not aligned. Four at a time keeps the rest in registers. */
enum { SHARING = 4, BATCH = SHARING * VC, TAP_VECTORS = CLOCK_TAPS / VC };

/* BATCH outputs, each of which starts one input later than the one before. */
INLINE void resample_batch(const float *taps, uint64_t fraction, uint64_t step,
                           const mclab_cf32 *in, mclab_cf32 *out)
{
    vf sums[SHARING][VC];
    for (size_t j = 0; j < VC; j++) {
        vf inputs[TAP_VECTORS + SHARING - 1];
        UNROLLED
        for (size_t k = 0; k < TAP_VECTORS + SHARING - 1; k++)
            inputs[k] = vec_load(in + j + k * VC);
        UNROLLED
        for (size_t r = 0; r < SHARING; r++) {
            const float *row = taps_at(taps, (sample_time){0, fraction + (j + r * VC) * step});
            vf sum = {0};
            UNROLLED
            for (size_t k = 0; k < TAP_VECTORS; k++)
                sum += vec_load(row + k * VF) * inputs[r + k];
            sums[r][j] = sum;
        }
    }
    for (size_t r = 0; r < SHARING; r++)
        vec_store(out + r * VC, complex_sums(sums[r]));
}

size_t ON_THIS_PATH(mclab_resample)(const float *taps, sample_time *time, sample_time step,
                                    const mclab_cf32 *in, size_t n, mclab_cf32 *out, size_t room)
{
    sample_time now = *time, batch_step = {0, 0};
    for (size_t i = 0; i < BATCH; i++)
        batch_step = time_sum(batch_step, step);
    size_t made = 0;
    while (made < room && now.whole + CLOCK_TAPS <= (int64_t)n) {
        const sample_time after = time_sum(now, batch_step);
        if (after.whole == now.whole + BATCH && room - made >= BATCH &&
            after.whole + CLOCK_TAPS <= (int64_t)n) {
            resample_batch(taps, now.fraction, step.fraction, in + now.whole, out + made);
            made += BATCH;
            now = after;
            continue;
        }
        const float *row = taps_at(taps, now);
        vf sum = {0};
        UNROLLED
        for (size_t k = 0; k < CLOCK_TAPS; k += VC)
            sum += vec_load(row + 2 * k) * vec_load(in + now.whole + k);
        out[made++] = vec_complex_sum(sum);
        now = time_sum(now, step);
    }
    *time = now;
    return made;
}

void ON_THIS_PATH(mclab_run_polynomial)(polynomial *self, const mclab_cf32 *in, size_t n,
                                        mclab_cf32 *out)
{
    const float saturation = self->saturation, scale = 1 / saturation;
    for (size_t i = 0, at = MCLAB_MAX_TERM_DELAY; i < n; i += VF, at += VF) {
        const vc x = vec_load_rails(in + i, n - i), u = {x.re * scale, x.im * scale};
        const vf magnitude = vec_sqrt(u.re * u.re + u.im * u.im);
        const vf limit = 1 / vec_max(magnitude, vec_splat(1));
        vec_store(self->re + at, u.re * limit);
        vec_store(self->im + at, u.im * limit);
        vec_store(self->magnitude + at, magnitude * limit);
    }
    for (size_t i = 0; i < n; i += VF) {
        vc sum = {{0}, {0}};
        for (const polynomial_tap *tap = self->taps; tap < self->taps + self->n_taps; tap++) {
            const size_t at = MCLAB_MAX_TERM_DELAY + i - tap->delay;
            const vf magnitude = vec_load(self->magnitude + at);
            vc gain = {{0}, {0}};
            for (size_t p = tap->n_powers; p-- > 0;)
                gain = (vc){gain.re * magnitude + tap->factors[p].re,
                            gain.im * magnitude + tap->factors[p].im};
            const vc term =
                vec_product(gain, (vc){vec_load(self->re + at), vec_load(self->im + at)});
            sum = (vc){sum.re + term.re, sum.im + term.im};
        }
        vec_store_rails(out + i, (vc){sum.re * saturation, sum.im * saturation}, n - i);
    }
}
