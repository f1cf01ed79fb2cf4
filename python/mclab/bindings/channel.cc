#include "bindings.h"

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

} // namespace

BINDINGS(shared_types)
{
    bind_path(module, core);
    bind_coding(module);

    bind_block<frequency_offset>(module, "frequency_offset",
                                 "A frequency offset with Wiener phase noise.", "offset_hz"_a = 0.0,
                                 "sample_rate"_a = 1.0, "linewidth_hz"_a = 0.0, "seed"_a = 0)
        .def("set_offset_hz", &frequency_offset::set_offset_hz, "offset_hz"_a)
        .def("set_sample_rate", &frequency_offset::set_sample_rate, "sample_rate"_a)
        .def("set_linewidth_hz", &frequency_offset::set_linewidth_hz, "linewidth_hz"_a);

    bind_block<amplifier>(module, "amplifier", "A memoryless power amplifier.",
                          "model"_a = "clipper", "backoff_db"_a = 6.0, "at_output"_a = false,
                          "input_power"_a = 1.0, "smoothness"_a = 2.0, "normalize"_a = false)
        .def("set_backoff_db", &amplifier::set_backoff_db, "backoff_db"_a)
        .def("set_input_power", &amplifier::set_input_power, "input_power"_a)
        .def("set_smoothness", &amplifier::set_smoothness, "smoothness"_a)
        .def("gain", &amplifier::gain, "A_0, for a Gaussian input.")
        .def("distortion", &amplifier::distortion, "Over the input power.")
        .def("ibo_db", &amplifier::ibo_db)
        .def("obo_db", &amplifier::obo_db);

    bind_block<fading>(module, "fading", "A fading multipath channel.", "paths"_a,
                       "doppler_hz"_a = 0.0, "sample_rate"_a = 1.0, "block_length"_a = 0,
                       "interpolate"_a = false, "fft_size"_a = 0, "prefix"_a = 0, "active"_a = 0,
                       "seed"_a = 0)
        .def("set_doppler_hz", &fading::set_doppler_hz, "doppler_hz"_a)
        .def("set_paths", &fading::set_paths, "paths"_a)
        .def("delay", &fading::delay, "Of a path without delay, in samples.");

    bind_block<efdom>(module, "efdom", "Stands in for modulator, fading channel and demodulator.",
                      "paths"_a, "doppler"_a = 0.1, "fft_size"_a = 64, "prefix"_a = 16,
                      "active"_a = 0, "symbols"_a = 4, "left_out"_a = py::tuple(), "seed"_a = 0)
        .def("set_doppler", &efdom::set_doppler, "doppler"_a);
}
