/* A mismatch as a stream of floats meets it. `width` is 1 for a real stream and 2 for a complex
 * one. */
#ifndef MCLAB_ADC_MODEL_LANES_H
#define MCLAB_ADC_MODEL_LANES_H

#include <mclab/adc.h>

/* The rail and the lane of float i of the stream. */
static inline const mclab_adc_rail *rail_of(const mclab_adc *adc, size_t width, size_t i)
{
    return i % width ? &adc->q : &adc->i;
}

static inline size_t lane_of(const mclab_adc *adc, size_t width, size_t i)
{
    return i / width % adc->lanes;
}

/* The symbols until the starting lane repeats. */
static inline size_t lane_cycle(size_t lanes, size_t symbol_length)
{
    size_t cycle = 1;
    while (cycle * symbol_length % lanes != 0)
        cycle++;
    return cycle;
}

double mclab_largest_skew(const mclab_adc *adc, size_t width);

/* The smallest 1 + gain. */
double mclab_weakest_gain(const mclab_adc *adc, size_t width);

/* Takes out the mean gain and skew, and says what they were. */
void mclab_remove_common_faults(mclab_adc *adc, size_t width, double *gain, double *skew);

#endif
