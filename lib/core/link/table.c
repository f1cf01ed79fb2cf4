#include "link/table.h"

#include <string.h>

/* The table. NAME stands for `const chain_entry mclab_entry_NAME`, in impairments/ or here. */
/* clang-format off */
#define ENTRIES(X) \
    X(code) X(estimator) X(modulator) \
    X(tx_iq) X(leakage) \
    X(amplifier) X(memory) X(oversample) X(predistorter) \
    X(multipath) X(fading) X(doppler) \
    X(tone) \
    X(cfo) X(linewidth) X(phase_noise) \
    X(noise) \
    X(rx_iq) X(dc) \
    X(clock) X(timing) \
    X(mismatch) X(quantizer) \
    X(receiver) X(zf) X(zf_estimated) X(truncation) X(cancel)
/* clang-format on */

#define DECLARE(name) extern const chain_entry mclab_entry_##name;
#define ADDRESS(name) &mclab_entry_##name,
ENTRIES(DECLARE)
static const chain_entry *const entries[] = {ENTRIES(ADDRESS) NULL};
_Static_assert(sizeof entries / sizeof(void *) <= MAX_STAGES + 1, "raise MAX_STAGES");

const chain_entry *mclab_entry_at(size_t index)
{
    for (chain_place place = 0; place < N_PLACES; place++)
        for (size_t i = 0; entries[i]; i++)
            if (entries[i]->place == place && index-- == 0)
                return entries[i];
    return NULL;
}

const mclab_impairment *mclab_impairment_at(size_t index)
{
    const chain_entry *entry = mclab_entry_at(index);
    return entry ? &entry->about : NULL;
}

const mclab_parameter *mclab_impairment_parameter(const mclab_impairment *entry, size_t index)
{
    const chain_entry *whole = (const chain_entry *)entry;
    return index < whole->n_parameters ? &whole->parameters[index] : NULL;
}

bool mclab_link_uses(const mclab_link_config *config, const mclab_settings *settings,
                     const mclab_impairment *entry)
{
    const chain_setup setup = {.config = config, .settings = settings};
    return mclab_entry_is_on((const chain_entry *)entry, &setup);
}

int mclab_find_word(const char *list, const char *word, size_t length)
{
    for (int place = 0; *list; place++) {
        const size_t n = strcspn(list, " ");
        if (n == length && strncmp(list, word, n) == 0)
            return place;
        list += n + strspn(list + n, " ");
    }
    return -1;
}

bool mclab_check_modelled(const mclab_link_config *config, const mclab_settings *settings,
                          const char *models, mclab_error *error)
{
    const chain_entry *entry;
    for (size_t i = 0; (entry = mclab_entry_at(i)); i++) {
        const mclab_impairment *about = &entry->about;
        if (mclab_link_uses(config, settings, about) &&
            mclab_find_word(models, about->name, strlen(about->name)) < 0)
            return entry->absence ? mclab_fail(error, "assumes %s", entry->absence)
                                  : mclab_fail(error, "assumes no %s", about->title);
    }
    return true;
}

chain_reach mclab_chain_reach(const chain_setup *setup)
{
    chain_reach sum = {0, 0};
    for (size_t i = 0; entries[i]; i++) {
        if (entries[i]->reach && mclab_entry_is_on(entries[i], setup)) {
            const chain_reach own = entries[i]->reach(setup);
            sum = (chain_reach){sum.past + own.past, sum.future + own.future};
        }
    }
    return sum;
}

static bool suits_stream(const chain_entry *entry, const mclab_stream *stream, mclab_error *error)
{
    if (!entry->about.in_streams)
        return mclab_fail(error, "only a link can have %s", entry->about.title);
    return !stream->is_real || entry->takes_real ||
           mclab_fail(error, "a real recording takes no %s", entry->about.title);
}

bool mclab_chain_init(stage_chain *self, chain_setup *setup, mclab_error *error)
{
    const chain_entry *entry;
    stage_maker *last = NULL;
    for (size_t i = 0; (entry = mclab_entry_at(i)); i++) {
        const bool is_an_end = entry->place == PLACE_MODULATOR || entry->place == PLACE_RECEIVER;
        if (!mclab_entry_is_on(entry, setup) || (setup->stream && is_an_end))
            continue;
        if (setup->stream && !suits_stream(entry, setup->stream, error))
            return false;
        if (!entry->make || entry->make == last)
            continue;
        last = entry->make;
        self->entries[self->n_stages] = entry;
        const bool made = entry->make(setup, &self->stages[self->n_stages], error);
        self->n_stages += self->stages[self->n_stages] != NULL;
        if (!made)
            return false;
    }
    return true;
}

void mclab_chain_release(stage_chain *self)
{
    for (size_t i = 0; i < self->n_stages; i++) {
        if (self->stages[i]->release)
            self->stages[i]->release(self->stages[i]);
        mclab_free(self->stages[i]);
    }
}
