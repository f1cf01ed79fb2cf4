/* Timing and carrier recovery for one QPSK channel. Each burst is found by its unique word, which
 * gives the timing, the frequency, the gain, and the phase without ambiguity. Loops then follow the
 * decisions through the payload. */
#ifndef MCLAB_MCDD_SYNCHRONIZER_H
#define MCLAB_MCDD_SYNCHRONIZER_H

#include "mcdd/matched.h"

#include <mclab/uplink.h>

enum {
    SEARCH_STEP = 64,                          /* places tried at a time, half a symbol apart */
    SEARCH_PAST = 2 * (MCLAB_UNIQUE_WORD - 1), /* the samples of a word before its last */
};

/* The window's cursor stays at the first output of a step, of the search or of the loops. */
typedef struct {
    matched_window window;
    filter_symbols_fn *filter;
    correct_symbols_fn *correct;
    match_word_fn *match;
    double per_symbol; /* samples */
    size_t payload;    /* 0 if the carrier is known, and nothing is recovered */
    const mclab_cf32 *word;
    size_t n_done; /* of this step's outputs */

    mclab_cf32 recent[SEARCH_PAST + SEARCH_STEP + 16]; /* two a symbol, and padding */
    size_t n_searched;
    float best;

    size_t n_left;                 /* of the payload */
    double phase, frequency, gain; /* cycles, and cycles per symbol */
    loop_step step;
    uint64_t bursts;
} synchronizer;

bool mclab_synchronizer_init(synchronizer *self, const pulse_table *pulse, double per_symbol,
                             size_t payload, const mclab_cf32 *word, double first_time,
                             mclab_error *error);

/* Writes the points that these samples complete, at most 1.02 n / per_symbol + 4. */
size_t mclab_synchronizer_process(synchronizer *self, const mclab_cf32 *in, size_t n,
                                  mclab_cf32 *out);

#endif
