/* Measures a converter from captures of a real test tone of unknown frequency.
 *
 * One least-squares fit gives the frequency, each lane's amplitude, phase and mean, and the
 * harmonics up to the ninth. The tone need not fit the record a whole number of times. */
#ifndef MCLAB_ADC_TONE_H
#define MCLAB_ADC_TONE_H

#include <mclab/adc.h>

MCLAB_BEGIN_DECLS

/* A record needs 16 samples a lane, and 64 in all. */
enum { MCLAB_TONE_MAX_RECORD = 1 << 22 };

typedef struct {
    double frequency; /* as it appears: 0 to 1/2 cycles per sample */
    double amplitude;
    double sinad_db, enob; /* at this amplitude, not referred to full scale */
    double sfdr_db;
    double worst_spur_dbc;    /* of the offset tones k fs/L and the images k fs/L +- f */
    double clipped;           /* the fraction of samples that are piled up at an extreme */
    unsigned hidden_harmonic; /* the lowest that falls on an interleaving spur, or 0 */
} mclab_tone_quality;

/* Gain, skew and offset each have a mean of zero over the lanes. A kind of fault that the tones
 * cannot give is zero, with an infinite standard error. */
typedef struct {
    size_t lanes;
    mclab_adc_rail value, standard_error;
} mclab_tone_estimate;

typedef struct mclab_adc_tone mclab_adc_tone;

/* Makes an estimator for a converter of 1 to 64 lanes and records of `record_length` samples.
 * `zone` is the Nyquist zone of the tone, 1 to 16: 1 up to fs/2, 2 from there to fs, and so on. It
 * matters only for skew. Returns NULL, with the reason in `error`, if a setting is out of range. */
MCLAB_API mclab_adc_tone *mclab_adc_tone_create(size_t lanes, size_t record_length, unsigned zone,
                                                mclab_error *error);

/* Frees the estimator. NULL is allowed. */
MCLAB_API void mclab_adc_tone_destroy(mclab_adc_tone *self);

/* Reads `record_length` real samples, the first from lane 0. Fills `quality` with the tone and the
 * converter's figures of merit, and `estimate` with each lane's gain (a fraction), skew (samples)
 * and offset (the record's units). Returns false, with the reason in `error`, if the result
 * cannot be right: there is no tone, it makes under 1.5 cycles or lies at fs/2, the SINAD is under
 * 3 dB, or two lanes' skews differ by about a whole sample. */
MCLAB_API bool mclab_adc_tone_measure(mclab_adc_tone *self, const float *record,
                                      mclab_tone_quality *quality, mclab_tone_estimate *estimate,
                                      mclab_error *error);

/* Merges the estimate `more` into `total`, weighting each by the inverse of its variance, and
 * updates the standard errors. Start with total->lanes = 0. */
MCLAB_API void mclab_tone_estimate_add(mclab_tone_estimate *total, const mclab_tone_estimate *more);

MCLAB_END_DECLS
#endif
