/* What the simulators and the predictors read from a link's config, and add to its counts. */
#ifndef MCLAB_LINK_RECORDS_H
#define MCLAB_LINK_RECORDS_H

#include <mclab/link.h>

/* In samples. */
static inline size_t channel_memory(const mclab_link_config *config)
{
    return (config->n_taps ? config->n_taps - 1 : 0) + mclab_profile_memory(&config->profile);
}

static inline void count_frame(mclab_link_counts *counts, uint64_t bits, uint64_t errors,
                               uint64_t symbols, uint64_t symbol_errors)
{
    counts->frames++;
    counts->frame_errors += errors > 0;
    counts->bits += bits;
    counts->errors += errors;
    counts->symbols += symbols;
    counts->symbol_errors += symbol_errors;
    counts->squared_errors += (double)errors * (double)errors;
}

#endif
