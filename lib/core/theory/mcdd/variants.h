/* Many analyses of one chain, which differ only in the values of the halfband's taps. */
#ifndef MCLAB_THEORY_MCDD_VARIANTS_H
#define MCLAB_THEORY_MCDD_VARIANTS_H

#include "mcdd/shaper.h"

#include <mclab/mcdd_study.h>

/* The transmitted and the matched pulse. Their tables are most of the work of one analysis. */
typedef struct {
    shaper sent;
    pulse_table matched;
} chain_pulses;

/* Checks the config too. Release zeroed or failed ones as well. */
bool mclab_pulses_init(chain_pulses *self, const mclab_mcdd_config *config, mclab_error *error);
void mclab_pulses_release(chain_pulses *self);

/* The analysis of `config`. With a `base`, only of what it adds to that one's decision variable,
 * each taken over its own noise. */
mclab_mcdd_analysis *mclab_mcdd_variant(const chain_pulses *pulses, const mclab_mcdd_config *config,
                                        const mclab_mcdd_config *base, bool random_timing,
                                        mclab_error *error);

#endif
