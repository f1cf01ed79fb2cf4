/* The interleaved converter: its lanes' mismatch, and its quantizer. */
#include "chain/entry.h"

#include <mclab/adc_injector.h>

static const mclab_parameter of_lanes[] = {
    {"adc", "ADC.json", "an mclab-adc file, or random, ponnuru or huynh", MCLAB_PARAMETER_OBJECT,
     CONFIG_FIELD, .choices = "none"},
    {"adc_level", "PERCENT", "the level of those three (default: 10)", .flags = CONFIG_FIELD,
     .high = 100, .by_default = NAN, .search_to = 100},
    {"adc_lanes", "L", "their lanes (default: 8)", MCLAB_PARAMETER_WHOLE, CONFIG_FIELD, .low = 1,
     .high = 64, .by_default = NAN},
    {"adc_seed", "N", "the seed of the random mismatch", MCLAB_PARAMETER_WHOLE, CONFIG_FIELD,
     .high = 0x1p63, .needs = "adc=random"},
    {"adc_gain", "X,X,...", "the gain of each lane, on both rails", MCLAB_PARAMETER_LIST,
     CONFIG_FIELD, .low = -1, .high = 1, .width = 1},
    {"adc_skew", "X,X,...", "the skew of each lane, on both rails", MCLAB_PARAMETER_LIST,
     CONFIG_FIELD, .low = -1, .high = 1, .width = 1},
    {"adc_offset", "X,X,...", "the offset of each lane, on both rails", MCLAB_PARAMETER_LIST,
     CONFIG_FIELD, .low = -1e12, .high = 1e12, .width = 1},
    {"adc_scale", "X", "multiplies every fault", .flags = CONFIG_FIELD, .low = -1e6, .high = 1e6,
     .by_default = 1, .needs = "adc|adc_gain|adc_skew|adc_offset", .search_to = 1e6},
};

/* Four times the rms is 5.7 deviations of a rail, which Gaussian samples pass once in 6e7. */
#define FULL_SCALE 4

static const mclab_parameter of_quantizer[] = {
    {"adc_bits", "B", "the quantizer's bits, or 0 for none", MCLAB_PARAMETER_WHOLE, CONFIG_FIELD,
     .high = 22},
    {"adc_full_scale", "X", "where it clips each rail",
     .flags = CONFIG_FIELD | MCLAB_PARAMETER_LINK_ONLY, .low = 1e-12, .high = 1e12,
     .by_default = FULL_SCALE, .needs = "adc_bits"},
    {"adc_full_scale", "X", "where it clips each rail (default: 4 times the rms)",
     .flags = CONFIG_FIELD | MCLAB_PARAMETER_STREAM_ONLY, .low = 1e-12, .high = 1e12,
     .by_default = NAN, .needs = "adc_bits"},
};

typedef struct {
    link_stage stage;
    mclab_adc_injector *injector;
} converter;

static size_t process(link_stage *stage, mclab_cf32 *samples, size_t n)
{
    return mclab_adc_injector_process(((converter *)stage)->injector, samples, n, samples);
}

/* The lanes run on from frame to frame, as in a stream. */
static void run(link_stage *stage, link_frame *frame)
{
    mclab_adc_injector_seek(((converter *)stage)->injector, frame->number * frame->n_samples);
    process(stage, frame->samples, frame->n_samples);
}

static void release(link_stage *stage)
{
    mclab_adc_injector_destroy(((converter *)stage)->injector);
}

static bool make(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    const mclab_link_config *config = setup->config;
    const mclab_adc *adc = converter_of(config);
    mclab_adc_injector_config form = {false, 0, 0, config->adc_bits, config->adc_full_scale};
    if (setup->frame) {
        form.fft_size = setup->frame->fft_size;
        form.prefix = setup->frame->prefix;
    }
    else if (form.full_scale == 0) {
        form.full_scale = FULL_SCALE * sqrt(mclab_two_rail_power(setup->stream));
    }
    converter *self =
        mclab_new_stage(sizeof *self, (link_stage){run, release, process}, stage, error);
    if (!self || !(self->injector = mclab_adc_injector_create(adc, &form, error)))
        return false;
    /* Lane 0 takes a stream's first sample, however late that arrives here. */
    mclab_adc_injector_seek(self->injector, (adc->lanes - 1) * setup->delay);
    setup->delay += mclab_adc_injector_delay(self->injector);
    return true;
}

static bool has_lanes(const chain_setup *setup)
{
    return setup->config->adc != NULL;
}

static bool quantizes(const chain_setup *setup)
{
    return setup->config->adc_bits != 0;
}

const chain_entry mclab_entry_mismatch = {
    {"mismatch", "converter mismatch", "converter", .in_streams = true},
    .place = PLACE_CONVERTER,
    PARAMETERS(of_lanes),
    .is_on = has_lanes,
    .make = make,
    .is_steady = true,
    .takes_real = true,
};

const chain_entry mclab_entry_quantizer = {
    {"quantizer", "quantizer", "converter", .in_streams = true},
    .place = PLACE_CONVERTER,
    PARAMETERS(of_quantizer),
    .is_on = quantizes,
    .make = make,
    .is_steady = true,
    .takes_real = true,
};
