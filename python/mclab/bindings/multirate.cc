#include "convert/multirate.h"
#include "bindings.h"

#include <gnuradio/mclab/channelizer.h>
#include <gnuradio/mclab/halfband_decimator.h>

namespace {

/// For blocks with more than one make(), which bind_block() cannot tell apart.
template <class Block>
using block_class = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

struct array_tree {
    handle<mclab_channelizer> kernel;
    bool real;

    py::array_t<gr_complex> process(const py::array &input) const
    {
        const py::array in = as_samples(input, real);
        const size_t n = in.size(), n_outputs = mclab_channelizer_outputs(kernel.get());
        const size_t room = n / mclab_channelizer_decimation(kernel.get()) + 1;
        py::array_t<gr_complex> out({n_outputs, room});
        std::vector<mclab_cf32 *> rows(n_outputs);
        for (size_t row = 0; row < n_outputs; row++)
            rows[row] = samples(out.mutable_data(row));
        const size_t written = mclab_channelizer_process(kernel.get(), in.data(), n, rows.data());
        return {
            {n_outputs, written}, {room * sizeof(gr_complex), sizeof(gr_complex)}, out.data(), out};
    }
};

} // namespace

BINDINGS(shared_types)
{
    const halfband_filter usual;
    py::class_<halfband_filter>(
        module, "halfband_filter",
        "A halfband filter: the taps if given, else a design of that length, "
        "else the shortest design that reaches the attenuation.")
        .def(py::init<double, std::string, int64_t, int64_t, std::vector<float>>(),
             "attenuation_db"_a = usual.attenuation_db, "design"_a = usual.design, "length"_a = 0,
             "bits"_a = 0, "taps"_a = usual.taps)
        .def("taps", &halfband_filter::design_taps, "passband"_a = 0.5,
             "The taps of a stage that keeps this fraction of its output band free of aliases.");

    block_class<halfband_decimator>(module, "halfband_decimator", "Decimates by a power of two.")
        .def(py::init(py::overload_cast<int64_t, bool, double, const halfband_filter &,
                                        const std::string &>(&halfband_decimator::make)),
             "decimation"_a = 2, "real"_a = false, "passband"_a = 0.8, "filter"_a = usual,
             "format"_a = "float")
        .def("set_filter", &halfband_decimator::set_filter, "filter"_a)
        .def("delay", &halfband_decimator::delay, "In input samples.");

    block_class<channelizer>(module, "channelizer",
                             "Splits a band with a tree of halfband filters.")
        .def(py::init(py::overload_cast<int64_t, const std::string &, const std::vector<int64_t> &,
                                        bool, bool, const halfband_filter &, const std::string &>(
                 &channelizer::make)),
             "channels"_a = 8, "input"_a = "complex", "selected"_a = py::tuple(),
             "vector_output"_a = false, "dc_centered"_a = false, "filter"_a = usual,
             "format"_a = "float")
        .def("set_filter", &channelizer::set_filter, "filter"_a)
        .def("delay", &channelizer::delay, "In input samples.")
        .def("decimation", &channelizer::decimation)
        .def("centers", &channelizer::centers, "Of each output, in cycles per input sample.");

    py::class_<array_tree>(core, "channelizer", "Like the block, without a flowgraph.")
        .def(py::init([](int64_t channels, const std::string &input,
                         const std::vector<int64_t> &selected, bool dc_centered,
                         const halfband_filter &filter) {
                 return array_tree{make_channelizer(channels, input, selected, dc_centered, filter),
                                   input == "real"};
             }),
             "channels"_a = 8, "input"_a = "complex", "selected"_a = py::tuple(),
             "dc_centered"_a = false, "filter"_a = usual)
        .def("process", &array_tree::process, "samples"_a, "Returns a row for each output.")
        .def("delay",
             [](const array_tree &self) { return mclab_channelizer_delay(self.kernel.get()); })
        .def("decimation",
             [](const array_tree &self) { return mclab_channelizer_decimation(self.kernel.get()); })
        .def("centers", [](const array_tree &self) { return centers_of(self.kernel.get()); });
}
