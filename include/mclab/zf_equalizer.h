/* Undoes converter mismatch and the channel together, after the FFT (Ponnuru sec. IV).
 *
 * When the number of lanes L divides N, a carrier is disturbed only by the L carriers that lie a
 * multiple of N/L from it and by their mirror images. Inverting each such group costs 4L real
 * multiplications per real sample. Otherwise all carriers disturb each other. The full equalizer
 * then finds the same inverse by iteration, and the truncated ones keep its largest coefficients.
 */
#ifndef MCLAB_ZF_EQUALIZER_H
#define MCLAB_ZF_EQUALIZER_H

#include <mclab/adc.h>
#include <mclab/ofdm.h>

MCLAB_BEGIN_DECLS

/* The largest N for which a dense matrix is inverted, which takes time that grows as N^3. That is
 * needed for truncation, and when L does not divide N and a skew is beyond 0.25 or a lane nearly
 * dead. */
enum { MCLAB_ZF_MAX_DENSE_SIZE = 256 };

/* Ponnuru sec. VI-C. */
typedef struct {
    size_t taps; /* real multiplications per real sample, up to 2N; 0 for the full equalizer */
    bool mmse;   /* chooses the kept coefficients anew, for the least remaining interference */
} mclab_zf_truncation;

typedef struct mclab_zf_equalizer mclab_zf_equalizer;

/* `channel` holds the taps of the impulse response; with none, the channel is flat. A carrier more
 * than 100 dB below the strongest is a null, and comes out as zero. Symbols that start on different
 * lanes each get a table of 16 L N bytes; more than 1 GiB in all is refused. `truncation` may be
 * NULL. */
MCLAB_API mclab_zf_equalizer *mclab_zf_equalizer_create(const mclab_adc *adc,
                                                        const mclab_ofdm_layout *layout,
                                                        const mclab_cf32 *channel, size_t n_taps,
                                                        const mclab_zf_truncation *truncation,
                                                        mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_zf_equalizer_destroy(mclab_zf_equalizer *self);

/* True if the mismatch cannot be inverted. The pseudo-inverse is used, and leaves interference. */
MCLAB_API bool mclab_zf_equalizer_singular(const mclab_zf_equalizer *self);

/* The real multiplications for one OFDM symbol. For the iteration they are not known, and given as
 * 0. */
MCLAB_API size_t mclab_zf_equalizer_multiplications(const mclab_zf_equalizer *self);

/* The active carriers, which is how many values it writes for each symbol. */
MCLAB_API size_t mclab_zf_equalizer_outputs(const mclab_zf_equalizer *self);

/* The next symbol is number `symbol` of a stream whose first prefix began on lane 0. */
MCLAB_API void mclab_zf_equalizer_seek(mclab_zf_equalizer *self, uint64_t symbol);

/* Reads all N bins of each symbol, in FFT order, and writes its active carriers. */
MCLAB_API void mclab_zf_equalizer_process(mclab_zf_equalizer *self, const mclab_cf32 *in,
                                          size_t n_symbols, mclab_cf32 *out);

MCLAB_END_DECLS
#endif
