#include "base/bits.h"
#include "base/object.h"
#include "measure/lags.h"

#include <mclab/prbs.h>
#include <mclab/random.h>

/* 2^31 - 1 is prime, so every irreducible polynomial of this degree gives a maximal sequence. */
enum { RANDOM_ORDER = 31 };

/* Polynomials over GF(2), modulo the one of a sequence. */
typedef struct {
    unsigned order;
    uint32_t modulus;
} field;

static field field_of(const mclab_prbs *self)
{
    field made = {self->order, 1U << self->order | 1U};
    for (unsigned lag = 1; lag < self->order; lag++)
        if (lags_of(self) >> (lag - 1) & 1)
            made.modulus |= 1U << (self->order - lag);
    return made;
}

static uint32_t product(field in, uint32_t a, uint32_t b)
{
    uint32_t sum = 0;
    for (; b; b >>= 1, a = a << 1 ^ (a >> (in.order - 1) ? in.modulus : 0))
        sum ^= b & 1 ? a : 0;
    return sum;
}

/* For a prime degree, x^(2^degree) = x leaves room only for factors of that degree, or of 1. */
static bool is_maximal(const mclab_prbs *self)
{
    const field in = field_of(self);
    uint32_t power = 2;
    for (unsigned i = 0; i < self->order; i++)
        power = product(in, power, power);
    return power == 2;
}

/* Lags below 8 stay unused, so that a byte can be made at once. Lags 8 to 17 spell the pattern's
 * number, which keeps the patterns apart. Lags 18 to 30 are the first that give a maximal sequence,
 * in an order that jumps about. These choices are part of every recording of a pattern. */
static mclab_prbs random_pattern(unsigned number)
{
    enum { LEAST_TERMS = 12, HALF_SET = 0x2D5, JUMP = 5063 }; /* 2^13 over the golden ratio */
    for (unsigned trial = 1;; trial++) {
        const mclab_prbs made = {
            RANDOM_ORDER, 1U << 30 | (trial * JUMP & 0x1FFF) << 17 | (number ^ HALF_SET) << 7, 1};
        if (__builtin_popcount(made.tap) >= LEAST_TERMS && is_maximal(&made))
            return made;
    }
}

bool mclab_prbs_init(mclab_prbs *self, unsigned order, uint64_t seed, mclab_error *error)
{
    static const unsigned char taps[32] = {
        [7] = 6, [9] = 5, [11] = 9, [15] = 14, [23] = 18, [31] = 28};
    if (order >= MCLAB_PRBS_RANDOM && order <= MCLAB_PRBS_LAST_RANDOM)
        *self = random_pattern(order - MCLAB_PRBS_RANDOM);
    else if (order < sizeof taps && taps[order])
        *self = (mclab_prbs){order, taps[order], 1};
    else
        return mclab_fail(error,
                          "the PRBS order must be 7, 9, 11, 15, 23 or 31, or a random pattern from "
                          "%d to %d, not %u",
                          MCLAB_PRBS_RANDOM, MCLAB_PRBS_LAST_RANDOM, order);
    /* A start such as all ones would begin with thousands of unbalanced bits. */
    const mclab_random random = mclab_random_stream(seed, MCLAB_RANDOM_DATA, 0);
    uint32_t word;
    mclab_random_words(&random, 0, 1, &word);
    self->state = 1 + word % ((1U << self->order) - 1);
    return true;
}

/* As many bits at once as the shortest lag, since none of them depends on another. */
static inline unsigned next_bits(mclab_prbs *self, unsigned n)
{
    const uint32_t state = self->state;
    uint32_t bits = 0;
    if (is_random(self))
        for (uint32_t lags = self->tap >> (n - 1); lags; lags &= lags - 1)
            bits ^= state >> __builtin_ctz(lags);
    else
        bits = state >> (self->order - n) ^ state >> (self->tap - n);
    bits &= (1U << n) - 1;
    self->state = (state << n | bits) & ((1U << self->order) - 1);
    return bits;
}

static inline unsigned next_byte(mclab_prbs *self)
{
    if (self->tap >= 8)
        return next_bits(self, 8);
    const unsigned high = next_bits(self, 4);
    return high << 4 | next_bits(self, 4);
}

void mclab_prbs_bits(mclab_prbs *self, size_t n, uint8_t *out)
{
    mclab_prbs prbs = *self; /* a copy cannot alias the output */
    size_t i = 0;
    for (; i + 8 <= n; i += 8)
        unpack_byte(next_byte(&prbs), out + i);
    for (; i < n; i++)
        out[i] = (uint8_t)next_bits(&prbs, 1);
    *self = prbs;
}

void mclab_prbs_packed(mclab_prbs *self, size_t n, uint8_t *out)
{
    mclab_prbs prbs = *self;
    for (size_t i = 0; i < n; i++)
        out[i] = (uint8_t)next_byte(&prbs);
    *self = prbs;
}

/* The state after n steps is the sum of the next states, weighted by the coefficients of x^n. */
void mclab_prbs_skip(mclab_prbs *self, uint64_t n)
{
    const field in = field_of(self);
    uint32_t weights = 1, state = 0;
    for (uint32_t square = 2; n; n >>= 1, square = product(in, square, square))
        weights = n & 1 ? product(in, weights, square) : weights;
    for (; weights; weights >>= 1, next_bits(self, 1))
        state ^= weights & 1 ? self->state : 0;
    self->state = state;
}
