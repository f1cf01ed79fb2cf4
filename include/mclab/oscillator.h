/* A frequency offset with Wiener phase noise. The phase is a 64-bit integer, so it does not drift.
 */
#ifndef MCLAB_OSCILLATOR_H
#define MCLAB_OSCILLATOR_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

typedef struct mclab_oscillator mclab_oscillator;

/* Both are fractions of the sample rate. The frequency is -1/2 to 1/2. The linewidth, 0 to 0.01, is
 * the full width at half power: the phase gains a variance of 2 pi linewidth with each sample. */
MCLAB_API mclab_oscillator *mclab_oscillator_create(double frequency, double linewidth,
                                                    uint64_t seed, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_oscillator_destroy(mclab_oscillator *self);

/* Sets the frequency and the linewidth, as fractions of the sample rate. The phase goes on from
 * where it is. On failure nothing changes. */
MCLAB_API bool mclab_oscillator_set(mclab_oscillator *self, double frequency, double linewidth,
                                    mclab_error *error);

/* Starts again at phase zero, with the phase noise of another stream. */
MCLAB_API void mclab_oscillator_restart(mclab_oscillator *self, uint64_t stream);

/* Writes n samples, each the input turned by the oscillator's phase. in may equal out. */
MCLAB_API void mclab_oscillator_process(mclab_oscillator *self, const mclab_cf32 *in, size_t n,
                                        mclab_cf32 *out);

MCLAB_END_DECLS
#endif
