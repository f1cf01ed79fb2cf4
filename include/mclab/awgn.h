/* Complex white Gaussian noise, set by Eb/N0. Every sample is drawn afresh, and depends only on the
 * seed and its place in the stream. */
#ifndef MCLAB_AWGN_H
#define MCLAB_AWGN_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

/* The noise power per sample is symbol_energy / (bits_per_symbol Eb/N0). The FFTs are unitary, so
 * this holds for OFDM whatever the prefix and the number of active carriers. */
typedef struct {
    double ebn0_db;         /* -100 to 300 */
    double bits_per_symbol; /* information bits per constellation point; 0.001 to 64 */
    double symbol_energy;   /* received; 1 for the library's constellations and channels */
} mclab_noise_level;

/* Writes the standard deviation of the noise on each of I and Q, in signal units. False if the
 * level is out of range. */
MCLAB_API bool mclab_noise_sigma(const mclab_noise_level *level, double *sigma, mclab_error *error);

typedef struct mclab_awgn mclab_awgn;

/* Makes a source of noise at this level. The seed fixes the noise. Returns NULL if the level is out
 * of range. */
MCLAB_API mclab_awgn *mclab_awgn_create(const mclab_noise_level *level, uint64_t seed,
                                        mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_awgn_destroy(mclab_awgn *self);

/* Changes the level from the next sample on. On failure nothing changes. */
MCLAB_API bool mclab_awgn_set(mclab_awgn *self, const mclab_noise_level *level, mclab_error *error);

/* Writes n samples, each the input plus noise. in may equal out. */
MCLAB_API void mclab_awgn_process(mclab_awgn *self, const mclab_cf32 *in, size_t n,
                                  mclab_cf32 *out);

MCLAB_END_DECLS
#endif
