/* Finds the strongest line in the spectrum of a real record. */
#ifndef MCLAB_ADC_ESTIMATE_TONE_SPECTRUM_H
#define MCLAB_ADC_ESTIMATE_TONE_SPECTRUM_H

#include "adc/estimate/tone/loops.h"
#include "base/fft.h"

#include <math.h>

enum { TONE_MAIN_LOBE = 4 }; /* of the window, in bins of the record on each side */

typedef struct {
    const tone_loops *loops;
    size_t length, bins; /* the transform is of 2 * bins real values, packed in pairs */
    mclab_fft fft;
    mclab_cf32 *turns, *scratch;
    float *window; /* Blackman-Harris, scaled so that a cosine's peak is its amplitude */
    float *power;  /* of the bins up to fs/2, and one beyond */
} tone_spectrum;

typedef struct {
    double frequency, amplitude;
} tone_line;

/* Between two frequencies as they appear after sampling, in bins of a record. */
static inline double tone_distance(size_t length, double a, double b)
{
    return fabs(fabs(a - rint(a)) - fabs(b - rint(b))) * (double)length;
}

/* Release a zeroed or failed one too. */
bool mclab_tone_spectrum_init(tone_spectrum *self, const tone_loops *loops, size_t length,
                              mclab_error *error);
void mclab_tone_spectrum_release(tone_spectrum *self);

/* Takes the spectrum of (record - mean) / unit, and returns that signal's mean square. The unit
 * keeps the squares within the range of floats. */
double mclab_tone_spectrum_take(tone_spectrum *self, const float *record, double mean, double unit);

/* The strongest line more than `margin` bins from DC and from the frequency `avoid`. */
tone_line mclab_tone_strongest(const tone_spectrum *self, double margin, double avoid);

#endif
