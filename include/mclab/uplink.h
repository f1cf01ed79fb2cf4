/* Salhany's MF-TDMA signal (3-1, 3-2): QPSK carriers with root-raised-cosine pulses, on the grid of
 * mclab/channelizer.h. Times are in symbols, and frequencies in symbol rates. */
#ifndef MCLAB_UPLINK_H
#define MCLAB_UPLINK_H

#include <mclab/channelizer.h>

MCLAB_BEGIN_DECLS

enum {
    MCLAB_PULSE_REACH = 16, /* a pulse is cut this far from its peak; the first peak is as late */
    MCLAB_UNIQUE_WORD = 64, /* symbols at the start of each burst */
};

typedef struct {
    double power_db;  /* -200 to 100; at 0 the carrier has unit power */
    double phase;     /* radians */
    double timing;    /* 0 to 1e6; positive is late */
    double frequency; /* its error, -0.5 to 0.5 */
} mclab_carrier;

typedef struct {
    size_t n_carriers; /* 1 to 1024; a demodulator needs a power of two */
    mclab_input_kind kind;
    double spacing; /* 1 to 16 */
    double rolloff; /* 0.05 to 1 */
    /* A burst is the unique word, then `payload` symbols, then `gap` of silence. With a payload of
     * 0 there are only data. */
    size_t payload, gap;
    const mclab_carrier *carriers; /* one for each, or NULL for zeros */
} mclab_uplink;

/* The length of a symbol in samples. It is also the symbol energy to give to mclab/awgn.h. Real
 * signals take the real part of that noise. */
MCLAB_API double mclab_uplink_samples_per_symbol(const mclab_uplink *uplink);

/* Carrier k sends PRBS-23 from the seed `seed` + k. Any split gives the same output. */
typedef struct mclab_uplink_source mclab_uplink_source;

/* Builds the transmitters, or returns NULL with the cause in `error`. Keeps no pointer into
 * `uplink`. */
MCLAB_API mclab_uplink_source *mclab_uplink_source_create(const mclab_uplink *uplink, uint64_t seed,
                                                          mclab_error *error);

/* The same with another pattern of mclab/prbs.h. With a random one, carrier k sends the pattern
 * `pattern` + k. A standard PRBS is the same on all carriers but for a shift, so a probe cannot
 * tell a strong neighbour from the carrier that it is meant for. */
MCLAB_API mclab_uplink_source *mclab_uplink_source_create_with_pattern(const mclab_uplink *uplink,
                                                                       uint64_t seed,
                                                                       unsigned pattern,
                                                                       mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_uplink_source_destroy(mclab_uplink_source *self);

/* Takes one for each carrier, from the next 4096 samples on. A change of timing counts up to one
 * symbol in that time. On failure nothing changes. */
MCLAB_API bool mclab_uplink_source_set(mclab_uplink_source *self, const mclab_carrier *carriers,
                                       mclab_error *error);

/* Writes the next n samples: floats for a real signal, else mclab_cf32. */
MCLAB_API void mclab_uplink_source_process(mclab_uplink_source *self, size_t n, void *out);

MCLAB_END_DECLS
#endif
