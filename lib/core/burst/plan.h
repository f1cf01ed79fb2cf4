/* A frame's description: all that the transmitter and the receiver need to know of its kind. */
#ifndef MCLAB_BURST_PLAN_H
#define MCLAB_BURST_PLAN_H

#include <math.h>
#include <mclab/burst.h>
#include <mclab/code.h>
#include <mclab/ofdm.h>
#include <mclab/qam.h>

enum { SHORT_PERIODS = 10, CRC_BYTES = 4, PILOT_PERIOD = 127, MAX_HEADER_BITS = 48 };

/* What a header says of the data. */
typedef struct {
    size_t n_symbols, n_bytes; /* the bytes with the CRC */
    mclab_qam qam;
    unsigned rate_mbps;
    uint32_t counter;
} frame_content;

typedef struct frame_plan frame_plan;

/* All that differs between kinds of frame. Points are by symbol, n_data for each. */
typedef struct {
    mclab_frame_traits traits;
    /* Checks the format, sets the plan's sizes, calls mclab_plan_allocate(), and fills the arrays.
     */
    bool (*plan)(frame_plan *plan, const mclab_frame_format *format, mclab_error *error);
    /* Completes the content for sending so many bytes, and writes the header's bits. */
    void (*write_header)(frame_plan *plan, frame_content *content, uint8_t *bits);
    bool (*read_header)(frame_plan *plan, const uint8_t *bits, frame_content *content);
    void (*encode)(frame_plan *plan, const frame_content *content, const uint8_t *bytes,
                   mclab_cf32 *points);
    /* `weights` has one for each data carrier. */
    void (*decode)(frame_plan *plan, const frame_content *content, const mclab_cf32 *points,
                   const float *weights, uint8_t *bytes);
    /* If the first two data symbols show another kind of frame behind a header of this one. May be
     * NULL. */
    bool (*is_foreign)(const frame_content *content, const mclab_cf32 *header,
                       const mclab_cf32 *points);
    /* Counts what only this kind can know of a frame, before the frame itself is counted. May be
     * NULL. */
    void (*score)(frame_plan *plan, mclab_frame *frame, mclab_burst_counts *counts);
    void (*release)(void *state);
} frame_kind;

/* From the table in frames/kinds.c. An unknown kind is refused. */
const frame_kind *mclab_frame_kind_find(mclab_frame_kind kind, mclab_error *error);

struct frame_plan {
    const frame_kind *kind;
    size_t size, prefix, period;
    size_t n_carriers, n_data; /* the data carriers come first, then the pilots */
    size_t n_training, guard,
        stride; /* the samples before the first training symbol, and from one to the next */
    size_t header_bits, header_symbols;
    size_t max_symbols, max_bytes, test_bytes;
    int *carriers;
    mclab_cf32 *short_period, *training; /* the first with the power of the other symbols */
    float *pilots, polarity[PILOT_PERIOD];
    mclab_ofdm *ofdm; /* without a prefix */
    mclab_code header_code;
    const uint16_t *header_places; /* the point of each coded bit; NULL to repeat them in order */
    void *state;
};

/* Release a zeroed or failed one too. */
bool mclab_plan_init(frame_plan *self, const mclab_frame_format *format, mclab_error *error);
void mclab_plan_release(frame_plan *self);

static inline size_t preamble_length(const frame_plan *self)
{
    return SHORT_PERIODS * self->period + self->guard + (self->n_training - 1) * self->stride +
           self->size;
}

void mclab_plan_write_preamble(const frame_plan *self, mclab_cf32 *out);

/* Sets the pilots among the carriers of a symbol, counted from the header's first. */
static inline void mclab_plan_write_pilots(const frame_plan *self, size_t symbol,
                                           mclab_cf32 *carriers)
{
    for (size_t i = self->n_data; i < self->n_carriers; i++)
        carriers[i] =
            (mclab_cf32){self->pilots[i - self->n_data] * self->polarity[symbol % PILOT_PERIOD], 0};
}

static inline size_t header_place(const frame_plan *self, size_t k)
{
    return self->header_places ? self->header_places[k] : k;
}

/* A repeated header is whitened, since a small counter would give a tall peak. */
static inline float header_sign(const frame_plan *self, size_t k)
{
    return self->header_places ? 1 : copysignf(1, self->training[k % (2 * self->n_carriers)].im);
}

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

/* For the kinds, once they have set the sizes. */
bool mclab_plan_allocate(frame_plan *self, const int *pilots, mclab_error *error);

#endif
