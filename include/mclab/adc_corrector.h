/* Undoes converter mismatch in the time domain, for any signal and any number of lanes.
 *
 * Each lane has a filter that is the least-squares inverse over a band. The cost does not depend on
 * the lanes. Correct the mismatch before removing a frequency offset, which mixes the rails.
 * Keeps its history, so any split of the input gives the same output. */
#ifndef MCLAB_ADC_CORRECTOR_H
#define MCLAB_ADC_CORRECTOR_H

#include <mclab/adc.h>

MCLAB_BEGIN_DECLS

typedef struct mclab_adc_corrector mclab_adc_corrector;

typedef struct {
    bool real;
    size_t n_taps;    /* odd, 1 to 65 */
    double bandwidth; /* the fraction of the Nyquist zone to correct, 0.1 to 0.99 */
    /* 1 to 16. Above 1, a real signal lies around (zone - 1/2) fs/2 and was sampled directly. */
    unsigned zone;
} mclab_adc_corrector_config;

/* Designs the filters that undo this mismatch. The first sample will be on lane 0. Returns NULL if
 * a setting is out of range. */
MCLAB_API mclab_adc_corrector *mclab_adc_corrector_create(const mclab_adc *adc,
                                                          const mclab_adc_corrector_config *config,
                                                          mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_adc_corrector_destroy(mclab_adc_corrector *self);

/* Replaces the mismatch from the next sample on, without a gap. On failure nothing changes. */
MCLAB_API bool mclab_adc_corrector_set(mclab_adc_corrector *self, const mclab_adc *adc,
                                       mclab_error *error);

/* How much later the signal comes out, in samples: half the filter, whatever the mismatch. */
MCLAB_API size_t mclab_adc_corrector_delay(const mclab_adc_corrector *self);

/* Corrects n samples. The arrays may be the same. They hold floats if config.real, and
 * otherwise mclab_cf32. */
MCLAB_API void mclab_adc_corrector_process(mclab_adc_corrector *self, const void *in, size_t n,
                                           void *out);

MCLAB_END_DECLS
#endif
