/* A filter with complex taps: y[n] = sum of taps[k] x[n - k]. It is the fixed multipath channel.
 * Keeps its history, so any split of the input gives the same output. */
#ifndef MCLAB_FIR_H
#define MCLAB_FIR_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

/* The cost grows with the number of non-zero taps; beyond this an FFT filter is the right tool. */
enum { MCLAB_FIR_MAX_TAPS = 8192 };

typedef struct mclab_fir mclab_fir;

/* Makes a filter from 1 to 8192 finite taps, which it copies. Returns NULL otherwise. */
MCLAB_API mclab_fir *mclab_fir_create(const mclab_cf32 *taps, size_t n_taps, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_fir_destroy(mclab_fir *self);

/* Takes over as much of another filter's history as both hold, to change taps without a gap. */
MCLAB_API void mclab_fir_continue(mclab_fir *self, const mclab_fir *earlier);

/* Forgets the history. */
MCLAB_API void mclab_fir_reset(mclab_fir *self);

/* Writes n samples. in may equal out. */
MCLAB_API void mclab_fir_process(mclab_fir *self, const mclab_cf32 *in, size_t n, mclab_cf32 *out);

/* Scales taps to unit energy, the convention for channels. */
MCLAB_API bool mclab_fir_normalize(mclab_cf32 *taps, size_t n_taps, mclab_error *error);

MCLAB_END_DECLS
#endif
