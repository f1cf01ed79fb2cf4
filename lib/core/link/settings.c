#include "link/table.h"

#include <string.h>

mclab_settings *mclab_settings_create(mclab_error *error)
{
    return mclab_alloc_object(sizeof(mclab_settings), error);
}

/* Unlinks the setting that *place points to. */
static void remove_setting(setting **place)
{
    setting *removed = *place;
    *place = removed->next;
    mclab_free(removed);
}

void mclab_settings_destroy(mclab_settings *self)
{
    while (self && self->first)
        remove_setting(&self->first);
    mclab_free(self);
}

static const mclab_parameter *find_parameter(const char *name, mclab_error *error)
{
    const chain_entry *entry;
    for (size_t e = 0; (entry = mclab_entry_at(e)); e++) {
        for (size_t i = 0; i < entry->n_parameters; i++) {
            const mclab_parameter *parameter = &entry->parameters[i];
            if (strcmp(parameter->name, name) != 0)
                continue;
            if (!(parameter->flags & MCLAB_PARAMETER_IN_CONFIG))
                return parameter;
            mclab_set_error(error, "%s is given in mclab_link_config, not by name", name);
            return NULL;
        }
    }
    mclab_set_error(error, "there is no setting named '%s'", name);
    return NULL;
}

static bool store(mclab_settings *self, const mclab_parameter *parameter, const double *values,
                  size_t n, mclab_error *error)
{
    setting *added = NULL, **place = &self->first;
    if (n > 0 && (parameter->kind == MCLAB_PARAMETER_LIST || values[0] != parameter->by_default)) {
        if (!(added = mclab_alloc(1, sizeof *added + n * sizeof *values, error)))
            return false;
        *added = (setting){NULL, parameter, n};
        memcpy(added->values, values, n * sizeof *values);
    }
    while (*place) {
        if ((*place)->parameter == parameter)
            remove_setting(place);
        else
            place = &(*place)->next;
    }
    *place = added;
    return true;
}

static bool takes_words(const mclab_parameter *parameter)
{
    return parameter->kind == MCLAB_PARAMETER_WORD || parameter->kind == MCLAB_PARAMETER_WORDS;
}

bool mclab_settings_set(mclab_settings *self, const char *name, const double *values, size_t n,
                        mclab_error *error)
{
    const mclab_parameter *parameter = find_parameter(name, error);
    if (!parameter)
        return false;
    if (n > 0 && takes_words(parameter))
        return mclab_fail(error, "%s takes words, not numbers", name);
    if (parameter->kind == MCLAB_PARAMETER_LIST ? n % parameter->width != 0 : n > 1)
        return mclab_fail(error, "%s cannot take %zu numbers", name, n);
    for (size_t i = 0; i < n; i++) {
        /* A frequency's range depends on the sample rate, so its stage checks that. */
        const double most = parameter->flags & MCLAB_PARAMETER_FREQUENCY ? 1e13 : parameter->high;
        const double least = parameter->low < 0 && most != parameter->high ? -most : parameter->low;
        if (!mclab_check_range(name, values[i], least, most, error))
            return false;
        if (parameter->kind == MCLAB_PARAMETER_WHOLE && values[i] != floor(values[i]))
            return mclab_fail(error, "%s must be a whole number, not %g", name, values[i]);
    }
    return store(self, parameter, values, n, error);
}

bool mclab_settings_set_words(mclab_settings *self, const char *name, const char *words,
                              mclab_error *error)
{
    const mclab_parameter *parameter = find_parameter(name, error);
    if (!parameter)
        return false;
    if (!takes_words(parameter))
        return mclab_fail(error, "%s takes numbers, not words", name);
    const bool several = parameter->kind == MCLAB_PARAMETER_WORDS;
    unsigned value = 0;
    while (*words) {
        const size_t length = strcspn(words, several ? "," : "");
        const int place = mclab_find_word(parameter->choices, words, length);
        if (place < 0)
            return mclab_fail(error, "%s takes the words %s, not '%.*s'", name, parameter->choices,
                              (int)length, words);
        value |= several ? 1U << place : (unsigned)place;
        words += length + (words[length] == ',');
    }
    return store(self, parameter, &(double){value}, 1, error);
}

double mclab_settings_get(const mclab_settings *self, const char *name)
{
    const mclab_parameter *parameter = find_parameter(name, NULL);
    return parameter ? mclab_value_of(&(chain_setup){.settings = self}, parameter) : NAN;
}
