#include "chain/entry.h"

const setting *mclab_setting_of(const mclab_settings *settings, const mclab_parameter *parameter)
{
    const setting *found = settings ? settings->first : NULL;
    while (found && found->parameter != parameter)
        found = found->next;
    return found;
}

double mclab_value_of(const chain_setup *setup, const mclab_parameter *parameter)
{
    const setting *found = mclab_setting_of(setup->settings, parameter);
    return found ? found->values[0] : parameter->by_default;
}

bool mclab_entry_is_on(const chain_entry *entry, const chain_setup *setup)
{
    if (entry->is_on)
        return entry->is_on(setup);
    for (size_t i = 0; i < entry->n_parameters; i++)
        if (mclab_setting_of(setup->settings, &entry->parameters[i]))
            return true;
    return false;
}

bool mclab_always_on(const chain_setup *setup)
{
    (void)setup;
    return true;
}

bool mclab_to_cycles(const chain_setup *setup, const char *name, double frequency, double limit,
                     double *cycles, mclab_error *error)
{
    const double rate = setup->frame ? (double)setup->frame->fft_size : setup->stream->sample_rate;
    *cycles = frequency == 0 ? 0 : frequency / rate;
    if (rate == 0 && frequency != 0)
        return mclab_fail(error, "%s needs the sample rate", name);
    return fabs(*cycles) <= limit ||
           mclab_fail(error, "%s must be at most %g %s", name, limit * rate,
                      setup->frame ? "carrier spacings with this FFT" : "Hz at this sample rate");
}

double mclab_signal_power(const chain_setup *setup)
{
    const link_frame *frame = setup->frame;
    return frame ? frame->symbol_energy * (double)frame->carriers.n_active / (double)frame->fft_size
                 : setup->stream->power;
}

void *mclab_new_stage(size_t size, link_stage methods, link_stage **stage, mclab_error *error)
{
    *stage = mclab_alloc(1, size, error);
    if (*stage)
        **stage = methods;
    return *stage;
}
