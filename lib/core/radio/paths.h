/* The inner loops of a radio's faults, for each SIMD path. */
#ifndef MCLAB_RADIO_PATHS_H
#define MCLAB_RADIO_PATHS_H

#include "base/dispatch.h"

#include <mclab/memory_amplifier.h>

/* out = in + amplitude exp(j phase). The phase is as in base/phase.h, and grows by `step`. */
typedef void add_tone_fn(float amplitude, uint64_t phase, uint64_t step, const mclab_cf32 *in,
                         size_t n, mclab_cf32 *out);
DECLARE_PATHS(add_tone_fn, mclab_add_tone);

/* Turns each sample by a number of cycles, from padded memory. in may equal out. */
typedef void turn_fn(const float *cycles, const mclab_cf32 *in, size_t n, mclab_cf32 *out);
DECLARE_PATHS(turn_fn, mclab_turn);

/* Each band of phase noise runs this much slower than the one above. Twelve taps keep the images of
 * a band that fills half its spectrum 85 dB down. */
enum { BAND_RATIO = 16, BAND_TAPS = 12 };

/* Adds BAND_RATIO fast samples for each of n slow ones. Reads BAND_TAPS - 1 slow ones more. */
typedef void add_band_fn(const float *taps, const float *slow, size_t n, float *fast);
DECLARE_PATHS(add_band_fn, mclab_add_band);

/* With 48 taps the clock's interpolator errs by under -70 dB up to 0.45 cycles a sample, and
 * rounding the time to one of 2^12 phases adds at most -69 dB. */
enum { CLOCK_TAPS = 48, CLOCK_PHASE_BITS = 12 };

/* A time, or a step in time: whole samples, and a fraction in units of 2^-64. */
typedef struct {
    int64_t whole;
    uint64_t fraction;
} sample_time;

static inline sample_time time_sum(sample_time a, sample_time b)
{
    const uint64_t fraction = a.fraction + b.fraction;
    return (sample_time){a.whole + b.whole + (fraction < a.fraction), fraction};
}

/* A row of `taps` holds one phase's, each twice. */
static inline const float *taps_at(const float *taps, sample_time time)
{
    return taps + (time.fraction >> (64 - CLOCK_PHASE_BITS)) * 2 * CLOCK_TAPS;
}

/* Writes up to `room` outputs, each from the CLOCK_TAPS inputs from time->whole on, while those end
 * within the n inputs. Returns how many, and moves *time past them. */
typedef size_t resample_fn(const float *taps, sample_time *time, sample_time step,
                           const mclab_cf32 *in, size_t n, mclab_cf32 *out, size_t room);
DECLARE_PATHS(resample_fn, mclab_resample);

enum { POLYNOMIAL_CHUNK = 512 };

/* The terms of a memory polynomial that have one delay: a gain, in powers of the magnitude. */
typedef struct {
    size_t delay, n_powers;
    mclab_cf32 factors[MCLAB_MAX_TERM_ORDER];
} polynomial_tap;

typedef struct {
    polynomial_tap taps[MCLAB_MAX_TERM_DELAY + 1];
    size_t n_taps;
    float saturation; /* the amplitude */
    /* The inputs' rails and magnitudes over the saturation, limited to 1: history, then a chunk. */
    float re[MCLAB_MAX_TERM_DELAY + POLYNOMIAL_CHUNK], im[MCLAB_MAX_TERM_DELAY + POLYNOMIAL_CHUNK],
        magnitude[MCLAB_MAX_TERM_DELAY + POLYNOMIAL_CHUNK];
} polynomial;

/* For at most one chunk. in may equal out. */
typedef void polynomial_fn(polynomial *self, const mclab_cf32 *in, size_t n, mclab_cf32 *out);
DECLARE_PATHS(polynomial_fn, mclab_run_polynomial);

#endif
