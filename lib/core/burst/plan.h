/* A frame's description: all that the transmitter and the receiver need to know of its kind.
 *
 *     short periods, training, header, [second header, short symbol, training], data
 *
 * The part in brackets is a sequel, as in 802.11n. Its training and the data after it have carriers
 * of their own. */
#ifndef MCLAB_BURST_PLAN_H
#define MCLAB_BURST_PLAN_H

#include <math.h>
#include <mclab/burst_view.h>
#include <mclab/code.h>
#include <mclab/ofdm.h>
#include <mclab/qam.h>

enum {
    SHORT_PERIODS = 10,
    CRC_BYTES = 4,
    PILOT_PERIOD = 127,
    MAX_HEADER_BITS = 48,
    SECOND_HEADER = 2,                 /* symbols */
    SEQUEL_SYMBOLS = SECOND_HEADER + 1 /* with the training; the short symbol is not read */
};

/* What the headers say of the data. */
typedef struct {
    size_t n_symbols, n_bytes; /* the bytes with the CRC */
    size_t prefix;
    mclab_qam qam;
    double rate_mbps;
    uint32_t counter;
    bool may_have_sequel; /* the next symbols may be a second header, which lies on Q */
    bool has_sequel, is_aggregate;
    unsigned mcs;
    unsigned mode, scrambling; /* for the kind's own use */
} frame_content;

/* Some of a frame's bytes, which end with their own CRC. */
typedef struct {
    size_t first, n_bytes;
} packet;

/* What examine() finds, unless it is a mclab_skipped_kind. */
enum { FRAME_READABLE = -1, FRAME_BAD_HEADER = -2 };

typedef struct frame_plan frame_plan;

/* All that differs between kinds of frame. Points are by symbol, one for each data carrier, and
 * `weights` has one for each data carrier. The functions from `set` on may be NULL. */
typedef struct {
    mclab_frame_traits traits;
    /* Its training is too short to show the channel well. So the estimate is smoothed, and made
     * again from the data if the CRC fails. */
    bool refines_channel;
    /* Checks the format, sets the plan's sizes, and makes its carriers and its short period. */
    bool (*plan)(frame_plan *plan, const mclab_frame_format *format, mclab_error *error);
    /* Completes the content for sending so many bytes, and writes the points of the headers. */
    void (*write_header)(frame_plan *plan, frame_content *content, mclab_cf32 *points);
    bool (*read_header)(frame_plan *plan, const mclab_cf32 *points, const float *weights,
                        frame_content *content);
    void (*encode)(frame_plan *plan, const frame_content *content, const uint8_t *bytes,
                   mclab_cf32 *points);
    /* Adds to the content what encode() needs to give the same points again. */
    void (*decode)(frame_plan *plan, frame_content *content, const mclab_cf32 *points,
                   const float *weights, uint8_t *bytes);
    void (*release)(void *state);
    /* For mclab_burst_transmitter_set(). */
    bool (*set)(frame_plan *plan, const char *name, double value, mclab_error *error);
    /* Where the content may have a sequel, reads the header and the two symbols after it. */
    int (*examine)(frame_plan *plan, const mclab_cf32 *points, const float *weights,
                   frame_content *content);
    /* Lists the packets of an aggregate: at least one, and at most one in 8 bytes. */
    size_t (*split)(const uint8_t *bytes, size_t n_bytes, packet *packets);
    /* Compares a payload that is known. */
    uint64_t (*count_errors)(const frame_plan *plan, const mclab_frame *frame);
} frame_kind;

/* From the table in frames/kinds.c. An unknown kind is refused. */
const frame_kind *mclab_frame_kind_find(mclab_frame_kind kind, mclab_error *error);

/* The active carriers lie evenly around DC, which is idle. */
typedef struct {
    size_t n_carriers, n_data; /* the data carriers come first, then the pilots */
    int *numbers;
    uint32_t *bins; /* their places in the FFT */
    float *pilots;
    mclab_cf32 *training; /* by symbol, all of magnitude 1 */
    mclab_ofdm *ofdm;     /* without a prefix */
} carrier_set;

struct frame_plan {
    const frame_kind *kind;
    size_t size, prefix, period;
    carrier_set set, sequel; /* the second is empty if the kind has no sequel */
    size_t n_training;
    size_t guard,
        stride; /* the samples before the first training symbol, and from one to the next */
    size_t header_symbols;
    size_t max_symbols, max_bytes;  /* that can be received */
    size_t max_payload, test_bytes; /* that are sent */
    mclab_cf32 *short_period;       /* with the power of the other symbols */
    float polarity[PILOT_PERIOD];
    mclab_code header_code;
    mclab_viterbi *header_decoder;
    /* The point of each coded bit in a symbol of the header. NULL to repeat the bits in order. */
    const uint16_t *header_places;
    mclab_cf32 *header_points; /* as the headers that were decoded last were sent */
    void *state;
};

/* Release a zeroed or failed one too. */
bool mclab_plan_init(frame_plan *self, const mclab_frame_format *format, mclab_error *error);
void mclab_plan_release(frame_plan *self);

/* For the kinds, once they have set the sizes: makes one of the plan's sets, whose pilots and
 * training they then fill. The pilots' numbers ascend. */
bool mclab_plan_carriers(frame_plan *self, carrier_set *set, size_t n_carriers, size_t n_data,
                         const int *pilots, mclab_error *error);

/* A carrier's place among the active ones, from the lowest. */
static inline size_t carrier_rank(const carrier_set *set, size_t k)
{
    return (size_t)(set->numbers[k] + (int)set->n_carriers / 2 - (set->numbers[k] > 0));
}

static inline size_t most_carriers(const frame_plan *self)
{
    return self->sequel.n_carriers ? self->sequel.n_carriers : self->set.n_carriers;
}

/* Of the longest frame, from the header on. A sequel's short symbol counts. */
static inline size_t most_symbols(const frame_plan *self)
{
    return self->header_symbols + (self->sequel.n_carriers ? SEQUEL_SYMBOLS + 1 : 0) +
           self->max_symbols;
}

static inline size_t preamble_length(const frame_plan *self)
{
    return SHORT_PERIODS * self->period + self->guard + (self->n_training - 1) * self->stride +
           self->size;
}

void mclab_plan_write_preamble(const frame_plan *self, mclab_cf32 *out);

/* Where a symbol lies, and what it carries. */
typedef struct {
    mclab_symbol_role role;
    const carrier_set *set;
    size_t body, prefix; /* in samples; the first from the frame's start */
    size_t point;        /* its first among the points of the headers and the data */
    float polarity;
    size_t pilot_shift;
} symbol_slot;

/* The symbols are numbered from the header's first. */
symbol_slot mclab_plan_symbol(const frame_plan *self, const frame_content *content, size_t index);

static inline size_t first_data_symbol(const frame_plan *self, const frame_content *content)
{
    return self->header_symbols + (content->has_sequel ? SEQUEL_SYMBOLS : 0);
}

static inline float pilot_of(const symbol_slot *slot, size_t i)
{
    const size_t n = slot->set->n_carriers - slot->set->n_data, shifted = i + slot->pilot_shift;
    return slot->polarity * slot->set->pilots[shifted < n ? shifted : shifted - n];
}

/* Writes all that a symbol carries: its training, or its share of the points and its pilots. */
void mclab_plan_fill_symbol(const symbol_slot *slot, const mclab_cf32 *points,
                            mclab_cf32 *carriers);

/* The symbols that a header of so many bits takes, as BPSK behind the code of rate 1/2. */
size_t mclab_header_symbols(const frame_plan *self, size_t n_bits);
void mclab_header_map(const frame_plan *self, const uint8_t *bits, size_t n_bits, bool on_q,
                      mclab_cf32 *points);

/* Decodes the first header, or with `on_q` the second. False if the points are too far from any. */
bool mclab_header_decode(const frame_plan *self, const mclab_cf32 *points, const float *weights,
                         size_t n_bits, bool on_q, uint8_t *bits);

uint32_t mclab_crc32(const uint8_t *bytes, size_t n);

/* Between a number and its bits, the lowest first. */
static inline void put_bits(uint32_t value, size_t n, uint8_t *bits)
{
    for (size_t i = 0; i < n; i++)
        bits[i] = value >> i & 1;
}

static inline uint32_t get_bits(const uint8_t *bits, size_t n)
{
    uint32_t value = 0;
    for (size_t i = 0; i < n; i++)
        value |= (uint32_t)bits[i] << i;
    return value;
}

#endif
