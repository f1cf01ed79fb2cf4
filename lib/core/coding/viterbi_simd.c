#include "base/vector_math.h"
#include "coding/trellis.h"

typedef int16_t vs __attribute__((vector_size(MCLAB_VECTOR_BYTES)));
typedef uint16_t vwords __attribute__((vector_size(MCLAB_VECTOR_BYTES)));
typedef int16_t vnarrow __attribute__((vector_size(MCLAB_VECTOR_BYTES / 2)));

#define VS (2 * VF)
#define HALF (STATES / 2 / VS) /* vectors for 32 states */

INLINE void quantize(vf x, float scale, float top, int16_t *out)
{
    const vf size = vec_abs(x), level = size * scale;
    const vi q = vec_truncate(vec_select(level < top - 1, level, vec_splat(top - 1)));
    const vnarrow odd =
        __builtin_convertvector((2 * (q ^ (x < 0)) + 1) & (size < INFINITY), vnarrow);
    memcpy(out, &odd, sizeof odd);
}

void ON_THIS_PATH(mclab_soft_quantize)(const float *soft, size_t n, float scale, float top,
                                       int16_t *out)
{
    size_t i = 0;
    for (; i + VF <= n; i += VF)
        quantize(vec_load(soft + i), scale, top, out + i);
    if (i < n)
        quantize(vec_load_up_to(soft + i, n - i), scale, top, out + i);
}

/* A shuffle within the 128-bit lanes takes less than half the time of one across them. So with four
 * lanes the states are held in three orders by turns, and only one step in three crosses lanes. An
 * order is named by the lower of the state's two bits that choose the lane. */
enum {
    NATURAL = 3,
    FIRST_ORDER = MCLAB_VECTOR_BYTES == 64 ? 1 : NATURAL,
    SECOND_ORDER = MCLAB_VECTOR_BYTES == 64 ? 2 : NATURAL
};

/* Which of 32 states an order holds at a place, and the reverse. */
INLINE size_t state_at(size_t place, unsigned order)
{
    return place % (1U << order) | place / 8 << order | place % 8 >> order << (order + 2);
}

INLINE size_t place_of(size_t state, unsigned order)
{
    return state % (1U << order) | state >> (order + 2) << order | (state >> order) % 4 * 8;
}

/* Element i is element index[i] of a followed by b. */
INLINE vs shuffle(vs a, vs b, vs index)
{
#if defined(__clang__)
    vs result = a;
    UNROLLED
    for (size_t i = 0; i < VS; i++)
        result[i] = (int16_t)((size_t)index[i] < VS ? a[index[i]] : b[index[i] - (int)VS]);
    return result;
#else
    return __builtin_shuffle(a, b, index);
#endif
}

/* The first or the second vector of the even and the odd states in turn, from one order to another.
 */
INLINE vs zip(vs even, vs odd, size_t half, unsigned from, unsigned to)
{
    vs index = {0};
    UNROLLED
    for (size_t i = 0; i < VS; i++) {
        const size_t state = half * VS + state_at(i, to);
        index[i] = (int16_t)(place_of(state / 2, from) + state % 2 * VS);
    }
    return shuffle(even, odd, index);
}

INLINE vs larger(vs a, vs b)
{
#if defined(__clang__)
    return __builtin_elementwise_max(a, b);
#else
    vs result; /* GCC makes one instruction of this loop, but two of a comparison and a mask */
#pragma GCC unroll 0
    for (size_t i = 0; i < VS; i++)
        result[i] = a[i] > b[i] ? a[i] : b[i];
    return result;
#endif
}

typedef struct {
    vs metrics[2 * HALF], paths[2 * HALF], signs[HALF];
} decoder;

INLINE vs pick(vs mask, vs if_set, vs if_clear)
{
    return (mask & if_set) | (~mask & if_clear);
}

/* Replaces each pair by its sum and its difference. Every branch's metric is one of these, or its
 * negative. */
INLINE void sum_pairs(int16_t (*soft)[2], size_t n)
{
    for (size_t t = 0; t < n; t++) {
        const int a = soft[t][0], b = soft[t][1];
        soft[t][0] = (int16_t)(a + b);
        soft[t][1] = (int16_t)(a - b);
    }
}

/* The metric of the branch from each state j of vector v. In both directions the generators differ
 * only in the taps on bits 0 and 4 of j, so it is the sum where those two bits agree. */
INLINE vs branches(const decoder *self, const int16_t pair[2], size_t v, unsigned order)
{
    uint32_t both;
    memcpy(&both, pair, sizeof both);
    const vs pairs = (vs)((vu){0} + both);
    vs which = {0}, states = {0};
    UNROLLED
    for (size_t i = 0; i < VS; i++) {
        const size_t j = v * VS + state_at(i, order);
        which[i] = (int16_t)(i / 2 * 2 + (j ^ j >> 4) % 2);
        states[i] = (int16_t)state_at(i, order);
    }
    return shuffle(self->signs[v], self->signs[v], states) * shuffle(pairs, pairs, which);
}

INLINE void step(decoder *self, const int16_t soft[2], unsigned from, unsigned to)
{
    const decoder before = *self;
    UNROLLED
    for (size_t v = 0; v < HALF; v++) {
        const vs branch = branches(self, soft, v, from);
        const vs lower = before.metrics[v], upper = before.metrics[HALF + v];
        const vs even = larger(lower + branch, upper - branch),
                 odd = larger(lower - branch, upper + branch);
        const vs even_path =
            pick(upper - branch > lower + branch, before.paths[HALF + v], before.paths[v]);
        const vs odd_path =
            pick(upper + branch > lower - branch, before.paths[HALF + v], before.paths[v]);
        UNROLLED
        for (size_t half = 0; half < 2; half++) {
            self->metrics[2 * v + half] = zip(even, odd, half, from, to);
            self->paths[2 * v + half] = zip(even_path, odd_path, half, from, to);
        }
    }
}

INLINE void start(decoder *self, const unsigned generator[2], const int16_t *metrics)
{
    int16_t signs[STATES / 2];
    for (unsigned j = 0; j < STATES / 2; j++)
        signs[j] = branch_sign(generator[0], j);
    UNROLLED
    for (size_t v = 0; v < 2 * HALF; v++) {
        self->signs[v % HALF] = (vs)vec_load(signs + v % HALF * VS);
        self->metrics[v] = (vs)vec_load(metrics + v * VS);
        self->paths[v] = (vs){0};
    }
}

INLINE void start_lap(decoder *self, const int16_t *states)
{
    UNROLLED
    for (size_t v = 0; v < 2 * HALF; v++)
        self->paths[v] = (vs)((vwords)self->paths[v] << LAP) | (vs)vec_load(states + v * VS);
}

INLINE void end_word(decoder *self, paths *out)
{
    const int16_t center = self->metrics[0][0];
    UNROLLED
    for (size_t v = 0; v < 2 * HALF; v++) {
        vec_store(out->of + v * VS, (vf)self->paths[v]);
        self->metrics[v] -= center;
    }
}

void ON_THIS_PATH(mclab_trellis)(int16_t (*soft)[2], size_t n, int16_t metrics[2][STATES],
                                 paths *out)
{
    int16_t states[STATES];
    for (size_t state = 0; state < STATES; state++)
        states[state] = (int16_t)state;
    sum_pairs(soft, 2 * n);
    decoder forward, backward;
    start(&forward, generators[0], metrics[0]);
    start(&backward, generators[1], metrics[1]);
    for (size_t laps = (n - 1) / LAP + 1, t = 0; laps-- > 0;) {
        start_lap(&forward, states);
        start_lap(&backward, states);
        const size_t end = n - laps * LAP;
        for (; (end - t) % 3; t++) { /* only in the first lap */
            step(&forward, soft[t], NATURAL, NATURAL);
            step(&backward, soft[2 * n - 1 - t], NATURAL, NATURAL);
        }
        for (; t < end; t += 3) {
            step(&forward, soft[t], NATURAL, FIRST_ORDER);
            step(&backward, soft[2 * n - 1 - t], NATURAL, FIRST_ORDER);
            step(&forward, soft[t + 1], FIRST_ORDER, SECOND_ORDER);
            step(&backward, soft[2 * n - 2 - t], FIRST_ORDER, SECOND_ORDER);
            step(&forward, soft[t + 2], SECOND_ORDER, NATURAL);
            step(&backward, soft[2 * n - 3 - t], SECOND_ORDER, NATURAL);
        }
        if (laps % 2 == 0) {
            end_word(&forward, out++);
            end_word(&backward, out++);
        }
    }
    UNROLLED
    for (size_t v = 0; v < 2 * HALF; v++) {
        vec_store(metrics[0] + v * VS, (vf)forward.metrics[v]);
        vec_store(metrics[1] + v * VS, (vf)backward.metrics[v]);
    }
}
