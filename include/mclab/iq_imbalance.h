/* IQ imbalance: the two rails of a mixer differ in gain, and are not quite 90 degrees apart.
 *
 * For G dB and P degrees, with g = 10^(G/40):
 *
 *     y = g exp(-jP/2) Re x + j exp(jP/2) Im x / g = direct x + mirror conj(x)
 *
 * So a tone at f gets an image at -f, |mirror / direct|^2 times as strong.
 */
#ifndef MCLAB_IQ_IMBALANCE_H
#define MCLAB_IQ_IMBALANCE_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

#define MCLAB_IQ_MAX_GAIN_DB 20
#define MCLAB_IQ_MAX_PHASE_DEG 45

typedef struct {
    mclab_cf32 direct, mirror;
} mclab_iq_imbalance;

/* The gain is I's over Q's. Out of range, it leaves *self as it was. */
MCLAB_API bool mclab_iq_imbalance_init(mclab_iq_imbalance *self, double gain_db, double phase_deg,
                                       mclab_error *error);

/* The gain in power for a signal whose rails are alike and uncorrelated. */
MCLAB_API double mclab_iq_imbalance_power(const mclab_iq_imbalance *self);

/* Applies it to n samples. in may equal out. */
MCLAB_API void mclab_iq_imbalance_process(const mclab_iq_imbalance *self, const mclab_cf32 *in,
                                          size_t n, mclab_cf32 *out);

MCLAB_END_DECLS
#endif
