/* Portable vectors for the *_simd.c files. Each is compiled once per instruction set, with
 * MCLAB_PATH naming the set and MCLAB_VECTOR_BYTES its width.
 *
 * Loops end with a partial vector, not with scalar code, so that every sample goes through the
 * same instructions and the output does not depend on how the input was split. */
#ifndef MCLAB_BASE_VECTOR_H
#define MCLAB_BASE_VECTOR_H

#include <mclab/types.h>
#include <string.h>

#define JOIN_TOKENS(a, b) a##_##b
#define JOIN(a, b) JOIN_TOKENS(a, b)
#define ON_THIS_PATH(name) JOIN(name, MCLAB_PATH)

#define INLINE static inline __attribute__((always_inline))
#if defined(__SANITIZE_ADDRESS__)
#define UNROLLED /* instrumented code takes a minute to compile unrolled */
#elif defined(__clang__)
/* Given a count, Clang unrolls a function's loops by it before inlining has made their bounds
 * constant, which takes minutes. A loop whose bounds stay unknown is rightly left as it is. */
#pragma clang diagnostic ignored "-Wpass-failed"
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 32")
#endif

typedef float vf __attribute__((vector_size(MCLAB_VECTOR_BYTES)));
typedef int32_t vi __attribute__((vector_size(MCLAB_VECTOR_BYTES)));
typedef uint32_t vu __attribute__((vector_size(MCLAB_VECTOR_BYTES)));

#define VF (sizeof(vf) / sizeof(float))      /* floats in a vector */
#define VC (sizeof(vf) / sizeof(mclab_cf32)) /* complex samples in a vector */

/* The list F(0, ...), F(1, ...), and so on, with an entry for each float of a vector. */
#define FOUR_LANES(F, i, ...) \
    F(i, __VA_ARGS__), F((i) + 1, __VA_ARGS__), F((i) + 2, __VA_ARGS__), F((i) + 3, __VA_ARGS__)
#if MCLAB_VECTOR_BYTES == 64
#define EACH_LANE(F, ...)                                                                        \
    FOUR_LANES(F, 0, __VA_ARGS__), FOUR_LANES(F, 4, __VA_ARGS__), FOUR_LANES(F, 8, __VA_ARGS__), \
        FOUR_LANES(F, 12, __VA_ARGS__)
#elif MCLAB_VECTOR_BYTES == 32
#define EACH_LANE(F, ...) FOUR_LANES(F, 0, __VA_ARGS__), FOUR_LANES(F, 4, __VA_ARGS__)
#else
#define EACH_LANE(F, ...) FOUR_LANES(F, 0, __VA_ARGS__)
#endif

/* Float i is float F(i, ...) of a followed by b, where that is a constant expression. */
#if defined(__clang__)
#define SHUFFLE(a, b, F, ...) __builtin_shufflevector(a, b, EACH_LANE(F, __VA_ARGS__))
#else
#define SHUFFLE(a, b, F, ...) __builtin_shuffle(a, b, (vi){EACH_LANE(F, __VA_ARGS__)})
#endif
#define LANE_PLUS(i, skip) ((i) + (skip))
#define LANE_MASKED(i, keep, flip) (((i) & (keep)) ^ (flip))
#define LANE_UNZIPPED(i, width, phase) (2 * (i) - (i) % (width) + (phase) * (width))
#define LANE_ZIPPED(i, width, half) \
    ((i) / (width) / 2 * (width) + (i) % (width) + (half) * (int)VC + (i) / (width) % 2 * (int)VF)

INLINE vi vec_iota(void)
{
    return (vi){EACH_LANE(LANE_PLUS, 0)};
}

INLINE vf vec_load(const void *from)
{
    vf v;
    memcpy(&v, from, sizeof v);
    return v;
}

INLINE void vec_store(void *to, vf v)
{
    memcpy(to, &v, sizeof v);
}

/* These two touch no more than n floats. */
INLINE vf vec_load_up_to(const void *from, size_t n)
{
    if (__builtin_expect(n >= VF, 1))
        return vec_load(from);
    float part[VF] = {0};
    memcpy(part, from, n * sizeof(float));
    return vec_load(part);
}

INLINE void vec_store_up_to(void *to, vf v, size_t n)
{
    if (__builtin_expect(n >= VF, 1)) {
        vec_store(to, v);
        return;
    }
    float part[VF];
    vec_store(part, v);
    memcpy(to, part, n * sizeof(float));
}

/* Element i is element index[i] of a followed by b. Fast where the index folds to a constant. */
INLINE vf vec_permute(vf a, vf b, vi index)
{
#if defined(__clang__) && MCLAB_VECTOR_BYTES == 64
    return __builtin_ia32_vpermi2varps512(a, index, b);
#elif defined(__clang__)
    vf v = a;
    UNROLLED
    for (size_t i = 0; i < VF; i++)
        v[i] = (size_t)index[i] < VF ? a[index[i]] : b[index[i] - (int)VF];
    return v;
#else
    return __builtin_shuffle(a, b, index);
#endif
}

/* The vector that starts `skip` floats into a followed by b: 0 to VF. */
INLINE vf vec_across(vf a, vf b, size_t skip)
{
#if defined(__clang__)
#define ACROSS_CASE(n) \
    case n:            \
        return SHUFFLE(a, b, LANE_PLUS, (n) % (int)VF)
#define ACROSS_CASES(n)   \
    ACROSS_CASE(n);       \
    ACROSS_CASE((n) + 1); \
    ACROSS_CASE((n) + 2); \
    ACROSS_CASE((n) + 3)
    switch (skip < VF ? skip : 16) {
        ACROSS_CASES(0);
        ACROSS_CASES(4);
        ACROSS_CASES(8);
        ACROSS_CASES(12);
    default:
        return b;
    }
#else
#if MCLAB_VECTOR_BYTES == 64 && defined(__OPTIMIZE__)
    /* GCC 12 would spend a register on each constant index. */
    if (__builtin_constant_p(skip) && skip % VF) {
        vf v;
        __asm__("valignd %3, %1, %2, %0" : "=v"(v) : "v"(a), "v"(b), "i"(skip));
        return v;
    }
#endif
    return vec_permute(a, b, vec_iota() + (int)skip);
#endif
}

/* The even (phase 0) or odd (phase 1) items of a followed by b. An item is 1 or 2 floats wide. */
INLINE vf vec_unzip(vf a, vf b, int width, int phase)
{
    if (width == 1)
        return phase ? SHUFFLE(a, b, LANE_UNZIPPED, 1, 1) : SHUFFLE(a, b, LANE_UNZIPPED, 1, 0);
    return phase ? SHUFFLE(a, b, LANE_UNZIPPED, 2, 1) : SHUFFLE(a, b, LANE_UNZIPPED, 2, 0);
}

/* Items of a and b in turn: the first (half 0) or second (half 1) vector of them. */
INLINE vf vec_zip(vf a, vf b, int width, int half)
{
    if (width == 1)
        return half ? SHUFFLE(a, b, LANE_ZIPPED, 1, 1) : SHUFFLE(a, b, LANE_ZIPPED, 1, 0);
    return half ? SHUFFLE(a, b, LANE_ZIPPED, 2, 1) : SHUFFLE(a, b, LANE_ZIPPED, 2, 0);
}

INLINE vf vec_select(vi mask, vf if_set, vf if_clear)
{
    return (vf)((mask & (vi)if_set) | (~mask & (vi)if_clear));
}

INLINE vf vec_splat(float value)
{
    return value - (vf){0};
}

/* Limits v to [low, high]. NaN becomes low. */
INLINE vf vec_clamp(vf v, vf low, vf high)
{
    v = vec_select(v > low, v, low);
    return vec_select(v < high, v, high);
}

INLINE vf vec_to_float(vi v)
{
    return __builtin_convertvector(v, vf);
}

INLINE vi vec_truncate(vf v)
{
    return __builtin_convertvector(v, vi);
}

INLINE vf vec_sqrt(vf v)
{
    for (size_t i = 0; i < VF; i++)
        v[i] = __builtin_sqrtf(v[i]);
    return v;
}

/* Complex samples, as (re, im) pairs. */

INLINE vf vec_pair(float re, float im)
{
    return vec_select((vec_iota() & 1) == 0, vec_splat(re), vec_splat(im));
}

/* Two floats from memory, in every pair. */
INLINE vf vec_load_pair(const void *pair)
{
    typedef uint64_t pairs __attribute__((vector_size(MCLAB_VECTOR_BYTES)));
    uint64_t both;
    memcpy(&both, pair, sizeof both);
    return (vf)((pairs){0} + both);
}

INLINE vf vec_swap_rails(vf v)
{
    return SHUFFLE(v, v, LANE_MASKED, ~0, 1);
}

INLINE vf vec_real_twice(vf v)
{
    return SHUFFLE(v, v, LANE_MASKED, ~1, 0);
}

INLINE vf vec_imag_twice(vf v)
{
    return SHUFFLE(v, v, LANE_MASKED, ~1, 1);
}

INLINE mclab_cf32 vec_complex_sum(vf v)
{
    UNROLLED
    for (int half = (int)VC; half > 1; half /= 2)
        v += vec_permute(v, v, vec_iota() ^ half);
    return (mclab_cf32){v[0], v[1]};
}

/* Of a square of complex samples. */
INLINE void vec_transpose(vf square[VC])
{
#if MCLAB_VECTOR_BYTES == 32
    /* AVX2 crosses the middle of a vector only with whole halves, so zipping would take twice as
     * long. */
#define LANE_SWAPPED(i, width, side) ((i) / (width) % 2 * (8 - (width)) + (i) + (side) * (width))
    const vf a = SHUFFLE(square[0], square[1], LANE_SWAPPED, 2, 0),
             b = SHUFFLE(square[0], square[1], LANE_SWAPPED, 2, 1),
             c = SHUFFLE(square[2], square[3], LANE_SWAPPED, 2, 0),
             d = SHUFFLE(square[2], square[3], LANE_SWAPPED, 2, 1);
    square[0] = SHUFFLE(a, c, LANE_SWAPPED, 4, 0);
    square[1] = SHUFFLE(b, d, LANE_SWAPPED, 4, 0);
    square[2] = SHUFFLE(a, c, LANE_SWAPPED, 4, 1);
    square[3] = SHUFFLE(b, d, LANE_SWAPPED, 4, 1);
#else
    UNROLLED
    for (size_t round = 0; round < (VC == 8 ? 3 : 1); round++) {
        vf zipped[VC];
        UNROLLED
        for (size_t i = 0; i < VC; i++)
            zipped[i] = vec_zip(square[i / 2], square[i / 2 + VC / 2], 2, (int)(i % 2));
        UNROLLED
        for (size_t i = 0; i < VC; i++)
            square[i] = zipped[i];
    }
#endif
}

INLINE vf vec_times_j(vf v)
{
    return vec_swap_rails(v) * vec_pair(-1, 1);
}

/* VF complex samples, with their rails apart. The load and the store touch no more than n. */
typedef struct {
    vf re, im;
} vc;

INLINE vc vec_load_rails(const mclab_cf32 *from, size_t n)
{
    const vf a = vec_load_up_to(from, 2 * n);
    const vf b = n > VC ? vec_load_up_to(from + VC, 2 * (n - VC)) : a;
    return (vc){vec_unzip(a, b, 1, 0), vec_unzip(a, b, 1, 1)};
}

INLINE void vec_store_rails(mclab_cf32 *to, vc v, size_t n)
{
    vec_store_up_to(to, vec_zip(v.re, v.im, 1, 0), 2 * n);
    if (n > VC)
        vec_store_up_to(to + VC, vec_zip(v.re, v.im, 1, 1), 2 * (n - VC));
}

INLINE vf vec_complex_multiply(vf a, vf b)
{
    return a * vec_real_twice(b) + vec_times_j(a) * vec_imag_twice(b);
}

#endif
