/* What the three cancellers share: a frame, and what has been learnt of its faults so far. */
#ifndef MCLAB_RECEIVER_CANCELLER_H
#define MCLAB_RECEIVER_CANCELLER_H

#include "receiver/estimate/grid.h"

#include <mclab/ofdm_receiver.h>

typedef struct {
    unsigned wanted; /* any of mclab_cancel */
    bool knows_channel;
    mclab_qam qam;
    size_t size, prefix, n_symbols, n_active;
    size_t n_samples, n_points; /* of a frame, without the prefixes */
    mclab_ofdm *ofdm;           /* without a prefix */

    /* [symbol][sample] */
    sample *received;
    sample *wave, *other_wave; /* scratch */

    /* [symbol][active carrier] */
    sample *bins;         /* demodulated, after the corrections in time */
    sample *interference; /* what is still to be subtracted from those */
    sample *decided;
    sample *sent;     /* the decisions, as the transmitter spoils them */
    sample *residual; /* of the bins, that nothing explains yet */
    sample *slopes;   /* of the gains, per sample */
    sample *scratch;
    uint16_t *labels;

    /* The receiver adds rx_image times the conjugate, and the transmitter tx_image times that. */
    double complex rx_image, tx_image;
    uint32_t *mirrors; /* each carrier's mirror image, or NO_MIRROR */

    bool has_slopes;   /* the channel moves */
    size_t n_rounds;   /* in which phase noise was found */
    double offset;     /* in cycles per sample */
    float *phases;     /* [symbol][sample]: the phase noise about each symbol's mean, in radians */
    sample *turns;     /* [symbol][sample]: the phasors of both, which the samples are divided by */
    uint32_t *angles;  /* scratch, for a symbol */
    sample *vectors;   /* scratch, four times for a symbol */
    double *couplings; /* scratch, twice for a symbol */

    mclab_amplifier amplifier;
    size_t oversample;
    mclab_ofdm *fine_ofdm; /* at the amplifier's rate; NULL if there is no clipping to cancel */
    sample *fine_wave;     /* one symbol */
} canceller;

#define NO_MIRROR UINT32_MAX

/* Release a zeroed or failed one too. */
bool mclab_canceller_init(canceller *self, const mclab_ofdm_receiver_config *config,
                          mclab_error *error);
void mclab_canceller_release(canceller *self);

/* Takes a new frame, with its prefixes, and forgets the last. */
void mclab_canceller_start(canceller *self, const mclab_cf32 *samples);

/* Writes the frame's active carriers, cleaned of all that has been learnt. */
void mclab_canceller_clean(canceller *self, sample *bins);

/* Learns from those carriers once they are equalized by `gains`. `pilots` may be NULL. */
void mclab_canceller_learn(canceller *self, const sample *equalized, const sample *gains,
                           const mclab_pilots *pilots);

/* Demodulates direct y + mirrored conj(y), with the turns taken out. */
void mclab_canceller_demodulate(canceller *self, double complex direct, double complex mirrored,
                                sample *bins);

/* iq.c: the first guess at rx_image; adds the transmitter's image to `sent`; improves both. */
void mclab_guess_image(canceller *self);
void mclab_add_tx_image(canceller *self);
void mclab_learn_images(canceller *self, const sample *gains);

/* oscillator.c: finds the offset; improves the phases; works out the turns from both. */
void mclab_learn_offset(canceller *self, const sample *gains);
void mclab_learn_phases(canceller *self, const sample *gains);
void mclab_renew_turns(canceller *self);

/* doppler.c: finds the slopes; adds the interference that they cause. */
void mclab_learn_slopes(canceller *self, const sample *gains);
void mclab_add_doppler(canceller *self);

/* Moves `decided` to the points that explain each symbol best, all together, and no longer on the
 * constellation. False, and nothing moves, if the slopes cause less than the residual's power. */
bool mclab_solve_jointly(canceller *self, const sample *gains, const mclab_pilots *pilots);

#endif
