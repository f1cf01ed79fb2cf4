/* Feeds the store from the burst receiver. */
#ifndef MCLAB_ANALYSIS_BURST_SOURCE_H
#define MCLAB_ANALYSIS_BURST_SOURCE_H

#include "analysis/collect/store.h"

typedef struct {
    mclab_burst_receiver *receiver;
    size_t size;
    bool is_lab;
    mclab_qam lab_qam;
    int64_t missing;    /* samples that the receiver never saw */
    int64_t last_start; /* the packets of an aggregate share theirs */
} burst_source;

/* Release a zeroed or failed one too. */
bool mclab_burst_source_init(burst_source *self, const mclab_frame_format *format,
                             mclab_error *error);
void mclab_burst_source_release(burst_source *self);

void mclab_burst_source_process(burst_source *self, const mclab_cf32 *in, size_t n,
                                frame_store *store);
void mclab_burst_source_interrupt(burst_source *self, uint64_t n_missing, frame_store *store);

#endif
