/* One entry of the table of impairments: its parameters, its place in the chain, and its stage. */
#ifndef MCLAB_CHAIN_ENTRY_H
#define MCLAB_CHAIN_ENTRY_H

#include "base/object.h"
#include "chain/frame.h"

#include <math.h>
#include <mclab/impairer.h>

/* The chain, in order. Entries in one place follow the order of link/table.c. */
typedef enum {
    PLACE_MODULATOR,
    PLACE_TRANSMITTER, /* its IQ imbalance and leakage */
    PLACE_AMPLIFIER,
    PLACE_CHANNEL,
    PLACE_INTERFERER,
    PLACE_OSCILLATOR,
    PLACE_NOISE, /* Eb/N0 holds here */
    PLACE_MIXER, /* the receiver's IQ imbalance and DC */
    PLACE_CLOCK,
    PLACE_CONVERTER,
    PLACE_RECEIVER,
    N_PLACES
} chain_place;

/* What a stage is made from. It serves a link or a stream, so one of `frame` and `stream` is set.
 */
typedef struct {
    const mclab_link_config *config;
    const mclab_settings *settings;
    link_frame *frame;
    const mclab_stream *stream;
    double power; /* of a sample, as the amplifier gets it; the stages before it keep this true */
    size_t delay; /* of a stream, in the stages made so far */
    size_t ahead; /* the further inputs that they need before an output */
    double ratio; /* their outputs for each input */
} chain_setup;

/* Every stage's state starts with this. */
typedef struct link_stage link_stage;
struct link_stage {
    void (*run)(link_stage *self, link_frame *frame);
    void (*release)(link_stage *self); /* of what it owns; may be NULL */
    /* Works on a stream in place, and returns the number of outputs. NULL for links only. */
    size_t (*process)(link_stage *self, mclab_cf32 *samples, size_t n);
};

/* May leave *stage NULL. On failure, *stage is still released if it is set. */
typedef bool stage_maker(chain_setup *setup, link_stage **stage, mclab_error *error);

/* The samples that an output depends on, before and after its own. */
typedef struct {
    size_t past, future;
} chain_reach;

typedef struct {
    mclab_impairment about;
    const char *absence; /* follows "assumes" in a refusal; NULL for "no" and the title */
    chain_place place;
    const mclab_parameter *parameters;
    size_t n_parameters;

    /* NULL: it is on when one of its parameters is set by name. */
    bool (*is_on)(const chain_setup *setup);
    /* Two entries may share a maker, which then runs once. NULL if another's stage does its work.
     */
    stage_maker *make;
    chain_reach (*reach)(const chain_setup *setup); /* NULL if it has no memory */
    bool is_steady;                                 /* it treats all frames alike: no bursts */
    bool takes_real;                                /* in a stream */
} chain_entry;

#define PARAMETERS(list) .parameters = (list), .n_parameters = sizeof(list) / sizeof *(list)

/* The flags of a parameter that is a field of mclab_link_config. */
enum { CONFIG_FIELD = MCLAB_PARAMETER_IN_CONFIG | MCLAB_PARAMETER_LENIENT };

/* No frequency in carrier spacings is larger than the largest FFT. */
enum { MAX_SPACINGS = 262144 };

/* The values that differ from their defaults. */
typedef struct setting setting;
struct setting {
    setting *next;
    const mclab_parameter *parameter;
    size_t n;
    double values[];
};

struct mclab_settings {
    setting *first;
};

/* NULL if the parameter is at its default. */
const setting *mclab_setting_of(const mclab_settings *settings, const mclab_parameter *parameter);

/* As mclab_settings_get(). */
double mclab_value_of(const chain_setup *setup, const mclab_parameter *parameter);

bool mclab_entry_is_on(const chain_entry *entry, const chain_setup *setup);

/* The is_on of what every link has. */
bool mclab_always_on(const chain_setup *setup);

/* Converts a parameter's frequency to cycles per sample, and refuses more than `limit` of those. */
bool mclab_to_cycles(const chain_setup *setup, const char *name, double frequency, double limit,
                     double *cycles, mclab_error *error);

/* The wanted signal's mean power in a sample here, which levels in dBc are set against. */
double mclab_signal_power(const chain_setup *setup);

/* A real signal is one rail, and counts as a complex one of twice its power. */
static inline double mclab_two_rail_power(const mclab_stream *stream)
{
    return stream->is_real ? 2 * stream->power : stream->power;
}

/* The link's converter, or one without faults if it has none. */
static inline const mclab_adc *converter_of(const mclab_link_config *config)
{
    static const mclab_adc ideal = {.lanes = 1};
    return config->adc ? config->adc : &ideal;
}

/* Allocates a state of `size` bytes, and points *stage to it. */
void *mclab_new_stage(size_t size, link_stage methods, link_stage **stage, mclab_error *error);

#endif
