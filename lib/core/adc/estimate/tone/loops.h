/* The loops of the tone estimator that touch every sample. They are written once, in
 * plain_loops.h, so that the compiler can vectorize them for each instruction set. */
#ifndef MCLAB_ADC_ESTIMATE_TONE_LOOPS_H
#define MCLAB_ADC_ESTIMATE_TONE_LOOPS_H

#include "base/dispatch.h"

/* The values in a row of every table. A lane of the largest converter gets one. */
enum { TONE_SPAN = 64 };
typedef double tone_row[TONE_SPAN];

/* The two highest values of a record, and how often each comes. */
typedef struct {
    float value[2];
    size_t count[2];
} tone_top;

typedef struct {
    /* Adds weights[i * row_step + k * term_step] * terms[k] to sums[i], for all i and k. */
    void (*add_product)(tone_row *sums, size_t n_sums, const double *weights, size_t row_step,
                        size_t term_step, const tone_row *terms, size_t n_terms);
    double (*dot)(const double *a, const double *b, size_t n);

    /* Rows 1 and 2 are the cosines and sines of some angles. Fills rows 2m - 1 and 2m with those of
     * m times the angles, up to m = `last`. */
    void (*multiples)(tone_row *table, size_t last);

    /* Adds n samples to `rows`, `width` to a row, and returns the sum of squares. Where a sample is
     * not between low and high, or is missing from the last row, the result is zero. */
    double (*add_samples)(tone_row *rows, size_t width, const float *record, size_t n, float low,
                          float high);

    double (*sum)(const float *record, size_t n);

    /* Of `sign` times the record. */
    tone_top (*top)(const float *record, size_t n, float sign);

    /* Writes (record - mean) * scale * window, and returns the sum of squares before the window. */
    double (*taper)(const float *record, size_t n, float mean, float scale, const float *window,
                    float *out);

    /* The powers in bins 0 to n - 1 of 2n real values, from `packed`, the transform of n complex
     * ones with its bin 0 repeated at n. `turns` are exp(-j pi k / n). `scratch` holds n. */
    void (*powers)(const mclab_cf32 *packed, const mclab_cf32 *turns, size_t n, mclab_cf32 *scratch,
                   float *out);
} tone_loops;

typedef const tone_loops *tone_loops_fn(void);
DECLARE_PATHS(tone_loops_fn, mclab_tone_loops);

#endif
