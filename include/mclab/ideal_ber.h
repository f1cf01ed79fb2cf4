/* The exact BER of Gray PAM and rectangular QAM without impairments. */
#ifndef MCLAB_IDEAL_BER_H
#define MCLAB_IDEAL_BER_H

#include <mclab/qam.h>

MCLAB_BEGIN_DECLS

/* Writes the BER at each of n values of Eb/N0, in dB, for a known channel of unit mean power.
 * rice_k is the line-of-sight power over the scattered power: 0 for Rayleigh fading, INFINITY for
 * none. */
MCLAB_API bool mclab_ideal_ber(const mclab_qam *qam, double rice_k, const double *ebn0_db, size_t n,
                               double *ber, mclab_error *error);

MCLAB_END_DECLS
#endif
