#include "adc/model/lane_stream.h"
#include "base/cholesky.h"
#include "base/numbers.h"

#include <mclab/adc_corrector.h>

enum { MAX_TAPS = 2 * LANE_FILTER_MAX_REACH + 1 };

struct mclab_adc_corrector {
    lane_stream stream;
    mclab_adc_corrector_config config;
    double system[MAX_TAPS * MAX_TAPS];
};

static bool check_config(const mclab_adc_corrector_config *config, mclab_error *error)
{
    if (config->n_taps % 2 == 0 || config->n_taps > MAX_TAPS)
        return mclab_fail(error, "taps must be an odd number from 1 to %d, not %zu", MAX_TAPS,
                          config->n_taps);
    return mclab_check_range("bandwidth", config->bandwidth, 0.1, 0.99, error) &&
           mclab_check_range("zone", config->zone, 1, 16, error);
}

mclab_adc_corrector *mclab_adc_corrector_create(const mclab_adc *adc,
                                                const mclab_adc_corrector_config *config,
                                                mclab_error *error)
{
    mclab_adc_corrector *self =
        check_config(config, error) ? mclab_alloc_object(sizeof *self, error) : NULL;
    if (!self)
        return NULL;
    mclab_lane_stream_init(&self->stream, config->real);
    self->config = *config;
    self->stream.delay = config->n_taps / 2;
    if (mclab_adc_corrector_set(self, adc, error))
        return self;
    mclab_adc_corrector_destroy(self);
    return NULL;
}

void mclab_adc_corrector_destroy(mclab_adc_corrector *self)
{
    mclab_free(self);
}

/* The autocorrelation of the signal that the filters are designed for: flat over the band, with a
 * little over the rest of the zone, which keeps the gain there near 1. At -60 dB that little
 * leaves the error within the band under -70 dB. */
static double correlation(const mclab_adc_corrector_config *config, double t)
{
    const double outside = 1e-6, band = config->bandwidth;
    if (config->zone == 1)
        return sinc(band * t) + outside * sinc(t);
    return cos(M_PI * (config->zone - 0.5) * t) * (sinc(band * t / 2) + outside * sinc(t / 2));
}

/* Output n shows input n - delay, and tap k weighs the input `k - reach` after that. */
static void design_column(mclab_adc_corrector *self, const mclab_adc *adc, size_t column)
{
    lane_filter *filter = &self->stream.filter;
    const mclab_adc_rail *rail = rail_of(adc, filter->width, column);
    const size_t n = 2 * filter->reach + 1, lanes = adc->lanes;
    const size_t first =
        lane_of(adc, filter->width, column) + lanes * MAX_TAPS - self->stream.delay - filter->reach;
    double gain[MAX_TAPS], time[MAX_TAPS], taps[MAX_TAPS];
    for (size_t k = 0; k < n; k++) {
        gain[k] = 1 + rail->gain[(first + k) % lanes];
        time[k] = (double)k - (double)filter->reach + rail->skew[(first + k) % lanes];
        taps[k] = gain[k] * correlation(&self->config, time[k]);
        for (size_t j = 0; j <= k; j++)
            self->system[k * n + j] =
                gain[k] * gain[j] * correlation(&self->config, time[k] - time[j]);
        self->system[k * n + k] += 1e-12; /* for a dead lane, or two that sample together */
    }
    cholesky_factor(self->system, n);
    cholesky_solve(self->system, n, taps);
    double offset = 0;
    for (size_t k = 0; k < n; k++) {
        filter->taps[k][column] = (float)taps[k];
        offset -= taps[k] * rail->offset[(first + k) % lanes];
    }
    filter->offset[column] = (float)offset;
}

/* Without skew or a weak lane, one tap is exact. A lane 20 dB down is better rebuilt from its
 * neighbours than amplified with its noise. */
static bool needs_filter(const mclab_adc *adc, size_t width)
{
    return mclab_largest_skew(adc, width) > 0 || mclab_weakest_gain(adc, width) < 0.1;
}

bool mclab_adc_corrector_set(mclab_adc_corrector *self, const mclab_adc *adc, mclab_error *error)
{
    if (!mclab_adc_check(adc, error))
        return false;
    lane_filter *filter = &self->stream.filter;
    filter->period = adc->lanes * filter->width;
    filter->reach = needs_filter(adc, filter->width) ? self->stream.delay : 0;
    for (size_t column = 0; column < filter->period; column++)
        design_column(self, adc, column);
    mclab_lane_filter_repeat(filter);
    return true;
}

size_t mclab_adc_corrector_delay(const mclab_adc_corrector *self)
{
    return self->stream.delay;
}

void mclab_adc_corrector_process(mclab_adc_corrector *self, const void *in, size_t n, void *out)
{
    mclab_lane_stream_process(&self->stream, in, n, out);
}
