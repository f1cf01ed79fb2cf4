/* Teaches a predistorter the link's amplifier, once, before the first frame. */
#ifndef MCLAB_IMPAIRMENTS_PREDISTORTION_H
#define MCLAB_IMPAIRMENTS_PREDISTORTION_H

#include "chain/entry.h"

#include <mclab/predistorter.h>

typedef struct {
    void (*amplify)(void *amplifier, const mclab_cf32 *in, size_t n, mclab_cf32 *out);
    void *amplifier;
    size_t amplifier_memory; /* the earlier samples that an output depends on */
    size_t memory;           /* the predistorter's */
    size_t factor;           /* the amplifier's rate over the link's */
} predistortion_plan;

/* Sets the predistorter's tables. Then it measures the two together: it writes the gain of each
 * active carrier, and the output's power over the input's. */
bool mclab_teach_predistorter(mclab_predistorter *predistorter, const predistortion_plan *plan,
                              const chain_setup *setup, mclab_cf32 *gains, double *power_gain,
                              mclab_error *error);

#endif
