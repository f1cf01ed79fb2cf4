/* The receiver's state. receiver.c follows the stream, packets.c turns a frame's points into bytes,
 * and view.c lays a frame open. */
#ifndef MCLAB_BURST_RECEIVER_H
#define MCLAB_BURST_RECEIVER_H

#include "burst/sync/lane_training.h"

typedef enum { SEARCHING, LOCATING, TRAINING, READING } receiver_state;

struct mclab_burst_receiver {
    frame_plan plan;
    acquisition front;
    tracker tracker;
    lane_training mismatch;
    mclab_qam bpsk;

    mclab_burst_counts counts;
    mclab_burst_findings findings;
    bool has_counter;
    uint32_t next_counter;
    /* A preamble that was taken at the wrong place is soon found again. So a bad header is counted
     * only once the search has passed this sample. */
    bool has_bad_header;
    int64_t bad_header_end;

    mclab_cf32 *held; /* the samples numbered from `first` up to `end`, with all of the frame */
    size_t room, history;
    int64_t first, end;

    receiver_state state;
    int64_t cursor; /* the search has read up to here */
    frame_sighting sighting;
    frame_content content;
    size_t symbol;    /* the one that is read next, from the header's first */
    symbol_slot slot; /* of that symbol */
    size_t *windows;  /* of each symbol up to it */
    size_t max_delay; /* by which a window may move */

    mclab_cf32 *points, *sent; /* of the headers and the data: as received, and as decoded */
    mclab_cf32 *channel;
    uint8_t *bytes, *spare_bytes;
    packet *packets;
    size_t n_packets, n_delivered;
    size_t n_in_vain; /* failed frames since a second try last helped */
    bool is_intact;   /* every packet has a good CRC */
    mclab_frame frame;
    mclab_frame_details details;

    bool has_view;
    mclab_frame_view view;
    mclab_frame_symbol *view_symbols;
    mclab_cf32 *view_carriers;
};

static inline const mclab_cf32 *sample_at(const mclab_burst_receiver *self, int64_t number)
{
    return self->held + (number - self->first);
}

/* The first symbol of the data. */
static inline symbol_slot data_slot(const mclab_burst_receiver *self)
{
    return mclab_plan_symbol(&self->plan, &self->content,
                             first_data_symbol(&self->plan, &self->content));
}

/* Decodes the frame whose last symbol has been read, and lists its packets. */
void mclab_packets_decode(mclab_burst_receiver *self);

/* Describes and counts the next of them. */
const mclab_frame *mclab_packets_deliver(mclab_burst_receiver *self);

/* Counts the numbered frames that are missing before this one. */
void mclab_packets_number(mclab_burst_receiver *self, uint32_t counter);

#endif
