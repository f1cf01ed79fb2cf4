#include "link_settings.h"

#include <mclab/impairer.h>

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

struct impairer {
    handle<mclab_impairer> kernel;

    impairer(const py::dict &point, double sample_rate, double power, bool is_real)
    {
        const link_settings settings(point, true);
        const mclab_stream stream{sample_rate, power, is_real};
        kernel = own(mclab_impairer_create, mclab_impairer_destroy, settings.config(),
                     settings.named(), &stream);
    }

    py::array process(const array_of<gr_complex> &in) const
    {
        const size_t n = in.size();
        py::array_t<gr_complex> out(py::ssize_t(mclab_impairer_room(kernel.get(), n)));
        auto *place = out.mutable_data();
        std::copy_n(in.data(), n, place);
        out.resize(
            {without_gil([&] { return mclab_impairer_process(kernel.get(), samples(place), n); })});
        return out;
    }
};

/// A function of a kernel, as a property of what holds it.
template <class Holder, auto get>
auto of_kernel(const Holder &self)
{
    return get(self.kernel.get());
}

} // namespace

BINDINGS(rest)
{
    py::class_<link_simulator>(core, "link", "The link simulator. Each thread needs its own.")
        .def(py::init([](const py::dict &point) {
                 const link_settings settings(point);
                 const py::gil_scoped_release others_may_run;
                 return link_simulator{own(mclab_link_create_with, mclab_link_destroy,
                                           settings.config(), settings.named())};
             }),
             "point"_a)
        .def("run", &link_simulator::run, "ebn0_db"_a, "first"_a, "n"_a)
        .def_property_readonly("frame_bits", &of_kernel<link_simulator, mclab_link_frame_bits>)
        .def_property_readonly("is_bursty", &of_kernel<link_simulator, mclab_link_is_bursty>)
        .def_property_readonly("warning", &of_kernel<link_simulator, mclab_link_warning>);

    py::class_<impairer>(core, "impairer", "The link's impairments, on a stream.")
        .def(py::init<const py::dict &, double, double, bool>(), "point"_a, "sample_rate"_a,
             "power"_a, "is_real"_a)
        .def("process", &impairer::process, "samples"_a)
        .def_property_readonly("delay", &of_kernel<impairer, mclab_impairer_delay>)
        .def_property_readonly("flush", &of_kernel<impairer, mclab_impairer_flush>)
        .def_property_readonly("ratio", &of_kernel<impairer, mclab_impairer_ratio>);
}
