/* The transmitter's amplifier, without or with memory, at the link's rate or a multiple of it. */
#include "base/numbers.h"
#include "chain/entry.h"
#include "chain/window.h"
#include "channel/amplifier_paths.h"
#include "impairments/predistortion.h"

#include <mclab/memory_amplifier.h>

static const mclab_parameter of_amplifier[] = {
    {"ibo", "DB", "the input back-off (default: no amplifier)", .flags = CONFIG_FIELD, .low = -30,
     .high = 60, .by_default = NAN, .search_from = 60, .search_to = -10},
    {"obo", "DB", "or the output back-off", .flags = CONFIG_FIELD, .low = -30, .high = 60,
     .by_default = NAN, .search_from = 60, .search_to = 0.1},
    {"amplifier", "NAME", "clipper, rapp, saleh, or memory for a memory polynomial",
     MCLAB_PARAMETER_WORD, CONFIG_FIELD, .choices = "clipper rapp saleh memory",
     .needs = "ibo|obo"},
    {"smoothness", "P", "Rapp's p", .flags = CONFIG_FIELD, .low = 0.5, .high = 100, .by_default = 2,
     .needs = "amplifier=rapp"},
};

static const mclab_parameter of_memory[] = {
    {"amplifier_terms", "ORDER:DELAY:RE:IM,...", "the polynomial's terms (default: an example)",
     MCLAB_PARAMETER_LIST, .low = -1e6, .high = 1e6, .width = 4, .needs = "amplifier=memory"},
};

static const mclab_parameter of_oversampling[] = {
    {"oversample", "N", "runs the amplifier at N times the rate, and filters what leaves the band",
     MCLAB_PARAMETER_WHOLE, .low = 1, .high = 16, .by_default = 1, .needs = "ibo|obo"},
};

static const mclab_parameter of_predistorter[] = {
    {"predistorter", "TAPS",
     "straightens the amplifier, as learnt from its output; 1 has no memory", MCLAB_PARAMETER_WHOLE,
     .high = MCLAB_PREDISTORTER_MAX_MEMORY, .needs = "ibo|obo"},
};

typedef struct {
    link_stage stage;
    mclab_predistorter *predistorter; /* may be NULL */
    size_t memory;                    /* the earlier samples that an output depends on */
    mclab_amplifier memoryless;
    mclab_memory_amplifier *polynomial; /* used instead, if there is one */
    mclab_linear_part linear;
    double size; /* of the FFT at the amplifier's rate */
    oversampler fast;
    mclab_cf32 *gains; /* by active carrier */
} amplifier;

static void amplify_alone(void *context, const mclab_cf32 *in, size_t n, mclab_cf32 *out)
{
    amplifier *self = context;
    if (self->polynomial)
        mclab_memory_amplifier_process(self->polynomial, in, n, out);
    else
        mclab_amplifier_process(&self->memoryless, in, n, out);
}

static void amplify(amplifier *self, const mclab_cf32 *in, size_t n, mclab_cf32 *out)
{
    if (self->predistorter)
        mclab_predistorter_process(self->predistorter, in, n, out);
    amplify_alone(self, self->predistorter ? out : in, n, out);
}

static size_t process(link_stage *stage, mclab_cf32 *samples, size_t n)
{
    amplify((amplifier *)stage, samples, n, samples);
    return n;
}

/* The symbol's end goes through first, as its prefix, to fill the amplifier's memory. */
static void amplify_oversampled(amplifier *self, mclab_cf32 *symbol)
{
    oversampler *fast = &self->fast;
    const size_t n = fast->size * fast->factor, memory = self->memory;
    mclab_oversampler_up(fast, symbol);
    amplify(self, fast->up.out + n - memory, memory, fast->down.in);
    amplify(self, fast->up.out, n, fast->down.in);
    mclab_oversampler_down(fast, symbol);
}

static void run(link_stage *stage, link_frame *frame)
{
    amplifier *self = (amplifier *)stage;
    if (self->polynomial)
        mclab_memory_amplifier_reset(self->polynomial);
    if (self->predistorter)
        mclab_predistorter_reset(self->predistorter);
    if (self->fast.factor)
        for (size_t s = 0; s < frame->n_symbols; s++)
            amplify_oversampled(self, frame->samples + s * frame->symbol_length);
    else
        process(stage, frame->samples, frame->n_samples);
    mclab_frame_apply_gains(frame, self->gains);
}

static void release(link_stage *stage)
{
    amplifier *self = (amplifier *)stage;
    mclab_memory_amplifier_destroy(self->polynomial);
    mclab_predistorter_destroy(self->predistorter);
    mclab_oversampler_release(&self->fast);
    mclab_free(self->gains);
}

static bool has_memory(const chain_setup *setup)
{
    return setup->config->amplifier && setup->config->amplifier->model == MCLAB_AMPLIFIER_MEMORY;
}

static bool is_memoryless(const chain_setup *setup)
{
    return setup->config->amplifier && !has_memory(setup);
}

static bool make_memoryless(amplifier *self, const chain_setup *setup, mclab_error *error)
{
    mclab_amplifier_config wanted = *setup->config->amplifier;
    wanted.normalize = false;
    wanted.input_power = setup->power;
    mclab_amplifier *made = &self->memoryless;
    if (!mclab_amplifier_init(made, &wanted, error))
        return false;
    self->linear =
        (mclab_linear_part){{to_cf32(made->gain_re + made->gain_im * I)}, 1, made->distortion};
    return true;
}

static bool make_polynomial(amplifier *self, const chain_setup *setup, mclab_error *error)
{
    const setting *terms = mclab_setting_of(setup->settings, of_memory);
    const mclab_memory_amplifier_config config = {
        terms ? (const mclab_amplifier_term *)terms->values : NULL, terms ? terms->n / 4 : 0,
        setup->config->amplifier->backoff_db, setup->power};
    if (setup->config->amplifier->at_output)
        return mclab_fail(error, "the amplifier with memory takes ibo, not obo");
    if (!(self->polynomial = mclab_memory_amplifier_create(&config, error)))
        return false;
    mclab_memory_amplifier_linear_part(self->polynomial, &self->linear);
    return true;
}

static double complex linear_gain(const void *context, double carrier)
{
    const amplifier *self = context;
    double complex sum = from_cf32(self->linear.taps[0]);
    for (size_t delay = 1; delay < self->linear.n_taps; delay++)
        sum += from_cf32(self->linear.taps[delay]) * phasor(-carrier * (double)delay / self->size);
    return sum;
}

/* As in Rugini, all the distortion counts as received energy. */
static double energy_gain(const amplifier *self, size_t n_active)
{
    if (!self->polynomial)
        return mclab_amplifier_output_power(&self->memoryless);
    double sum = 0;
    for (size_t i = 0; i < n_active; i++)
        sum += squared_magnitude(from_cf32(self->gains[i]));
    return sum / (double)n_active + self->linear.distortion;
}

/* Replaces the amplifier's gains, and its gain of energy, by those of the two together. */
static bool add_predistorter(amplifier *self, const chain_setup *setup, size_t factor, double *gain,
                             mclab_error *error)
{
    const predistortion_plan plan = {amplify_alone, self, self->memory,
                                     (size_t)mclab_value_of(setup, of_predistorter), factor};
    if (plan.memory == 0)
        return true;
    self->memory += plan.memory - 1;
    return (self->predistorter = mclab_predistorter_create(error)) &&
           mclab_teach_predistorter(self->predistorter, &plan, setup, self->gains, gain, error);
}

static bool serve_link(amplifier *self, const chain_setup *setup, mclab_error *error)
{
    link_frame *frame = setup->frame;
    const size_t factor = (size_t)mclab_value_of(setup, of_oversampling);
    self->memory = self->linear.n_taps - 1;
    self->size = (double)(frame->fft_size * factor);
    if ((double)self->linear.n_taps > self->size)
        return mclab_fail(error, "the amplifier's memory is longer than the FFT");
    if (!(self->gains = mclab_alloc(frame->carriers.n_active, sizeof *self->gains, error)))
        return false;
    mclab_frame_by_carrier(frame, linear_gain, self, self->gains);
    double gain = energy_gain(self, frame->carriers.n_active);
    if (!add_predistorter(self, setup, factor, &gain, error))
        return false;
    frame->symbol_energy *= gain;
    return (gain > 1e-12 || mclab_fail(error, "the amplifier passes no signal")) &&
           (factor == 1 || mclab_oversampler_init(&self->fast, frame, factor, error));
}

static bool make(chain_setup *setup, link_stage **stage, mclab_error *error)
{
    if (!setup->config->amplifier)
        return mclab_fail(error, "oversample and predistorter have no effect without an amplifier");
    amplifier *self =
        mclab_new_stage(sizeof *self, (link_stage){run, release, process}, stage, error);
    return self && (has_memory(setup) ? make_polynomial : make_memoryless)(self, setup, error) &&
           (!setup->frame || serve_link(self, setup, error));
}

static chain_reach reach(const chain_setup *setup)
{
    const setting *terms = mclab_setting_of(setup->settings, of_memory);
    double delay = terms ? 0 : MCLAB_EXAMPLE_TERM_DELAY;
    for (size_t i = 1; terms && i < terms->n; i += 4)
        delay = fmin(fmax(delay, terms->values[i]), MCLAB_MAX_TERM_DELAY);
    return (chain_reach){(size_t)delay, 0};
}

static chain_reach predistorter_reach(const chain_setup *setup)
{
    return (chain_reach){(size_t)mclab_value_of(setup, of_predistorter) - 1, 0};
}

const chain_entry mclab_entry_amplifier = {
    {"amplifier", "amplifier", "amplifier", .in_streams = true},
    .place = PLACE_AMPLIFIER,
    PARAMETERS(of_amplifier),
    .is_on = is_memoryless,
    .make = make,
};

const chain_entry mclab_entry_memory = {
    {"memory", "amplifier with memory", "amplifier", .in_streams = true},
    .place = PLACE_AMPLIFIER,
    PARAMETERS(of_memory),
    .is_on = has_memory,
    .make = make,
    .reach = reach,
};

const chain_entry mclab_entry_oversample = {
    {"oversample", "oversampling", "amplifier", .in_streams = false},
    .place = PLACE_AMPLIFIER,
    PARAMETERS(of_oversampling),
    .make = make,
};

/* The help lists it with the other remedies. */
const chain_entry mclab_entry_predistorter = {
    {"predistorter", "predistorter", "receiver", .in_streams = false},
    .place = PLACE_AMPLIFIER,
    PARAMETERS(of_predistorter),
    .make = make,
    .reach = predistorter_reach,
};
