#include "live.h"

#include <gnuradio/mclab/coding.h>
#include <gnuradio/mclab/impairments.h>
#include <gnuradio/mclab/one_tap_equalizer.h>

namespace {

void bind_path(py::module &module, py::module &core)
{
    py::class_<mclab_path>(
        module, "path",
        "One path of a fading channel. The delay is in samples and the powers are linear.")
        .def(py::init([](double delay, double power, const std::string &spectrum, double los_power,
                         double los_doppler) {
                 return mclab_path{
                     delay, power,
                     mclab_spectrum(choice("spectrum", spectrum, {"jakes", "gaus1", "gaus2"})),
                     los_power, los_doppler};
             }),
             "delay"_a, "power"_a = 1.0, "spectrum"_a = "jakes", "los_power"_a = 0.0,
             "los_doppler"_a = 0.0)
        .def_readonly("delay", &mclab_path::delay)
        .def_readonly("power", &mclab_path::power)
        .def_readonly("los_power", &mclab_path::los_power)
        .def("__repr__",
             [](const mclab_path &path) { return py::str("<path at {:g}>").format(path.delay); });
    core.def("profile_memory", [](const std::vector<mclab_path> &paths, bool interpolate) {
        const mclab_profile profile{paths.data(), paths.size(), interpolate};
        return mclab_profile_memory(&profile);
    });
}

void bind_coding(py::module &module)
{
    module.def("codeword_bits", &codeword_bits, "qam"_a, "rate"_a, "points"_a,
               "The information bits in one codeword of so many points.");
    bind_block<conv_encoder>(module, "conv_encoder", "The K = 7 convolutional code, punctured.",
                             "rate"_a = "1/2", "bits"_a = 1000);
    bind_block<viterbi_decoder>(module, "viterbi_decoder", "Decodes it from soft values.",
                                "rate"_a = "1/2", "bits"_a = 1000, "soft_bits"_a = 8);
    bind_block<coded_mapper>(module, "coded_mapper", "Encodes, interleaves and maps.", "qam"_a = 4,
                             "rate"_a = "1/2", "points"_a = 8192);
    bind_block<coded_demapper>(module, "coded_demapper",
                               "Demaps softly, deinterleaves and decodes.", "qam"_a = 4,
                               "rate"_a = "1/2", "points"_a = 8192, "soft_bits"_a = 8);
    bind_block<one_tap_equalizer>(module, "one_tap_equalizer",
                                  "Divides each carrier by its channel.");
}

/// Replaces the library's objects by what pmt.to_pmt() understands.
py::object plain(const py::handle &value) // NOLINT(misc-no-recursion): once for each nested list
{
    if (py::isinstance<mclab_adc>(value))
        return value.attr("to_dict")();
    if (py::isinstance<mclab_path>(value)) {
        const auto path = value.cast<mclab_path>();
        const std::array spectra = {"jakes", "gaus1", "gaus2"};
        return py::dict("delay"_a = path.delay, "power"_a = path.power,
                        "spectrum"_a = spectra.at(path.spectrum), "los_power"_a = path.los_power,
                        "los_doppler"_a = path.los_doppler);
    }
    if (py::hasattr(value, "tolist")) // NumPy's arrays and numbers
        return value.attr("tolist")();
    if (!py::isinstance<py::list>(value) && !py::isinstance<py::tuple>(value))
        return py::reinterpret_borrow<py::object>(value);
    py::list items;
    for (const auto &item : value)
        items.append(plain(item));
    return items;
}

gr::tag_t change_tag(int64_t sample, const py::dict &values)
{
    gr::tag_t tag;
    tag.offset = count<uint64_t>("sample", sample);
    tag.key = pmt::mp("mclab_set");
    tag.value = change_from(values, {});
    return tag;
}

} // namespace

pmt::pmt_t change_from(const py::dict &values, std::optional<int64_t> sample)
{
    py::dict entries;
    for (const auto &[name, value] : values)
        entries[name] = plain(value);
    if (sample)
        entries["sample"] = *sample;
    return py::module::import("pmt").attr("to_pmt")(entries).cast<pmt::pmt_t>();
}

BINDINGS(shared_types)
{
    module.def("change_message", &change_from, "values"_a, "sample"_a = py::none(),
               "A message for a block's port `set`, from a dictionary of live parameters.");
    module.def("change_tag", &change_tag, "sample"_a, "values"_a,
               "A stream tag that changes these live parameters in the blocks that it passes.");
    bind_path(module, core);
    bind_coding(module);

    bind_live_block<frequency_offset>(
        module, "frequency_offset", "A frequency offset with Wiener phase noise.",
        "offset_hz"_a = 0.0, "sample_rate"_a = 1.0, "linewidth_hz"_a = 0.0, "seed"_a = 0)
        .def("set_offset_hz", &frequency_offset::set_offset_hz, "offset_hz"_a)
        .def("set_sample_rate", &frequency_offset::set_sample_rate, "sample_rate"_a)
        .def("set_linewidth_hz", &frequency_offset::set_linewidth_hz, "linewidth_hz"_a);

    bind_live_block<amplifier>(module, "amplifier", "A memoryless power amplifier.",
                               "model"_a = "clipper", "backoff_db"_a = 6.0, "at_output"_a = false,
                               "input_power"_a = 1.0, "smoothness"_a = 2.0, "normalize"_a = false)
        .def("set_backoff_db", &amplifier::set_backoff_db, "backoff_db"_a)
        .def("set_input_power", &amplifier::set_input_power, "input_power"_a)
        .def("set_smoothness", &amplifier::set_smoothness, "smoothness"_a)
        .def("gain", &amplifier::gain, "A_0, for a Gaussian input.")
        .def("distortion", &amplifier::distortion, "Over the input power.")
        .def("ibo_db", &amplifier::ibo_db)
        .def("obo_db", &amplifier::obo_db);

    bind_live_block<fading>(module, "fading", "A fading multipath channel.", "paths"_a,
                            "doppler_hz"_a = 0.0, "sample_rate"_a = 1.0, "block_length"_a = 0,
                            "interpolate"_a = false, "fft_size"_a = 0, "prefix"_a = 0,
                            "active"_a = 0, "seed"_a = 0)
        .def("set_doppler_hz", &fading::set_doppler_hz, "doppler_hz"_a)
        .def("set_sample_rate", &fading::set_sample_rate, "sample_rate"_a)
        .def("set_paths", &fading::set_paths, "paths"_a)
        .def("delay", &fading::delay, "Of a path without delay, in samples.");

    bind_live_block<efdom>(module, "efdom",
                           "Stands in for modulator, fading channel and demodulator.", "paths"_a,
                           "doppler"_a = 0.1, "fft_size"_a = 64, "prefix"_a = 16, "active"_a = 0,
                           "symbols"_a = 4, "left_out"_a = py::tuple(), "seed"_a = 0)
        .def("set_doppler", &efdom::set_doppler, "doppler"_a);
}
