/* Pilots: known points among the data, from which a receiver estimates the channel.
 *
 * A frame is n_symbols OFDM symbols, stored as [symbol][active carrier]. A pilot carrier is one
 * that holds a pilot in some symbol. These are `spacing` apart, and include the edges of the band.
 * All hold a pilot in the frame's first and last symbol, so the receiver never extrapolates.
 *
 *     comb          block         scattered      (P a pilot, time runs down;
 *     P.P.P.P.P     PPPPPPPPP     P.P.P.P.P       spacing 2, period 2)
 *     P.P.P.P.P     .........     ..P...P..
 *     P.P.P.P.P     PPPPPPPPP     P...P...P
 *
 * Block and scattered patterns also have continual pilots, in every symbol, to follow the common
 * phase: one for 32 active carriers, and at least 4. Pilots are pseudorandom QPSK of unit energy.
 */
#ifndef MCLAB_PILOTS_H
#define MCLAB_PILOTS_H

#include <mclab/ofdm.h>

MCLAB_BEGIN_DECLS

/* The largest broadcast mode, and as many points as the simulator's largest frame has samples. */
enum { MCLAB_PILOTS_MAX_CARRIERS = 32768, MCLAB_PILOTS_MAX_POINTS = 1 << 22 };

typedef enum { MCLAB_PILOTS_COMB, MCLAB_PILOTS_BLOCK, MCLAB_PILOTS_SCATTERED } mclab_pilot_pattern;

typedef struct {
    mclab_ofdm_layout layout;
    size_t n_symbols;
    mclab_pilot_pattern pattern;
    /* Carriers from one pilot carrier to the next, up to 1024; the block pattern ignores it. 0
     * gives twice as many as a channel as long as the prefix needs, but a spacing from 2 to 8. */
    size_t spacing;
    size_t period; /* symbols between a carrier's pilots, 2 to 1024; the comb ignores it */
} mclab_pilot_config;

typedef struct mclab_pilots mclab_pilots;

/* Lays out a frame. Refuses one that has no room for data. */
MCLAB_API mclab_pilots *mclab_pilots_create(const mclab_pilot_config *config, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_pilots_destroy(mclab_pilots *self);

/* The points of a frame that carry data. */
MCLAB_API size_t mclab_pilots_data(const mclab_pilots *self);

/* The points of a frame, pilots included. */
MCLAB_API size_t mclab_pilots_points(const mclab_pilots *self);

/* The spacing in use: 1 for the block pattern. */
MCLAB_API size_t mclab_pilots_spacing(const mclab_pilots *self);

/* Writes a frame from its data. Both may start at the same address. */
MCLAB_API void mclab_pilots_insert(const mclab_pilots *self, const mclab_cf32 *data,
                                   mclab_cf32 *frame);

/* Writes the points of a frame that carry data. Both may start at the same address. */
MCLAB_API void mclab_pilots_remove(const mclab_pilots *self, const mclab_cf32 *frame,
                                   mclab_cf32 *data);

MCLAB_END_DECLS
#endif
