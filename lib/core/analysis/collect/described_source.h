/* Feeds the store with the frames of a described signal. */
#ifndef MCLAB_ANALYSIS_DESCRIBED_SOURCE_H
#define MCLAB_ANALYSIS_DESCRIBED_SOURCE_H

#include "analysis/collect/decider.h"
#include "analysis/collect/preamble.h"

typedef struct {
    description signal;
    preamble_finder finder;
    decider decider;
    size_t most_rows; /* that are read of one frame */

    mclab_cf32 *held; /* the samples numbered from `first` up to `end` */
    size_t room;
    int64_t first, end, searched; /* the next search starts at the last */

    bool in_frame;
    int64_t start; /* of the frame under way, which a better match nearby may still move */
    preamble_match match;
} described_source;

/* Call them in turn: the store's size follows from the first. Release a zeroed or failed one too.
 */
bool mclab_described_source_init(described_source *self, const mclab_ofdm_signal *signal,
                                 mclab_error *error);
bool mclab_described_source_reserve(described_source *self, const frame_store *store,
                                    mclab_error *error);
void mclab_described_source_release(described_source *self);

void mclab_described_source_process(described_source *self, const mclab_cf32 *in, size_t n,
                                    frame_store *store);
void mclab_described_source_interrupt(described_source *self, uint64_t n_missing,
                                      frame_store *store);

#endif
