/* The two ends of a link: draws a frame's data, and counts what came out wrong. */
#ifndef MCLAB_LINK_PAYLOAD_H
#define MCLAB_LINK_PAYLOAD_H

#include "chain/entry.h"

#include <mclab/coded_qam.h>
#include <mclab/random.h>

typedef struct {
    mclab_qam qam;
    mclab_random random;
    size_t n_lead, n_data; /* constellation points */
    size_t n_bits;         /* of information */
    uint16_t *sent, *decided;

    mclab_coded_qam *codec;
    uint8_t *information, *decoded;
} link_payload;

/* Release a zeroed or failed one too. */
bool mclab_payload_init(link_payload *self, const mclab_link_config *config,
                        const link_frame *frame, mclab_error *error);
void mclab_payload_release(link_payload *self);

void mclab_payload_send(link_payload *self, link_frame *frame);
void mclab_payload_count(link_payload *self, const link_frame *frame, mclab_link_counts *counts);

#endif
