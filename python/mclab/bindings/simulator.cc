#include "link_settings.h"

link_settings::link_settings(const py::dict &point)
    : d_qam(point["qam"].cast<std::string>()), d_code(point["code"].cast<std::string>()),
      d_active(point["active"].cast<active_carriers>()),
      d_taps(point["taps"].cast<std::vector<gr_complex>>()),
      d_adc(point["adc"].cast<std::optional<mclab_adc>>()),
      d_paths(point["paths"].cast<std::vector<mclab_path>>())
{
    const auto whole = [&](const char *key) { return point[key].cast<int64_t>(); };
    const auto real = [&](const char *key) { return point[key].cast<double>(); };
    const auto word = [&](const char *key, std::initializer_list<const char *> choices) {
        return choice(key, point[key].cast<std::string>(), choices);
    };
    auto &config = d_config;
    config.qam = d_qam.c_str();
    config.layout = to_layout(whole("fft"), whole("cp"), d_active);
    config.frame_symbols = whole("frame_symbols");
    config.seed = whole("seed");

    config.code = d_code == "none" ? nullptr : d_code.c_str();
    config.soft_bits = whole("soft_bits");

    const bool at_output = !point["obo"].is_none();
    if (at_output || !point["ibo"].is_none()) {
        d_amplifier = {to_amplifier_model(point["amplifier"].cast<std::string>()),
                       real(at_output ? "obo" : "ibo"),
                       at_output,
                       1,
                       real("smoothness"),
                       false};
        config.amplifier = &d_amplifier;
    }

    config.taps = samples(d_taps.data());
    config.n_taps = d_taps.size();
    config.profile = {d_paths.data(), d_paths.size(), word("delays", {"nearest", "sinc"}) == 1};
    config.doppler = real("doppler");
    config.efdom = point["efdom"].cast<bool>();
    config.efdom_left_out = to_efdom_parts(
        point["efdom_without"].cast<std::optional<std::vector<std::string>>>().value_or(
            std::vector<std::string>()));
    config.cfo = real("cfo");
    config.linewidth = real("linewidth");

    config.adc = d_adc ? &*d_adc : nullptr;
    config.adc_bits = whole("adc_bits");
    config.adc_full_scale = real("adc_full_scale");
    config.receiver = mclab_receiver(word("receiver", {"plain", "zf", "zf-estimated"}));
    config.truncation = {size_t(whole("equalizer_taps")),
                         word("truncation", {"plain", "mmse"}) == 1};
    config.training_symbols = whole("training");
    config.iterations = whole("iterations");
    config.tolerance = real("tolerance");
}

py::dict to_dict(const mclab_link_counts &counts)
{
    return py::dict("frames"_a = counts.frames, "frame_errors"_a = counts.frame_errors,
                    "bits"_a = counts.bits, "errors"_a = counts.errors,
                    "symbols"_a = counts.symbols, "symbol_errors"_a = counts.symbol_errors,
                    "squared_errors"_a = counts.squared_errors);
}

namespace {

struct link_simulator {
    handle<mclab_link> kernel;

    py::dict run(double ebn0_db, uint64_t first, uint64_t n) const
    {
        mclab_link_counts counts{};
        without_gil(
            [&] { return checked(mclab_link_run, kernel.get(), ebn0_db, first, n, &counts); });
        return to_dict(counts);
    }
};

} // namespace

BINDINGS(rest)
{
    py::class_<link_simulator>(core, "link", "The link simulator. Each thread needs its own.")
        .def(py::init([](const py::dict &point) {
                 const link_settings settings(point);
                 const py::gil_scoped_release others_may_run;
                 return link_simulator{
                     own(mclab_link_create, mclab_link_destroy, settings.config())};
             }),
             "point"_a)
        .def("run", &link_simulator::run, "ebn0_db"_a, "first"_a, "n"_a)
        .def_property_readonly("frame_bits", [](const link_simulator &self) {
            return mclab_link_frame_bits(self.kernel.get());
        });
}
