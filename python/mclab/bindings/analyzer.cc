#include "convert/diagnosis.h"
#include "live.h"

namespace {

struct array_analyzer {
    handle<mclab_analyzer> kernel;

    /// Pairs of a report and the receiver's faults.
    py::list diagnose(double sample_rate) const
    {
        py::list found;
        for (size_t rank = 0; rank < mclab_analyzer_senders(kernel.get()); rank++)
            if (const auto *it =
                    without_gil([&] { return mclab_analyzer_diagnose(kernel.get(), rank); }))
                found.append(py::make_tuple(to_python(describe_diagnosis(*it, sample_rate)),
                                            mclab_receiver_faults(it->receiver)));
        return found;
    }
};

py::array_t<gr_complex> remove_from(const mclab_receiver_faults &faults, uint64_t first,
                                    const array_of<gr_complex> &in)
{
    const py::ssize_t n =
        std::max<py::ssize_t>(in.size() - py::ssize_t{2} * MCLAB_CORRECTION_MARGIN, 0);
    py::array_t<gr_complex> out(n);
    if (n)
        mclab_remove_receiver_faults(&faults, first, samples(in.data()) + MCLAB_CORRECTION_MARGIN,
                                     size_t(n), samples(out.mutable_data()));
    return out;
}

mclab_receiver_faults resampled(const mclab_receiver_faults &faults, float ratio)
{
    return {faults.dc,
            faults.image,
            {faults.image_slope.re / ratio, faults.image_slope.im / ratio},
            {}};
}

} // namespace

BINDINGS(rest)
{
    using rows = std::vector<ofdm_signal::points>;
    py::class_<ofdm_signal>(
        module, "ofdm_signal",
        "Any OFDM frame, for the analyzer. load_signal() reads one from a file.")
        .def(py::init<int64_t, int64_t, std::vector<int>, std::vector<int>, rows, rows, int64_t,
                      ofdm_signal::points, rows, int64_t>(),
             "fft_size"_a, "prefix"_a, "data_carriers"_a, "pilot_carriers"_a, "pilots"_a, "known"_a,
             "header_symbols"_a, "header"_a, "payloads"_a, "data_symbols"_a = 0);

    bind_live_block<analyzer>(module, "analyzer", "Splits an OFDM signal's error among its causes.",
                              "signal"_a, "sample_rate"_a = 20e6, "interval"_a = 1.0,
                              "live"_a = true)
        .def("set_sample_rate", &analyzer::set_sample_rate, "sample_rate"_a)
        .def("set_interval", &analyzer::set_interval, "interval"_a)
        .def(
            "reports", [](analyzer &self) { return to_python(self.reports()); },
            "The latest report of each sender, the busiest first.");

    core.def(
        "kind_of", [](const frame_format &format) { return format.kind; }, "format"_a);

    py::class_<mclab_receiver_faults> faults(core, "receiver_faults");
    faults.def("remove", &remove_from, "first"_a, "samples"_a,
               "Corrects all but `margin` samples at each end. `first` numbers the first result.");
    faults.def("resampled", &resampled, "ratio"_a,
               "For the stream before it was resampled by `ratio`. The lanes do not carry over.");
    faults.attr("margin") = int(MCLAB_CORRECTION_MARGIN);

    py::class_<array_analyzer>(core, "analyzer", "Like the block, without a flowgraph.")
        .def(py::init([](const analyzed_signal &signal, int64_t depth) {
                 return array_analyzer{make_analyzer(signal, count("depth", depth))};
             }),
             "signal"_a, "depth"_a = int(MCLAB_ANALYZER_DEPTH))
        .def(
            "process",
            [](const array_analyzer &self, const array_of<gr_complex> &in) {
                without_gil([&] {
                    mclab_analyzer_process(self.kernel.get(), samples(in.data()),
                                           size_t(in.size()));
                });
            },
            "samples"_a)
        .def("interrupt",
             [](const array_analyzer &self) { mclab_analyzer_interrupt(self.kernel.get(), 0); })
        .def("diagnose", &array_analyzer::diagnose, "sample_rate"_a);
}
