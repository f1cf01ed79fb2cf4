#include "link_settings.h"

namespace {

size_t word(const py::dict &point, const char *key, std::initializer_list<const char *> choices)
{
    return choice(key, point[key].cast<std::string>(), choices);
}

py::dict describe(const mclab_parameter &parameter)
{
    static const char *const kinds[] = {"number", "whole", "word", "words", "list", "object"};
    const auto has = [&](unsigned flag) { return (parameter.flags & flag) != 0; };
    return py::dict(
        "name"_a = parameter.name, "unit"_a = parameter.unit, "help"_a = parameter.help,
        "kind"_a = kinds[parameter.kind], "low"_a = parameter.low, "high"_a = parameter.high,
        "default"_a = parameter.by_default, "choices"_a = parameter.choices,
        "width"_a = parameter.width, "needs"_a = parameter.needs,
        "search"_a = std::pair(parameter.search_from, parameter.search_to),
        "in_config"_a = has(MCLAB_PARAMETER_IN_CONFIG), "lenient"_a = has(MCLAB_PARAMETER_LENIENT),
        "is_frequency"_a = has(MCLAB_PARAMETER_FREQUENCY),
        "link_only"_a = has(MCLAB_PARAMETER_LINK_ONLY),
        "stream_only"_a = has(MCLAB_PARAMETER_STREAM_ONLY));
}

py::list impairment_table()
{
    py::list table;
    for (size_t e = 0; const auto *entry = mclab_impairment_at(e); e++) {
        py::list parameters;
        for (size_t i = 0; const auto *parameter = mclab_impairment_parameter(entry, i); i++)
            parameters.append(describe(*parameter));
        table.append(py::dict("name"_a = entry->name, "title"_a = entry->title,
                              "group"_a = entry->group, "in_streams"_a = entry->in_streams,
                              "parameters"_a = parameters));
    }
    return table;
}

std::vector<std::string> impairments_of(const py::dict &point)
{
    const link_settings settings(point);
    std::vector<std::string> names;
    for (size_t e = 0; const auto *entry = mclab_impairment_at(e); e++)
        if (mclab_link_uses(settings.config(), settings.named(), entry))
            names.emplace_back(entry->name);
    return names;
}

} // namespace

link_settings::link_settings(const py::dict &point, bool of_stream)
{
    if (!of_stream)
        read_ends(point);
    read_impairments(point);
    read_named(point["named"]);
}

void link_settings::read_ends(const py::dict &point)
{
    const auto whole = [&](const char *key) { return point[key].cast<int64_t>(); };
    auto &config = d_config;
    d_qam = point["qam"].cast<std::string>();
    d_active = point["active"].cast<active_carriers>();
    config.qam = d_qam.c_str();
    config.layout = to_layout(whole("fft"), whole("cp"), d_active);
    config.frame_symbols = whole("frame_symbols");

    d_code = point["code"].cast<std::string>();
    config.code = d_code == "none" ? nullptr : d_code.c_str();
    config.soft_bits = whole("soft_bits");

    config.efdom = point["efdom"].cast<bool>();
    config.efdom_left_out = to_efdom_parts(
        point["efdom_without"].cast<std::optional<std::vector<std::string>>>().value_or(
            std::vector<std::string>()));

    config.receiver = mclab_receiver(word(point, "receiver", {"plain", "zf", "zf-estimated"}));
    config.truncation = {size_t(whole("equalizer_taps")),
                         word(point, "truncation", {"plain", "mmse"}) == 1};
    config.training_symbols = whole("training");
    config.iterations = whole("iterations");
    config.tolerance = point["tolerance"].cast<double>();
}

void link_settings::read_impairments(const py::dict &point)
{
    const auto real = [&](const char *key) { return point[key].cast<double>(); };
    auto &config = d_config;
    config.seed = point["seed"].cast<uint64_t>();

    const bool at_output = !point["obo"].is_none();
    if (at_output || !point["ibo"].is_none()) {
        d_amplifier = {
            mclab_amplifier_model(word(point, "amplifier", {"clipper", "rapp", "saleh", "memory"})),
            real(at_output ? "obo" : "ibo"),
            at_output,
            1,
            real("smoothness"),
            false};
        config.amplifier = &d_amplifier;
    }

    d_taps = point["taps"].cast<std::vector<gr_complex>>();
    d_paths = point["paths"].cast<std::vector<mclab_path>>();
    config.taps = samples(d_taps.data());
    config.n_taps = d_taps.size();
    config.profile = {d_paths.data(), d_paths.size(),
                      word(point, "delays", {"nearest", "sinc"}) == 1};
    config.doppler = real("doppler");
    config.cfo = real("cfo");
    config.linewidth = real("linewidth");

    d_adc = point["adc"].cast<std::optional<mclab_adc>>();
    config.adc = d_adc ? &*d_adc : nullptr;
    config.adc_bits = point["adc_bits"].cast<unsigned>();
    config.adc_full_scale = point["adc_full_scale"].cast<std::optional<double>>().value_or(0);
}

void link_settings::read_named(const py::dict &values)
{
    for (const auto &[key, value] : values) {
        const auto name = key.cast<std::string>();
        if (py::isinstance<py::str>(value)) {
            checked(mclab_settings_set_words, d_named.get(), name.c_str(),
                    value.cast<std::string>().c_str());
        }
        else {
            const auto numbers = value.cast<array_of<double>>();
            checked(mclab_settings_set, d_named.get(), name.c_str(), numbers.data(),
                    size_t(numbers.size()));
        }
    }
}

BINDINGS(rest)
{
    core.def("impairment_table", &impairment_table,
             "The entries of mclab/settings.h with their parameters, in the order of the chain.");
    core.def("impairments_of", &impairments_of, "point"_a, "The entries that a link has, by name.");
}
