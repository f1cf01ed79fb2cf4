/* The whole M-MCDD: a demultiplexer, then a detection filter and synchronization for each chosen
 * carrier. Any split of the input gives the same output. */
#ifndef MCLAB_GROUP_DEMODULATOR_H
#define MCLAB_GROUP_DEMODULATOR_H

#include <mclab/demultiplexer.h>
#include <mclab/uplink.h>

MCLAB_BEGIN_DECLS

typedef struct {
    /* With a payload, each burst's timing, phase and frequency (up to 0.03 symbol rates) are
     * recovered, and its payload is put out. Without one, synchronization is ideal: the carriers
     * are taken as known, and every symbol is put out. */
    mclab_uplink uplink;
    mclab_structure structure;
    mclab_halfband_spec filter;
    size_t detection_taps; /* at two samples per spacing */
    const size_t *selected;
    size_t n_selected; /* 0 for all */
} mclab_mcdd_config;

typedef struct mclab_group_demodulator mclab_group_demodulator;

/* Builds the receiver, or returns NULL with the cause in `error`. The input will start at sample
 * `first` of the signal, which matters to ideal synchronization. */
MCLAB_API mclab_group_demodulator *
mclab_group_demodulator_create(const mclab_mcdd_config *config, uint64_t first, mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_group_demodulator_destroy(mclab_group_demodulator *self);

/* How many carriers it demodulates: the selected ones, or all. */
MCLAB_API size_t mclab_group_demodulator_outputs(const mclab_group_demodulator *self);

/* How many bursts an output has found; 0 if there is no such output. */
MCLAB_API uint64_t mclab_group_demodulator_bursts(const mclab_group_demodulator *self,
                                                  size_t output);

/* The most samples that are sure to give no more than so many symbols on each output. */
MCLAB_API size_t mclab_group_demodulator_fits(const mclab_group_demodulator *self,
                                              size_t n_symbols);

/* Reads n_in samples: floats for a real signal, else mclab_cf32. Output k gets its points, of unit
 * energy, in points[k], and two bytes of one bit for each point in bits[k]; either of `points` and
 * `bits` may be NULL. Sets n_symbols[k] to its number of points. */
MCLAB_API void mclab_group_demodulator_process(mclab_group_demodulator *self, const void *in,
                                               size_t n_in, mclab_cf32 *const *points,
                                               uint8_t *const *bits, size_t *n_symbols);

MCLAB_END_DECLS
#endif
