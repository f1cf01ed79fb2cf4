/* Counter-based random numbers (Threefry-4x32, 16 rounds). Value i of a stream depends only on the
 * seed, the purpose, the stream number and i, so work can be split in any way. */
#ifndef MCLAB_RANDOM_H
#define MCLAB_RANDOM_H

#include <mclab/simd.h>

MCLAB_BEGIN_DECLS

/* Keeps the users of one seed independent of each other. The values are part of every result. */
typedef enum {
    MCLAB_RANDOM_NOISE = 0,
    MCLAB_RANDOM_DATA = 1,
    MCLAB_RANDOM_ADC = 2,
    MCLAB_RANDOM_PHASE = 3,
    MCLAB_RANDOM_FADING = 4,
    MCLAB_RANDOM_INTERLEAVER = 5,
    MCLAB_RANDOM_ROUNDING = 6,
    MCLAB_RANDOM_PHASE_MASK = 7,
    MCLAB_RANDOM_PILOTS = 8,
    MCLAB_RANDOM_SAMPLING = 9, /* a predictor's own choices */
    MCLAB_RANDOM_TONE = 10,
} mclab_random_purpose;

/* A plain value without state. */
typedef struct {
    uint64_t seed;
    uint64_t stream;
    mclab_random_purpose purpose;
    mclab_simd path;
} mclab_random;

/* Names one stream of numbers, on the current SIMD path. */
MCLAB_API mclab_random mclab_random_stream(uint64_t seed, mclab_random_purpose purpose,
                                           uint64_t stream);

/* Words first to first + n - 1. The same on every SIMD path. */
MCLAB_API void mclab_random_words(const mclab_random *self, uint64_t first, size_t n,
                                  uint32_t *out);

/* Adds complex Gaussian samples first to first + n - 1, with deviation sigma on each rail.
 * Box-Muller on a 43-bit uniform, so the tail is true out to 7.8 sigma. in may equal out. */
MCLAB_API void mclab_random_add_gaussian(const mclab_random *self, uint64_t first, float sigma,
                                         const mclab_cf32 *in, size_t n, mclab_cf32 *out);

/* The same samples on their own. */
MCLAB_API void mclab_random_gaussian(const mclab_random *self, uint64_t first, float sigma,
                                     size_t n, mclab_cf32 *out);

MCLAB_END_DECLS
#endif
