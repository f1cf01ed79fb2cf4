/* OFDM modulation and demodulation with a unitary FFT and a cyclic prefix. */
#ifndef MCLAB_OFDM_H
#define MCLAB_OFDM_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

/* Eight times the largest broadcast mode. */
enum { MCLAB_OFDM_MAX_SIZE = 262144 };

/* The shape of a symbol. The active carriers are given in one of three ways:
 *   active and n_active   these carriers, in this order; -1 and fft_size - 1 are the same one
 *   n_active alone        that many around DC, in FFT order; an even number leaves DC out
 *   neither               all, in FFT order */
typedef struct {
    size_t fft_size; /* from 2; need not be a power of two */
    size_t prefix;   /* 0 to fft_size */
    const int *active;
    size_t n_active;
} mclab_ofdm_layout;

typedef struct mclab_ofdm mclab_ofdm;

/* Makes a modulator and demodulator, which keeps no pointer into `layout`. NULL on failure. */
MCLAB_API mclab_ofdm *mclab_ofdm_create(const mclab_ofdm_layout *layout, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_ofdm_destroy(mclab_ofdm *self);

/* The number of active carriers. */
MCLAB_API size_t mclab_ofdm_carriers(const mclab_ofdm *self);

/* For each symbol, reads a value for each active carrier and writes prefix + fft_size samples.
 * Carriers of unit energy give samples whose mean power is the fraction that is active. */
MCLAB_API void mclab_ofdm_modulate(mclab_ofdm *self, const mclab_cf32 *carriers, size_t n_symbols,
                                   mclab_cf32 *samples);

/* For each symbol, reads prefix + fft_size samples, drops the prefix, and writes the active
 * carriers. White noise has the same power on a carrier as in a sample. */
MCLAB_API void mclab_ofdm_demodulate(mclab_ofdm *self, const mclab_cf32 *samples, size_t n_symbols,
                                     mclab_cf32 *carriers);

MCLAB_END_DECLS
#endif
