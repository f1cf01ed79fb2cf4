/* The table of impairments, as the simulator, the impairer and the predictors use it. */
#ifndef MCLAB_LINK_TABLE_H
#define MCLAB_LINK_TABLE_H

#include "chain/entry.h"

/* Entry number `index`, in the order of the chain, or NULL past the last. */
const chain_entry *mclab_entry_at(size_t index);

/* The entries that every link has, to start a method's list. */
#define PLAIN_LINK "modulator noise receiver "

/* `models` names the entries that a method models, with spaces between. Any other that is on is
 * refused, so a method that has not heard of an impairment cannot give a BER without it. */
bool mclab_check_modelled(const mclab_link_config *config, const mclab_settings *settings,
                          const char *models, mclab_error *error);

/* Of all the entries that are on, together. */
chain_reach mclab_chain_reach(const chain_setup *setup);

enum { MAX_STAGES = 32 };

typedef struct {
    link_stage *stages[MAX_STAGES];
    const chain_entry *entries[MAX_STAGES]; /* that made them */
    size_t n_stages;
} stage_chain;

/* Makes the stages of the entries that are on. Release a zeroed or failed chain too. */
bool mclab_chain_init(stage_chain *self, chain_setup *setup, mclab_error *error);
void mclab_chain_release(stage_chain *self);

/* The place of a word in a list with spaces between, or -1. The word is `length` long. */
int mclab_find_word(const char *list, const char *word, size_t length);

/* EFDOM, which stands for the whole chain. */
stage_maker mclab_make_equivalent;

#endif
