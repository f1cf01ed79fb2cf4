#include "base/bits.h"
#include "base/object.h"
#include "coding/scattered.h"
#include "coding/trellis.h"

#include <limits.h>
#include <math.h>
#include <mclab/code.h>
#include <string.h>

struct mclab_viterbi {
    trellis_fn *run;
    soft_quantize_fn *quantize;
    size_t max_bits;
    float top, mean_level; /* in quantizer steps */
    int16_t *quantized;
    int16_t (*pairs)[2]; /* by step, with zeros where a bit was punctured */
    paths *paths;
};

mclab_viterbi *mclab_viterbi_create(size_t max_bits, unsigned soft_bits, mclab_error *error)
{
    /* Where the mean size of the soft values is put, in quantizer steps, by soft_bits. A higher
     * level clips the strong values, and a lower one rounds the weak ones coarsely. With few bits
     * the balance lies near half the range; more bits leave headroom for the peaks of fading. */
    static const float mean_levels[] = {1, 1.3F, 2.4F, 4.2F, 7, 13, 24, 40};
    if (!mclab_check_range("the number of information bits", (double)max_bits, 1,
                           MCLAB_CODE_MAX_BITS, error) ||
        !mclab_check_range("soft_bits", soft_bits, 1, 8, error))
        return NULL;
    mclab_viterbi *self = mclab_alloc_object(sizeof *self, error);
    if (!self)
        return NULL;
    const size_t steps = max_bits + MCLAB_CODE_TAIL + 1;
    *self = (mclab_viterbi){PICK_PATH(mclab_simd_current(), mclab_trellis),
                            PICK_PATH(mclab_simd_current(), mclab_soft_quantize),
                            max_bits,
                            (float)(1 << (soft_bits - 1)),
                            mean_levels[soft_bits - 1],
                            mclab_alloc(2 * steps, sizeof *self->quantized, error),
                            mclab_alloc(steps, sizeof *self->pairs, error),
                            mclab_alloc(steps / STEPS_PER_WORD + 2, sizeof *self->paths, error)};
    if (self->quantized && self->pairs && self->paths)
        return self;
    mclab_viterbi_destroy(self);
    return NULL;
}

void mclab_viterbi_destroy(mclab_viterbi *self)
{
    if (!self)
        return;
    mclab_free(self->quantized);
    mclab_free(self->pairs);
    mclab_free(self->paths);
    mclab_free(self);
}

void mclab_soft_quantize_generic(const float *soft, size_t n, float scale, float top, int16_t *out)
{
    for (size_t i = 0; i < n; i++) {
        const float size = fabsf(soft[i]), odd = 2 * floorf(fminf(size * scale, top - 1)) + 1;
        out[i] = (int16_t)(size < INFINITY ? (soft[i] < 0 ? -odd : odd) : 0);
    }
}

static void step_one_way(const unsigned generator[2], const int16_t soft[2], int16_t *metrics,
                         paths *survivors)
{
    int16_t next[STATES];
    const paths before = *survivors;
    for (unsigned state = 0; state < STATES; state++) {
        const unsigned j = state / 2;
        const int branch = (state % 2 ? -1 : 1) * (branch_sign(generator[0], j) * soft[0] +
                                                   branch_sign(generator[1], j) * soft[1]);
        const int lower = metrics[j] + branch, upper = metrics[j + STATES / 2] - branch;
        next[state] = (int16_t)((upper > lower ? upper : lower) - metrics[0]);
        survivors->of[state] = before.of[upper > lower ? j + STATES / 2 : j];
    }
    memcpy(metrics, next, sizeof next);
}

void mclab_trellis_generic(int16_t (*soft)[2], size_t n, int16_t metrics[2][STATES], paths *out)
{
    for (size_t way = 0; way < 2; way++) {
        paths survivors = {{0}};
        for (size_t t = 0; t < n; t++) {
            for (unsigned state = 0; (n - t) % LAP == 0 && state < STATES; state++)
                survivors.of[state] = (uint16_t)((unsigned)survivors.of[state] << LAP | state);
            step_one_way(generators[way], soft[way ? 2 * n - 1 - t : t], metrics[way], &survivors);
            if ((n - 1 - t) % STEPS_PER_WORD == 0)
                out[t / STEPS_PER_WORD * 2 + way] = survivors;
        }
    }
}

/* Summed in a fixed order, so that it is the same on every path. */
static float mean_size(const float *soft, size_t n)
{
    enum { WAYS = 16 };
    float sums[WAYS] = {0}, total = 0;
    size_t i = 0;
    for (; i + WAYS <= n; i += WAYS)
        for (size_t way = 0; way < WAYS; way++)
            sums[way] += fabsf(soft[i + way]);
    for (size_t way = 0; way < WAYS; way++)
        total += sums[way] + (i + way < n ? fabsf(soft[i + way]) : 0);
    if (total < INFINITY)
        return total / (float)n;
    double finite = 0;
    for (i = 0; i < n; i++)
        finite += isfinite(soft[i]) ? fabsf(soft[i]) : 0;
    return (float)(finite / (double)n);
}

static void depuncture(mclab_code code, const int16_t *soft, size_t steps, int16_t (*pairs)[2])
{
    memset(pairs, 0, steps * sizeof *pairs);
    for (unsigned i = 0; i < 2 * code.period; i++) {
        if (!(code.keep[i % 2] >> i / 2 & 1))
            continue;
        const int16_t *from = soft++;
        for (size_t t = i / 2; t < steps; t += code.period, from += code.period + 1)
            pairs[t][i % 2 ^ code.swapped] = *from;
    }
}

static unsigned reversed(unsigned state)
{
    static const unsigned three_bits[] = {0, 4, 2, 6, 1, 5, 3, 7};
    return three_bits[state % 8] << 3 | three_bits[state / 8];
}

/* Forward step t takes in bit t, and backward step t takes in bit 2n - 7 - t. Both reach the six
 * bits of the meeting state. */
static void trace_back(const mclab_viterbi *self, size_t n, unsigned state, size_t n_bits,
                       uint8_t *bits)
{
    enum { ROOM = 16 }; /* a word is unpacked as two bytes, which may begin before the first bit */
    uint8_t *forward_bits = (uint8_t *)self->quantized + ROOM,
            *backward_bits = forward_bits + n + ROOM;
    const paths *all = self->paths;
    unsigned states[2] = {state, reversed(state)};
    for (size_t word = (n - 1) / STEPS_PER_WORD + 1, end = n; word-- > 0; end -= STEPS_PER_WORD)
#pragma GCC unroll 2
        for (size_t way = 0; way < 2; way++) {
            /* Each look-up waits for the last, so the paths are fetched well ahead. */
            const paths *ahead = all + 2 * (word - mclab_min(word, 8)) + way;
            __builtin_prefetch(ahead->of);
            __builtin_prefetch(ahead->of + STATES / 2);
            const unsigned path =
                (unsigned)all[2 * word + way].of[states[way]] << LAP | states[way];
            uint8_t *after = (way ? backward_bits : forward_bits) + end;
            unpack_byte(path >> 8 & 0xFF, after - 16);
            unpack_byte(path & 0xFF, after - 8);
            states[way] = (path >> STEPS_PER_WORD) % STATES;
        }
    memcpy(bits, forward_bits, mclab_min(n, n_bits));
    size_t t = n;
    for (uint64_t eight; t + 8 <= n_bits; t += 8) {
        memcpy(&eight, backward_bits + 2 * n - 14 - t, sizeof eight);
        eight = __builtin_bswap64(eight);
        memcpy(bits + t, &eight, sizeof eight);
    }
    for (; t < n_bits; t++)
        bits[t] = backward_bits[2 * n - 7 - t];
}

float mclab_viterbi_scale(const mclab_viterbi *self, const float *soft, size_t n)
{
    const float size = mean_size(soft, n);
    return size > 1e-30F ? self->mean_level / size : 0;
}

void mclab_viterbi_scatter(mclab_viterbi *self, const float *soft, const uint16_t *places, size_t n,
                           float scale, size_t first, size_t n_steps)
{
    const int16_t *quantized = self->quantized;
    int16_t *to = self->pairs[first];
    memset(to, 0, n_steps * sizeof *self->pairs);
    self->quantize(soft, n, scale, self->top, self->quantized);
#pragma GCC unroll 8
    for (size_t i = 0; i < n; i += 2) { /* by twos, since the loads limit this loop */
        uint32_t where, what;
        memcpy(&where, places + i, sizeof where);
        memcpy(&what, quantized + i, sizeof what);
        to[where & 0xFFFF] = (int16_t)what;
        to[where >> 16] = (int16_t)(what >> 16);
    }
}

void mclab_viterbi_run(mclab_viterbi *self, size_t n_bits, uint8_t *bits)
{
    const size_t steps = n_bits + MCLAB_CODE_TAIL, n = (steps + 1) / 2;
    /* An odd number of steps gets one more, which is certain to be zero: its soft values outweigh
     * any real ones, of at most 255, and leave the metrics within 16 bits. */
    self->pairs[steps][0] = self->pairs[steps][1] = -3000;

    int16_t metrics[2][STATES];
    for (unsigned state = 0; state < STATES; state++)
        metrics[0][state] = metrics[1][state] = state ? UNREACHED : 0;
    self->run(self->pairs, n, metrics, self->paths);
    unsigned best = 0;
    int most = INT_MIN;
    for (unsigned state = 0; state < STATES; state++) {
        const int metric = metrics[0][state] + metrics[1][reversed(state)];
        best = metric > most ? state : best;
        most = metric > most ? metric : most;
    }
    trace_back(self, n, best, n_bits, bits);
}

void mclab_viterbi_decode(mclab_viterbi *self, const mclab_code *code, const float *soft,
                          size_t n_bits, uint8_t *bits)
{
    n_bits = mclab_min(n_bits, self->max_bits);
    const size_t n_coded = mclab_code_length(code, n_bits);
    const bool in_order = code->period == 1 && !code->swapped;
    self->quantize(soft, n_coded, mclab_viterbi_scale(self, soft, n_coded), self->top,
                   in_order ? *self->pairs : self->quantized);
    if (!in_order)
        depuncture(*code, self->quantized, n_bits + MCLAB_CODE_TAIL, self->pairs);
    mclab_viterbi_run(self, n_bits, bits);
}
