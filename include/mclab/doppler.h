/* The statistics of OFDM under Jakes's spectrum, from Poggioni, Rugini and Banelli. */
#ifndef MCLAB_DOPPLER_H
#define MCLAB_DOPPLER_H

#include <mclab/fading.h>

MCLAB_BEGIN_DECLS

/* Their covariance is decomposed, which takes time that grows as this number cubed. */
enum { MCLAB_DOPPLER_MAX_SYMBOLS = 512 };

/* A superblock: the symbols that one codeword spans. */
typedef struct {
    double doppler; /* in carrier spacings, up to fft_size/2 */
    size_t fft_size, prefix, n_symbols;
} mclab_superblock;

/* Eq. 7: writes the share of the scattered power, from 0 to 1, that becomes interference between
 * carriers. */
MCLAB_API bool mclab_ici_power(const mclab_superblock *block, double *power, mclab_error *error);

/* Eq. 43: writes the correlation coefficient between a superblock's useful energy and its
 * interference energy. */
MCLAB_API bool mclab_rho_p(const mclab_superblock *block, double *rho, mclab_error *error);

/* The density of phi (eq. 20), the superblock's interference over its mean. This extends eq. 42 to
 * several symbols and to paths of equal power. Writes the density at each of n values of phi. */
MCLAB_API bool mclab_phi_density(const mclab_superblock *block, const mclab_profile *profile,
                                 const double *phi, size_t n, double *density, mclab_error *error);

/* Simulates n superblocks on the exact model, and writes each one's phi. The seed fixes them. */
MCLAB_API bool mclab_phi_measure(const mclab_superblock *block, const mclab_profile *profile,
                                 uint64_t seed, size_t n, double *phi, mclab_error *error);

/* Eq. 22: simulates n superblocks in the same way, from 2 up, and writes the correlation
 * coefficient between their useful energy and their interference energy. */
MCLAB_API bool mclab_rho_measure(const mclab_superblock *block, const mclab_profile *profile,
                                 uint64_t seed, size_t n, double *rho, mclab_error *error);

MCLAB_END_DECLS
#endif
