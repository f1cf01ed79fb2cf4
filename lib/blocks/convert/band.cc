#include "convert/band.h"

namespace gr::mclab {

using namespace libmclab;

namespace {

const std::initializer_list<const char *> engines = {"auto", "polyphase", "fftw", "tree"};

/// Points into `plan` and `selected`, which it fills.
mclab_band_plan to_plan(const band_plan &plan, std::vector<size_t> &selected)
{
    for (const int64_t channel : plan.selected)
        selected.push_back(count("a selected channel", channel));
    const channel_filter &filter = plan.filter;
    if (!filter.taps.empty() && (filter.clean || filter.passband != 0 || filter.stopband != 0))
        throw std::invalid_argument("clean, passband and stopband have no effect on given taps");
    return {count("channels", plan.channels),
            count("oversample", plan.oversample),
            mclab_input_kind(choice("kind", plan.kind, {"complex", "real", "analytic"})),
            mclab_grid(choice("grid", plan.grid, {"edge", "dc", "gnuradio"})),
            selected.data(),
            selected.size(),
            {filter.clean && filter.passband == 0 ? 0.8 : filter.passband,
             filter.clean && filter.stopband == 0 ? 0.6 : filter.stopband, filter.attenuation_db,
             filter.ripple_db, filter.taps.data(), filter.taps.size()}};
}

template <class Value>
Value for_channel(const char *name, const std::vector<Value> &values, size_t k, size_t n)
{
    if (values.size() != 1 && values.size() != n)
        throw std::invalid_argument(name + (" has " + std::to_string(values.size())) +
                                    " values for " + std::to_string(n) + " centers");
    return values[k % values.size()];
}

} // namespace

mclab_sample_format to_format(const std::string &format)
{
    return mclab_sample_format(choice("format", format, {"float", "int16", "int8"}));
}

size_t sample_size(bool real, mclab_sample_format format)
{
    return (real ? 1 : 2) * (sizeof(float) >> format);
}

handle<mclab_band_channelizer>
make_band_channelizer(const band_plan &plan, const std::string &format, const std::string &engine)
{
    std::vector<size_t> selected;
    const mclab_band_plan wanted = to_plan(plan, selected);
    return own(mclab_band_channelizer_create, mclab_band_channelizer_destroy, &wanted,
               to_format(format), mclab_engine(choice("engine", engine, engines)));
}

handle<mclab_band_synthesizer> make_band_synthesizer(const band_plan &plan)
{
    std::vector<size_t> selected;
    const mclab_band_plan wanted = to_plan(plan, selected);
    return own(mclab_band_synthesizer_create, mclab_band_synthesizer_destroy, &wanted);
}

std::vector<double> centers_of(const mclab_band_channelizer *kernel)
{
    std::vector<double> centers(mclab_band_channelizer_shape(kernel)->outputs);
    for (size_t output = 0; output < centers.size(); output++)
        centers[output] = mclab_band_channelizer_center(kernel, output);
    return centers;
}

std::string engine_of(const mclab_band_channelizer *kernel)
{
    return engines.begin()[mclab_band_channelizer_shape(kernel)->engine];
}

std::vector<mclab_bank_channel> to_bank_channels(const channel_list &list)
{
    if (!(list.sample_rate > 0 && list.sample_rate <= 1e13))
        throw std::invalid_argument("sample_rate must be above 0 and at most 1e13");
    const size_t n = list.centers.size();
    std::vector<mclab_bank_channel> channels(n);
    for (size_t k = 0; k < n; k++)
        channels[k] = {
            list.centers[k] / list.sample_rate,
            for_channel("widths", list.widths, k, n) / list.sample_rate,
            list.decimations.empty()
                ? 0
                : count("a decimation", for_channel("decimations", list.decimations, k, n))};
    return channels;
}

handle<mclab_channel_bank> make_channel_bank(const channel_list &list, bool real,
                                             const std::string &format)
{
    const auto channels = to_bank_channels(list);
    const mclab_channel_bank_config config{channels.data(),   channels.size(), real,
                                           to_format(format), list.transition, list.attenuation_db};
    return own(mclab_channel_bank_create, mclab_channel_bank_destroy, &config);
}

std::vector<size_t> decimations_of(const mclab_channel_bank *kernel)
{
    std::vector<size_t> all;
    while (const size_t next = mclab_channel_bank_decimation(kernel, all.size()))
        all.push_back(next);
    return all;
}

} // namespace gr::mclab
