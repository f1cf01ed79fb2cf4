/* Counts bit errors against a reference stream or a PRBS, and finds the alignment by itself.
 *
 * Bits are judged in blocks of 256. A block with 30% errors or more is doubtful, and is held back.
 * If the alignment then turns out to hold, as after a fade, the held bits count, errors and all. If
 * another alignment fits, as after a slip, they are skipped, along with the block before them.
 * A search takes 1024 bits; a reference stream without delay needs none. Any split of the input
 * gives the same counts.
 *
 * A wrongly wired link can match its reference in part, and so give a believable rate. The probe
 * looks for the usual mistakes. While it finds one it is not locked, and it names the mistake. */
#ifndef MCLAB_BER_PROBE_H
#define MCLAB_BER_PROBE_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

enum {
    MCLAB_PROBE_MAX_DELAY = 65536, /* a search tries every delay, so its time grows with this */
    MCLAB_PROBE_MAX_WINDOW = 1000000000
};

typedef struct {
    unsigned prbs_order; /* as in mclab/prbs.h, or 0 to compare with a reference stream */
    bool packed;         /* eight bits in each byte, the first highest; else only the lowest bit */
    size_t max_delay;    /* in bits, either way, between the stream and its reference */
    size_t window_bits;  /* from 256; rounded up to whole blocks */
} mclab_ber_probe_config;

/* The 95% interval comes from the spread between up to 32 stretches of the count, so it allows for
 * the bursts that have been seen. Without errors it takes the bits as independent. With no bits the
 * rate is 1/2 and the interval is 0 to 1. */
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

/* Why a probe is not locked. The constellations are square and Gray-coded, as in mclab/qam.h. */
typedef enum {
    MCLAB_FAULT_NONE,
    MCLAB_FAULT_NO_MATCH,      /* nothing has fitted for 16384 bits, and no cause was found */
    MCLAB_FAULT_PACKED,        /* the bytes hold several bits, and the probe reads one */
    MCLAB_FAULT_UNPACKED,      /* they hold one or two, and it reads eight */
    MCLAB_FAULT_STUCK,         /* all bits are the same */
    MCLAB_FAULT_INVERTED,      /* all bits are */
    MCLAB_FAULT_SIGNS,         /* the sign of I, of Q or of both is inverted */
    MCLAB_FAULT_TURNED,        /* by 90 degrees, either way */
    MCLAB_FAULT_SWAPPED,       /* I and Q are */
    MCLAB_FAULT_BIT_ORDER,     /* each byte is reversed */
    MCLAB_FAULT_OTHER_PATTERN, /* a standard PRBS, or one of the first 16 random patterns */
} mclab_ber_fault;

typedef struct {
    mclab_ber_fault fault;
    const char *name; /* such as "bit_order"; static, and empty without a fault */
    char hint[160];   /* what is wrong and what to do, for a person; empty without a fault */
} mclab_ber_diagnosis;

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

/* Writes what is wrong with the stream now, if anything. It changes nothing. */
MCLAB_API void mclab_ber_probe_diagnose(const mclab_ber_probe *self,
                                        mclab_ber_diagnosis *diagnosis);

/* Clears the counts and keeps the alignment. */
MCLAB_API void mclab_ber_probe_reset(mclab_ber_probe *self);

MCLAB_END_DECLS
#endif
