#include "adc/model/lane_stream.h"
#include "adc/model/symbol_skew.h"
#include "base/numbers.h"
#include "base/object.h"
#include "ofdm/carriers.h"

#include <mclab/adc_injector.h>
#include <string.h>

/* Of the interpolator, in samples on each side. By Kaiser's rule, 28 taps with a transition of 0.2
 * reach 88 dB, which keeps the promised -80 dB at both edges together. */
enum { REACH = 14 };

struct mclab_adc_injector {
    lane_stream stream;
    size_t symbol_length; /* 0 for the streaming form */
    symbol_skew skew;
};

static bool check_config(const mclab_adc_injector_config *config, mclab_error *error)
{
    return (!config->fft_size ||
            mclab_check_symbol_size(config->fft_size, config->prefix, error)) &&
           (!config->bits ||
            (mclab_check_range("bits", config->bits, 2, 22, error) &&
             mclab_check_range("full_scale", config->full_scale, 1e-12, 1e12, error)));
}

mclab_adc_injector *mclab_adc_injector_create(const mclab_adc *adc,
                                              const mclab_adc_injector_config *config,
                                              mclab_error *error)
{
    if (!check_config(config, error))
        return NULL;
    mclab_adc_injector *self = mclab_alloc_object(sizeof *self, error);
    if (!self)
        return NULL;
    lane_filter *filter = &self->stream.filter;
    mclab_lane_stream_init(&self->stream, config->real);
    self->symbol_length = config->fft_size ? config->prefix + config->fft_size : 0;
    if (config->bits) {
        const double codes = ldexp(1, (int)config->bits - 1);
        filter->step = (float)(config->full_scale / codes);
        filter->top_code = (float)(codes - 1);
    }
    if ((!config->fft_size || mclab_symbol_skew_init(&self->skew, config->fft_size, config->prefix,
                                                     filter->width, error)) &&
        mclab_adc_injector_set(self, adc, error))
        return self;
    mclab_adc_injector_destroy(self);
    return NULL;
}

void mclab_adc_injector_destroy(mclab_adc_injector *self)
{
    if (!self)
        return;
    mclab_symbol_skew_release(&self->skew);
    mclab_free(self);
}

/* A Kaiser window whose transition band runs from 0.4 to 0.6 of the sample rate. Its beta
 * is 0.1102 (88 - 8.7), for those 88 dB. */
static double interpolator(double t)
{
    return sinc(t) * kaiser(t / REACH, 8.7);
}

bool mclab_adc_injector_set(mclab_adc_injector *self, const mclab_adc *adc, mclab_error *error)
{
    if (!mclab_adc_check(adc, error))
        return false;
    lane_filter *filter = &self->stream.filter;
    filter->period = adc->lanes * filter->width;
    filter->reach = !self->symbol_length && mclab_largest_skew(adc, filter->width) > 0 ? REACH : 0;
    for (size_t i = 0; i < filter->period; i++) {
        const mclab_adc_rail *rail = rail_of(adc, filter->width, i);
        const size_t lane = lane_of(adc, filter->width, i);
        const double instant = filter->reach ? REACH + rail->skew[lane] : 0;
        for (size_t k = 0; k <= 2 * filter->reach; k++)
            filter->taps[k][i] =
                (float)((1 + rail->gain[lane]) * interpolator((double)k - instant));
        filter->offset[i] = (float)rail->offset[lane];
    }
    mclab_lane_filter_repeat(filter);
    if (self->symbol_length)
        mclab_symbol_skew_set(&self->skew, adc);
    else /* whole lane cycles, so a sample has one lane whether counted at the input or output */
        self->stream.delay = mclab_round_up(REACH, adc->lanes);
    return true;
}

void mclab_adc_injector_seek(mclab_adc_injector *self, uint64_t position)
{
    mclab_lane_stream_seek(&self->stream, position);
}

size_t mclab_adc_injector_delay(const mclab_adc_injector *self)
{
    return self->stream.delay;
}

size_t mclab_adc_injector_process(mclab_adc_injector *self, const void *in, size_t n, void *out)
{
    lane_stream *stream = &self->stream;
    const size_t width = stream->filter.width, length = self->symbol_length;
    if (!length) {
        mclab_lane_stream_process(stream, in, n, out);
        return n;
    }
    n -= n % length;
    for (size_t done = 0; done < n; done += length) {
        float *symbol = (float *)out + done * width;
        memmove(symbol, (const float *)in + done * width, length * width * sizeof *symbol);
        mclab_symbol_skew_apply(&self->skew, stream->position % (stream->filter.period / width),
                                symbol);
        mclab_lane_stream_process(stream, symbol, length, symbol);
    }
    return n;
}
