#include "base/vector_math.h"
#include "mcdd/symbols.h"

/* The products of one output, not yet added across the vector. */
INLINE vf products(const float *taps, const mclab_cf32 *in, size_t whole, vi tail)
{
    vf sum = (vf)(tail & (vi)(vec_load(taps + 2 * whole) * vec_load(in + whole)));
    for (size_t i = 0; i < whole; i += VC)
        sum += vec_load(taps + 2 * i) * vec_load(in + i);
    return sum;
}

void ON_THIS_PATH(mclab_filter_symbols)(const pulse_table *pulse, const mclab_cf32 *in,
                                        const fine_times *times, size_t first, size_t end,
                                        mclab_cf32 *out)
{
    const pulse_table table = *pulse;
    const size_t whole = (table.n_taps - 1) / VC * VC;
    const vi tail = vec_iota() < (int)(2 * (table.n_taps - whole));
    const int64_t step = times->step, last = times->start + (int64_t)(end - 1) * step;
    for (size_t i = first; i < end; i += VC) {
        vf sums[2 * VC - 1];
        int64_t time = times->start + (int64_t)i * step;
        UNROLLED
        for (size_t k = 0; k < VC; k++) { /* a partial vector repeats the last output */
            sums[k] = products(taps_at(&table, time), in + (time >> 32), whole, tail);
            time = time < last ? time + step : time;
        }
        UNROLLED
        for (size_t k = 0; k + 1 < VC; k++) /* adds neighbours, until each output is one pair */
            sums[VC + k] = vec_unzip(sums[2 * k], sums[2 * k + 1], 2, 0) +
                           vec_unzip(sums[2 * k], sums[2 * k + 1], 2, 1);
        vec_store_up_to(out + i, sums[2 * VC - 2], 2 * (end - i));
    }
}

INLINE vf decisions_for(vf points)
{
    return (vf)(((vu)points & 0x80000000) | (vu)vec_splat((float)M_SQRT1_2));
}

/* Adds the two floats of each pair, and limits the sum to +-1. NaN counts as 0. */
INLINE vf limited_sums(vf terms)
{
    const vf sums = terms + vec_swap_rails(terms);
    return vec_select(vec_abs(sums) >= 0, vec_clamp(sums, vec_splat(-1), vec_splat(1)), (vf){0});
}

void ON_THIS_PATH(mclab_correct_symbols)(loop_step *step)
{
    vf earlier = vec_load_pair(&step->before), phase_errors = {0}, timing_errors = {0};
    UNROLLED
    for (uint32_t i = 0; i < LOOP_STEP; i += VC) {
        const vc turn = vec_phasor(step->phase + (((vu)vec_iota() >> 1) + i) * step->turn);
        const vf x = vec_load(step->filtered + i) * step->gain,
                 points = x * turn.re - vec_times_j(x) * turn.im,
                 before = vec_across(earlier, points, VF - 2), decisions = decisions_for(points);
        phase_errors += limited_sums(points * vec_times_j(decisions));
        timing_errors += limited_sums(points * decisions_for(before) - before * decisions);
        vec_store(step->points + i, points);
        earlier = points;
    }
    const mclab_cf32 errors =
        vec_complex_sum(vec_select((vec_iota() & 1) == 0, phase_errors, timing_errors));
    step->phase_error = errors.re;
    step->timing_error = errors.im;
}

/* Per rail, for VC places. */
INLINE void match_places(const mclab_cf32 *word, const mclab_cf32 *in, vf *matching, vf *power)
{
    *matching = *power = (vf){0};
    for (size_t part = 0; part < MCLAB_UNIQUE_WORD; part += WORD_PART) {
        vf by_re = {0}, by_im = {0}, squares = {0};
        UNROLLED
        for (size_t i = 0; i < WORD_PART; i++) {
            const vf x = vec_load(in + 2 * (part + i));
            by_re += x * word[part + i].re;
            by_im += x * word[part + i].im;
            squares += x * x;
        }
        const vf sum = by_re - vec_times_j(by_im);
        *matching += sum * sum;
        *power += squares;
    }
}

void ON_THIS_PATH(mclab_match_word)(const mclab_cf32 *word, const mclab_cf32 *in, size_t n,
                                    float *shares)
{
    for (size_t place = 0; place < n; place += VC) {
        vf matching, power;
        match_places(word, in + place, &matching, &power);
        const vf share =
            (matching + vec_swap_rails(matching)) / ((power + vec_swap_rails(power)) * WORD_PART);
        vec_store(shares + place, vec_unzip(share, share, 1, 0));
    }
}
