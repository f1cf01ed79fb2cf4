/* A checked copy of a signal's description, by FFT bin. */
#ifndef MCLAB_ANALYSIS_DESCRIPTION_H
#define MCLAB_ANALYSIS_DESCRIPTION_H

#include "analysis/collect/alphabet.h"

enum { MAX_KNOWN_SYMBOLS = 8, MAX_HEADER_SYMBOLS = 8, MAX_PAYLOADS = 8 };

typedef struct {
    size_t size, prefix, n_data, n_pilots, n_pilot_rows, n_known, header_symbols, data_symbols;
    size_t *bins; /* of the data, then of the pilots */
    mclab_cf32 *known, *pilots;
    double pilot_energy; /* in one symbol, on average */
    alphabet header, payloads[MAX_PAYLOADS];
    size_t n_payloads;
} description;

/* Release a zeroed or failed one too. */
bool mclab_description_init(description *self, const mclab_ofdm_signal *signal, mclab_error *error);
void mclab_description_release(description *self);

#endif
