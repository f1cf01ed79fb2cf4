/* The faults of a time-interleaved converter (Ponnuru eq. 1). Sample n belongs to lane n mod L, and
 *     y[n] = (1 + gain) x(n + skew) + offset.
 * The injector and the equalizer both take this one form. It describes the fault, not the cure. */
#ifndef MCLAB_ADC_H
#define MCLAB_ADC_H

#include <mclab/types.h>

MCLAB_BEGIN_DECLS

enum { MCLAB_ADC_MAX_LANES = 64 };

typedef struct {
    double gain[MCLAB_ADC_MAX_LANES];   /* -1 (a dead lane) to 1 */
    double skew[MCLAB_ADC_MAX_LANES];   /* -1 to 1 samples; positive is late */
    double offset[MCLAB_ADC_MAX_LANES]; /* -1e12 to 1e12, in signal units */
} mclab_adc_rail;

/* A real stream uses only i. */
typedef struct {
    size_t lanes;
    mclab_adc_rail i, q;
} mclab_adc;

/* True if there are 1 to 64 lanes and every fault is in its range. The error names the first that
 * is not. */
MCLAB_API bool mclab_adc_check(const mclab_adc *adc, mclab_error *error);

/* Ponnuru's "x% mismatch": gain, skew and offset/rms are each uniform within +-x/100, where rms is
 * that of one rail. For a given seed, the values are proportional to the level (0 to 100). */
MCLAB_API bool mclab_adc_draw(mclab_adc *adc, size_t lanes, double level_percent, double rms,
                              uint64_t seed, mclab_error *error);

/* Multiplies every fault by a factor, and checks the result. */
MCLAB_API bool mclab_adc_scale(mclab_adc *adc, double factor, mclab_error *error);

enum { MCLAB_INTERFERENCE_MAX_SIZE = 8192 };

/* Ponnuru's Fig. 5: power[i * fft_size + j] is what carrier j, at unit power, puts on carrier i.
 * The FFT window starts on first_lane. */
MCLAB_API bool mclab_adc_interference(const mclab_adc *adc, size_t fft_size, size_t first_lane,
                                      double *power, mclab_error *error);

MCLAB_END_DECLS
#endif
