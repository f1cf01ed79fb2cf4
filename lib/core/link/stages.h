/* The inside of a link, for the methods that run its stages themselves. */
#ifndef MCLAB_LINK_STAGES_H
#define MCLAB_LINK_STAGES_H

#include "link/payload.h"
#include "link/table.h"

struct mclab_link {
    link_frame frame;
    link_payload payload;
    stage_chain chain;
    bool is_bursty;
};

#endif
