/* The link's receiver when it estimates the channel or cancels interference. */
#ifndef MCLAB_LINK_ESTIMATING_RECEIVER_H
#define MCLAB_LINK_ESTIMATING_RECEIVER_H

#include "chain/entry.h"

bool mclab_wants_estimating_receiver(const chain_setup *setup);
stage_maker mclab_make_estimating_receiver;

#endif
