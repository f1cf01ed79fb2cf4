#include "convert/multirate.h"

namespace gr::mclab {

using namespace libmclab;

static std::vector<size_t> to_indices(const std::vector<int64_t> &selected)
{
    std::vector<size_t> indices(selected.size());
    for (size_t i = 0; i < selected.size(); i++)
        indices[i] = count("a selected channel", selected[i]);
    return indices;
}

static mclab_input_kind to_input_kind(const std::string &input)
{
    return mclab_input_kind(choice("input", input, {"complex", "real", "analytic"}));
}

handle<mclab_channelizer> make_channelizer(int64_t channels, const std::string &input,
                                           const std::vector<int64_t> &selected, bool dc_centered,
                                           const halfband_filter &filter)
{
    const auto indices = to_indices(selected);
    const mclab_channelizer_config config{count("channels", channels),
                                          to_input_kind(input),
                                          dc_centered,
                                          indices.data(),
                                          indices.size(),
                                          filter.spec()};
    return own(mclab_channelizer_create, mclab_channelizer_destroy, &config);
}

static std::vector<mclab_carrier> to_carriers(const uplink &signal)
{
    std::vector<mclab_carrier> carriers(
        within("carriers", signal.carriers, 1, MCLAB_CHANNELIZER_MAX_CHANNELS));
    const auto fill = [&](const std::string &name, const std::vector<double> &values,
                          double mclab_carrier::*field) {
        if (values.size() > 1 && values.size() != carriers.size())
            throw std::invalid_argument(name + " has " + std::to_string(values.size()) +
                                        " values for " + std::to_string(carriers.size()) +
                                        " carriers");
        for (size_t k = 0; !values.empty() && k < carriers.size(); k++)
            carriers[k].*field = values[k % values.size()];
    };
    fill("power_db", signal.power_db, &mclab_carrier::power_db);
    fill("phase", signal.phase, &mclab_carrier::phase);
    fill("timing", signal.timing, &mclab_carrier::timing);
    fill("frequency", signal.frequency, &mclab_carrier::frequency);
    return carriers;
}

mcdd_settings::mcdd_settings(const uplink &signal, halfband_filter filter, int64_t detection_taps,
                             const std::vector<int64_t> &selected, const std::string &structure)
    : d_filter(std::move(filter)), d_carriers(to_carriers(signal)),
      d_selected(to_indices(selected)),
      d_config{{d_carriers.size(), to_input_kind(signal.kind), signal.spacing, signal.rolloff,
                count("payload", signal.payload), count("gap", signal.gap), d_carriers.data()},
               mclab_structure(
                   choice("structure", structure, {"multistage", "single-stage", "polyphase"})),
               d_filter.spec(),
               count("detection_taps", detection_taps),
               d_selected.data(),
               d_selected.size()}
{
}

bool operator==(const halfband_filter &a, const halfband_filter &b)
{
    return std::tie(a.attenuation_db, a.design, a.length, a.bits, a.taps) ==
           std::tie(b.attenuation_db, b.design, b.length, b.bits, b.taps);
}

std::vector<double> centers_of(const mclab_channelizer *kernel)
{
    std::vector<double> centers(mclab_channelizer_outputs(kernel));
    for (size_t output = 0; output < centers.size(); output++)
        centers[output] = mclab_channelizer_center(kernel, output);
    return centers;
}

} // namespace gr::mclab
