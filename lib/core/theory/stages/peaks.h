/* Draws OFDM symbols that have a high peak, for importance sampling.
 *
 * A peak has a height, a phase and a place. Each rail of each carrier is drawn with its levels
 * tilted exponentially towards the value that adds to that peak. Over all heights, phases and
 * places, a symbol becomes more likely by a factor that depends only on its samples' powers:
 *
 *     favour = mean over samples and heights of I0(2 height |x|) / M(height),
 *
 * where M is the mean of the numerator. A draw's exact likelihood differs a little from its term
 * in that mean, and its `correction` makes up for that, so the estimate has no bias. */
#ifndef MCLAB_THEORY_STAGES_PEAKS_H
#define MCLAB_THEORY_STAGES_PEAKS_H

#include "base/fft.h"
#include "theory/common/link_model.h"

enum { PEAK_HEIGHTS = 4, PEAK_CHOICES = 3 };

/* One rail's levels under each tilt. */
typedef struct {
    unsigned bits;
    uint32_t *bounds; /* [tilt][level]: the least random word that gives the level */
    double *log_norm; /* [tilt]: the logarithm of the mean of exp(tilt * value) */
} tilted_rail;

typedef struct {
    const link_model *model;
    size_t size;  /* the places where a peak can be: the amplifier's samples in an FFT window */
    size_t *bins; /* of the active carriers, in a transform of that size */
    mclab_fft fft;
    mclab_cf32 *turns; /* [k] is exp(j 2 pi k / size) */
    float *scales;     /* by place: from the transform's output to a peak's height */
    double tilt_step;
    tilted_rail rails[2];
    double log_norms[PEAK_HEIGHTS]; /* of M */
    float *favours;                 /* by power */
} peaks;

/* Release a zeroed or failed one too. */
bool mclab_peaks_init(peaks *self, const link_model *model, size_t oversampling,
                      mclab_error *error);
void mclab_peaks_release(peaks *self);

/* Draws one symbol's levels, [carrier][rail], from a random word for each. PEAK_CHOICES further
 * words choose the peak. Returns the correction, which multiplies the run's weight. */
double mclab_peaks_draw(const peaks *self, const uint32_t *choices, const uint32_t *words,
                        uint16_t *levels);

/* The favour of one symbol, given its points. */
double mclab_peaks_favour(const peaks *self, const mclab_cf32 *points);

#endif
