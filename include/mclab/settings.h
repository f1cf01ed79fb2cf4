/* The table of impairments, and settings that reach the core by name.
 *
 * Each entry of the table describes one step of a link: an impairment, or a part of the transmitter
 * or the receiver. The simulator, the impairer, the predictors, the `mclab` command and the manual
 * all read it. mclab_link_config cannot grow, since callers allocate it, so a parameter that is not
 * one of its fields is set here:
 *
 *     mclab_settings *settings = mclab_settings_create(&error);
 *     mclab_settings_set(settings, "iq_gain_db", &(double){0.5}, 1, &error);
 *     mclab_link *link = mclab_link_create_with(&config, settings, &error);
 */
#ifndef MCLAB_SETTINGS_H
#define MCLAB_SETTINGS_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

typedef enum {
    MCLAB_PARAMETER_NUMBER,
    MCLAB_PARAMETER_WHOLE,
    MCLAB_PARAMETER_WORD,  /* one of the choices; the first is the default */
    MCLAB_PARAMETER_WORDS, /* any of the choices; none by default */
    MCLAB_PARAMETER_LIST,  /* rows of `width` numbers; none by default */
    MCLAB_PARAMETER_OBJECT /* a channel or a converter, which a name or a file describes */
} mclab_parameter_kind;

typedef enum {
    MCLAB_PARAMETER_IN_CONFIG = 1, /* reaches the core through mclab_link_config, not by name */
    MCLAB_PARAMETER_LENIENT = 2,   /* where it has no effect, that is a warning and not an error */
    MCLAB_PARAMETER_FREQUENCY = 4, /* in carrier spacings in a link, and in hertz in a stream */
    MCLAB_PARAMETER_LINK_ONLY = 8,
    MCLAB_PARAMETER_STREAM_ONLY = 16
} mclab_parameter_flag;

/* The library owns these, and may add fields at the end. */
typedef struct {
    const char *name, *unit, *help;
    mclab_parameter_kind kind;
    unsigned flags;
    double low, high;    /* of each number */
    double by_default;   /* NAN for none */
    const char *choices; /* with spaces between */
    size_t width;
    /* When it has an effect: "a|b=word" if a is given or b is that word. NULL for always. */
    const char *needs;
    /* Where a budget's search starts, on the harmless side, and ends. Equal for no search. */
    double search_from, search_to;
} mclab_parameter;

typedef struct {
    const char *name;  /* as methods list it */
    const char *title; /* as in "assumes no phase noise" */
    const char *group; /* its heading in the help */
    bool in_streams;   /* mclab/impairer.h applies it too */
} mclab_impairment;

/* Entry number `index`, in the order of the chain, or NULL past the last. */
MCLAB_API const mclab_impairment *mclab_impairment_at(size_t index);

/* An entry's parameter number `index`, or NULL past its last. */
MCLAB_API const mclab_parameter *mclab_impairment_parameter(const mclab_impairment *entry,
                                                            size_t index);

typedef struct mclab_settings mclab_settings;

/* Settings with every parameter at its default. Wherever they are read, NULL means the same. */
MCLAB_API mclab_settings *mclab_settings_create(mclab_error *error);

/* Frees them. What was made from them stays valid. */
MCLAB_API void mclab_settings_destroy(mclab_settings *self);

/* Sets a number (n = 1) or a list, from a copy. With n = 0 it restores the default. Refuses an
 * unknown name and a value out of range, and then changes nothing. */
MCLAB_API bool mclab_settings_set(mclab_settings *self, const char *name, const double *values,
                                  size_t n, mclab_error *error);

/* Sets a word, or several with commas between. */
MCLAB_API bool mclab_settings_set_words(mclab_settings *self, const char *name, const char *words,
                                        mclab_error *error);

/* A number, as set or by default. A word gives its place among the choices, and several words a bit
 * for each. NAN if it has no value or the name is unknown. */
MCLAB_API double mclab_settings_get(const mclab_settings *self, const char *name);

MCLAB_END_DECLS
#endif
