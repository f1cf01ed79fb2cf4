/* Counts bit errors against a reference stream or a PRBS, and finds the alignment by itself.
 *
 * Bits are judged in blocks of 256. A block with 30% errors or more is doubtful, and is held back.
 * If the alignment then turns out to hold, as after a fade, the held bits count, errors and all. If
 * another alignment fits, as after a slip, they are skipped, along with the block before them.
 * A search takes 1024 bits; a reference stream without delay needs none. Any split of the input
 * gives the same counts. */
#ifndef MCLAB_BER_PROBE_H
#define MCLAB_BER_PROBE_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

enum {
    MCLAB_PROBE_MAX_DELAY = 65536, /* a search tries every delay, so its time grows with this */
    MCLAB_PROBE_MAX_WINDOW = 1000000000
};

typedef struct {
    unsigned prbs_order; /* 0 to compare with a reference stream */
    bool packed;         /* eight bits in each byte, the first highest; else only the lowest bit */
    size_t max_delay;    /* in bits, either way, between the stream and its reference */
    size_t window_bits;  /* from 256; rounded up to whole blocks */
} mclab_ber_probe_config;

/* Wilson's 95% interval, which takes the errors as independent; bursts make the true one wider.
 * With no bits the rate is 1/2 and the interval is 0 to 1. */
typedef struct {
    uint64_t bits, errors;
    double ber, ci_low, ci_high;
} mclab_ber_count;

typedef struct {
    mclab_ber_count total;  /* since the last reset */
    mclab_ber_count window; /* the latest blocks under this alignment, doubtful ones too */
    uint64_t skipped_bits;  /* seen but not in the total */
    uint64_t slips;         /* changes of alignment */
    int64_t delay;          /* bits by which the stream lags its reference stream */
    bool locked;
} mclab_ber_report;

typedef struct mclab_ber_probe mclab_ber_probe;

/* Makes a probe that has seen no bits. Returns NULL if a setting is out of range. */
MCLAB_API mclab_ber_probe *mclab_ber_probe_create(const mclab_ber_probe_config *config,
                                                  mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_ber_probe_destroy(mclab_ber_probe *self);

/* Reads n bytes of each stream. With a PRBS, `reference` is not read. */
MCLAB_API void mclab_ber_probe_process(mclab_ber_probe *self, const uint8_t *received,
                                       const uint8_t *reference, size_t n);

/* Writes the counts so far. It changes nothing, so it may be called at any time. */
MCLAB_API void mclab_ber_probe_report(const mclab_ber_probe *self, mclab_ber_report *report);

/* Clears the counts and keeps the alignment. */
MCLAB_API void mclab_ber_probe_reset(mclab_ber_probe *self);

MCLAB_END_DECLS
#endif
