/* Bends a signal so that an amplifier bends it straight again.
 *
 *     u[n] = sum over m < memory of x[n - m] gain_m(|x[n - m]|)
 *
 * Each gain is a table of MCLAB_PREDISTORTER_KNOTS values, at even steps from 0 to `range`, joined
 * by straight lines. The tables are learnt indirectly: as those that would turn the amplifier's
 * output back into its input. Learning again with them in place makes them better.
 *
 * No predistorter lifts a peak above the amplifier's saturation. The signal should be oversampled
 * by 3 or more, since the correction is wider than the signal. */
#ifndef MCLAB_PREDISTORTER_H
#define MCLAB_PREDISTORTER_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

/* With 24 knots, straight lines follow a smooth amplifier to better than -55 dB. */
enum { MCLAB_PREDISTORTER_KNOTS = 24, MCLAB_PREDISTORTER_MAX_MEMORY = 8 };

typedef struct {
    size_t memory; /* 1 for none */
    double range;  /* a larger magnitude gets the last gain */
    mclab_cf32 gains[MCLAB_PREDISTORTER_MAX_MEMORY][MCLAB_PREDISTORTER_KNOTS];
} mclab_predistortion;

typedef struct mclab_predistorter mclab_predistorter;

/* Makes a predistorter that changes nothing yet. */
MCLAB_API mclab_predistorter *mclab_predistorter_create(mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_predistorter_destroy(mclab_predistorter *self);

/* Copies the tables, or with NULL goes back to changing nothing. On failure the old ones stay. */
MCLAB_API bool mclab_predistorter_set(mclab_predistorter *self, const mclab_predistortion *tables,
                                      mclab_error *error);

/* Forgets the samples before the next. */
MCLAB_API void mclab_predistorter_reset(mclab_predistorter *self);

/* Predistorts n samples, without delay. in may equal out. */
MCLAB_API void mclab_predistorter_process(mclab_predistorter *self, const mclab_cf32 *in, size_t n,
                                          mclab_cf32 *out);

typedef struct mclab_predistorter_trainer mclab_predistorter_trainer;

/* Makes a trainer of tables with this memory. */
MCLAB_API mclab_predistorter_trainer *mclab_predistorter_trainer_create(size_t memory,
                                                                        mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_predistorter_trainer_destroy(mclab_predistorter_trainer *self);

/* Learns from n samples of the amplifier's input, 1024 or more, and the same of its output. That
 * may have any gain and phase, but no delay. The tables keep the amplifier's mean gain. Writes the
 * output's error against a straight amplifier, in dB, unless error_db is NULL. */
MCLAB_API bool mclab_predistorter_learn(mclab_predistorter_trainer *self, const mclab_cf32 *input,
                                        const mclab_cf32 *output, size_t n,
                                        mclab_predistortion *tables, double *error_db,
                                        mclab_error *error);

MCLAB_END_DECLS
#endif
