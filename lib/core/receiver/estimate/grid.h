/* A frame's pilots, as the estimator sees them. A column is a carrier that has pilots. */
#ifndef MCLAB_RECEIVER_GRID_H
#define MCLAB_RECEIVER_GRID_H

#include "receiver/samples.h"

#include <mclab/pilots.h>

typedef struct {
    uint32_t place; /* in the frame */
    uint32_t slot;  /* in a table of [symbol][column] */
    sample value;
} pilot;

struct mclab_pilots {
    size_t fft_size, n_symbols, n_active, spacing, period;
    mclab_pilot_pattern pattern;
    int *frequencies; /* of the active carriers, in their own order */
    uint32_t *rising; /* the active carriers, from the lowest frequency up */

    size_t n_columns, n_continual;
    int *column_frequencies; /* rising */
    bool *is_continual;      /* by column */

    size_t n_pilots, n_data;
    pilot *pilots;
    uint32_t *data_places; /* rising */
};

static inline bool has_pilot(const mclab_pilots *self, size_t symbol, size_t column)
{
    if (self->is_continual[column] || symbol == 0 || symbol + 1 == self->n_symbols)
        return true;
    return symbol % self->period ==
           (self->pattern == MCLAB_PILOTS_BLOCK ? 0 : column % self->period);
}

/* The signed numbers of a layout's active carriers, in memory from mclab_alloc(), or NULL. */
int *mclab_active_frequencies(const mclab_ofdm_layout *layout, size_t *n_active,
                              mclab_error *error);

/* Overwrites the pilots' places in a frame, and leaves the data. */
void mclab_pilots_restore(const mclab_pilots *self, sample *frame);

#endif
