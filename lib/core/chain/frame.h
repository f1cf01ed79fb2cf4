/* A frame on its way through the link. */
#ifndef MCLAB_CHAIN_FRAME_H
#define MCLAB_CHAIN_FRAME_H

#include "ofdm/carriers.h"

#include <mclab/link.h>
#include <mclab/simd.h>

typedef struct {
    /* Fixed. Where a stage reaches beyond the prefix, the data follows a lead-in, and where it
     * reaches ahead, a tail follows the data. Both only interfere. */
    size_t fft_size, prefix, symbol_length;
    size_t n_lead, n_training; /* the training symbols end the lead-in */
    size_t n_data;             /* symbols */
    size_t n_symbols;          /* with the lead-in and the tail */
    size_t n_samples;
    size_t n_payload; /* the points that carry data; a stage that adds pilots lowers it */
    carrier_map carriers;
    mclab_simd path;
    double symbol_energy; /* received; a stage that changes it says so when it is made */
    const char *warning;  /* a stage that doubts the result says why when it is made */

    uint64_t number;
    bool failed; /* a stage that sets this says why in `error` */
    mclab_error *error;
    float sigma;        /* of the noise, on each rail */
    mclab_cf32 *points; /* [symbol][active carrier]: as sent, and at the end as equalized */
    mclab_cf32 *samples;

    /* [symbol][active carrier]: the gain that an ideal receiver knows. A stage that has a gain of
     * its own multiplies it in with mclab_frame_apply_gain(); until then it counts as 1. */
    mclab_cf32 *gains;
    bool has_gains;
    float *weights; /* |gain|^2, set by the receiver if has_gains */
} link_frame;

/* Multiplies one symbol's gains by a value for each active carrier. After the last symbol, the
 * stage sets has_gains. */
void mclab_frame_apply_gain(link_frame *frame, size_t symbol, const mclab_cf32 *by_carrier);

/* The same for all symbols, with a value for each carrier or with one value. These set has_gains.
 */
void mclab_frame_apply_gains(link_frame *frame, const mclab_cf32 *by_carrier);
void mclab_frame_scale_gains(link_frame *frame, mclab_cf32 gain);

/* The mean of a value for each sample, over each symbol's FFT window. */
void mclab_frame_window_means(const link_frame *frame, const mclab_cf32 *values, mclab_cf32 *means);

/* Multiplies each sample by a phasor, from mclab_alloc(), and each symbol's gains by their mean. */
void mclab_frame_turn(link_frame *frame, const mclab_cf32 *phasors, const mclab_cf32 *means);

#endif
