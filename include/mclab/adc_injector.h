/* Samples a signal as a mismatched converter would, in one of two forms.
 *
 * The streaming form suits any signal. It interpolates with a windowed sinc, whose error is under
 * -80 dB up to 0.4 of the sample rate, and it delays the signal by a whole number of lane cycles.
 *
 * The per-symbol form (Ponnuru eq. 7) needs OFDM symbols that start at sample 0. It takes each as
 * the periodic signal that its FFT window describes, is exact up to Nyquist, and has no delay. */
#ifndef MCLAB_ADC_INJECTOR_H
#define MCLAB_ADC_INJECTOR_H

#include <mclab/adc.h>

MCLAB_BEGIN_DECLS

typedef struct mclab_adc_injector mclab_adc_injector;

typedef struct {
    bool real;
    size_t fft_size, prefix; /* an fft_size of 0 asks for the streaming form */
    /* 2 to 22, or 0 for no quantizer. Each rail is rounded to a multiple of
     * full_scale / 2^(bits - 1), and clipped to the range of a two's-complement code. */
    unsigned bits;
    double full_scale;
} mclab_adc_injector_config;

/* Makes a converter with this mismatch. The first sample will be on lane 0. Returns NULL if a
 * setting is out of range. */
MCLAB_API mclab_adc_injector *mclab_adc_injector_create(const mclab_adc *adc,
                                                        const mclab_adc_injector_config *config,
                                                        mclab_error *error);

/* Frees it. NULL is allowed. */
MCLAB_API void mclab_adc_injector_destroy(mclab_adc_injector *self);

/* Replaces the mismatch from the next sample on, without a gap. On failure nothing changes. */
MCLAB_API bool mclab_adc_injector_set(mclab_adc_injector *self, const mclab_adc *adc,
                                      mclab_error *error);

/* Forgets the history. The next sample is number `position` of the stream. */
MCLAB_API void mclab_adc_injector_seek(mclab_adc_injector *self, uint64_t position);

/* How much later the signal comes out, in samples: 14 rounded up to a multiple of the lanes in the
 * streaming form, and 0 in the other. */
MCLAB_API size_t mclab_adc_injector_delay(const mclab_adc_injector *self);

/* The arrays hold floats if config.real, else mclab_cf32, and may be the same. Returns the samples
 * written: n, which the per-symbol form rounds down to whole symbols. */
MCLAB_API size_t mclab_adc_injector_process(mclab_adc_injector *self, const void *in, size_t n,
                                            void *out);

MCLAB_END_DECLS
#endif
