/* Turns a carrier's symbols into samples. The source, the simulator and the analysis share it. */
#ifndef MCLAB_MCDD_SHAPER_H
#define MCLAB_MCDD_SHAPER_H

#include "base/phase.h"
#include "base/weigh.h"
#include "mcdd/pulse.h"

#include <mclab/uplink.h>

/* Samples made at a time. A pulse that crosses a chunk's edge is looked up twice, so chunks are
 * long; at 32 kB one still fits the first-level cache. */
enum { SHAPER_CHUNK = 4096 };

typedef struct {
    mclab_uplink uplink; /* without its carriers */
    double samples_per_symbol;
    pulse_table pulse;
    add_scaled_fn *add_scaled;
    rotate_fn *rotate;
    uint32_t *phases;
    mclab_cf32 *baseband;
} shaper;

bool mclab_uplink_check(const mclab_uplink *uplink, mclab_error *error);

static inline mclab_carrier carrier_of(const mclab_uplink *uplink, size_t k)
{
    return uplink->carriers ? uplink->carriers[k] : (mclab_carrier){0, 0, 0, 0};
}

/* Of carrier k without its error, in cycles per sample. */
double mclab_uplink_center(const mclab_uplink *uplink, size_t k);

void mclab_unique_word(mclab_cf32 word[MCLAB_UNIQUE_WORD]);

/* Release a zeroed or failed one too. */
bool mclab_shaper_init(shaper *self, const mclab_uplink *uplink, mclab_error *error);
void mclab_shaper_release(shaper *self);

typedef struct {
    const mclab_cf32 *symbols;
    size_t n_symbols;
    double first_peak; /* in samples after out[0] */
    float amplitude;
    uint64_t phase, step; /* at out[0], and for each sample */
} carrier_piece;

/* Adds n samples, at most SHAPER_CHUNK, and moves the piece's time and phase past them. */
void mclab_shaper_add(const shaper *self, carrier_piece *piece, size_t n, mclab_cf32 *out);

/* The amplitude that gives this power. A real signal is the real part of the sum. */
float mclab_shaper_amplitude(const shaper *self, double power_db);

#endif
