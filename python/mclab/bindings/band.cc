#include "convert/band.h"
#include "bindings.h"

namespace {

/// The rows of a two-dimensional array of complex samples, each of at least `length`.
std::vector<mclab_cf32 *> rows_of(py::array &array, size_t n_rows, size_t length)
{
    if (!array.dtype().is(py::dtype::of<gr_complex>()) || array.ndim() != 2 ||
        size_t(array.shape(0)) != n_rows || size_t(array.shape(1)) < length ||
        array.strides(1) != sizeof(gr_complex))
        throw std::invalid_argument("out must be a complex64 array of " + std::to_string(n_rows) +
                                    " rows of at least " + std::to_string(length));
    std::vector<mclab_cf32 *> rows(n_rows);
    for (size_t row = 0; row < n_rows; row++)
        rows[row] = samples(array.mutable_data(row));
    return rows;
}

struct array_channelizer {
    handle<mclab_band_channelizer> kernel;
    bool real;

    const mclab_band_shape &shape() const { return *mclab_band_channelizer_shape(kernel.get()); }

    py::object process(const py::array &input, std::optional<py::array> out) const
    {
        const py::array in = as_samples(input, real);
        const size_t n = in.size(),
                     room = (n + shape().frame - 1) / shape().frame * shape().oversample;
        if (!out)
            out = py::array_t<gr_complex>({shape().outputs, room + 1});
        const auto rows = rows_of(*out, shape().outputs, room);
        const size_t written = without_gil([&, data = in.data()] {
            return mclab_band_channelizer_process(kernel.get(), data, n, rows.data());
        });
        return (*out)[py::make_tuple(py::ellipsis(), py::slice(0, py::ssize_t(written), 1))];
    }
};

struct array_synthesizer {
    handle<mclab_band_synthesizer> kernel;
    bool real;

    const mclab_band_shape &shape() const { return *mclab_band_synthesizer_shape(kernel.get()); }

    py::array process(const array_of<gr_complex> &in) const
    {
        if (in.ndim() != 2 || size_t(in.shape(0)) != shape().outputs ||
            in.shape(1) % shape().oversample)
            throw std::invalid_argument("channels must have a row for each of the plan's " +
                                        std::to_string(shape().outputs) + ", in whole frames of " +
                                        std::to_string(shape().oversample) + " samples");
        const size_t length = in.shape(1), frames = length / shape().oversample;
        std::vector<const mclab_cf32 *> rows(shape().outputs);
        for (size_t row = 0; row < rows.size(); row++)
            rows[row] = samples(in.data()) + row * length;
        const auto n = py::ssize_t(frames * shape().frame);
        py::array out = real ? py::array(py::array_t<float>(n)) : py::array_t<gr_complex>(n);
        without_gil([&, data = out.mutable_data()] {
            mclab_band_synthesizer_process(kernel.get(), rows.data(), 1, frames, data);
        });
        return out;
    }
};

struct array_bank {
    handle<mclab_channel_bank> kernel;
    bool real;

    py::list process(const py::array &input) const
    {
        const py::array in = as_samples(input, real);
        const size_t n = in.size();
        std::vector<py::array_t<gr_complex>> arrays;
        std::vector<mclab_cf32 *> rows;
        for (const size_t decimation : decimations_of(kernel.get()))
            rows.push_back(samples(arrays.emplace_back(n / decimation + 1).mutable_data()));
        std::vector<size_t> written(rows.size());
        without_gil([&, data = in.data()] {
            mclab_channel_bank_process(kernel.get(), data, n, rows.data(), written.data());
        });
        py::list out;
        for (size_t k = 0; k < rows.size(); k++)
            out.append(
                py::array_t<gr_complex>(py::ssize_t(written[k]), arrays[k].data(), arrays[k]));
        return out;
    }
};

void bind_settings(py::module &module)
{
    const band_plan usual;
    py::class_<channel_filter>(module, "channel_filter",
                               "The filter of each channel: the taps if given, else a design. "
                               "Frequencies are in spacings, with 0 for the default.")
        .def(py::init<bool, double, double, double, double, std::vector<float>>(),
             "clean"_a = false, "passband"_a = 0, "stopband"_a = 0,
             "attenuation_db"_a = usual.filter.attenuation_db,
             "ripple_db"_a = usual.filter.ripple_db, "taps"_a = py::tuple());
    py::class_<band_plan>(module, "band_plan", "A band of equal channels.")
        .def(py::init<int64_t, int64_t, std::string, std::string, std::vector<int64_t>,
                      channel_filter>(),
             "channels"_a = usual.channels, "oversample"_a = usual.oversample,
             "kind"_a = usual.kind, "grid"_a = usual.grid, "selected"_a = py::tuple(),
             "filter"_a = usual.filter);
    module.def("channels_in", &channels_in, "sample_rate"_a, "spacing"_a, "kind"_a = usual.kind,
               "The number of channels of a raster in hertz, which must be whole.");
    py::class_<channel_list>(module, "channel_list",
                             "Channels at any centres and of any widths, in hertz.")
        .def(py::init<double, std::vector<double>, std::vector<double>, std::vector<int64_t>,
                      double, double>(),
             "sample_rate"_a, "centers"_a, "widths"_a, "decimations"_a = py::tuple(),
             "transition"_a = channel_list().transition,
             "attenuation_db"_a = channel_list().attenuation_db);
}

void bind_blocks(py::module &module)
{
    bind_block<band_channelizer>(module, "band_channelizer",
                                 "Splits a band into any number of equal channels.",
                                 "plan"_a = band_plan(), "vector_output"_a = false,
                                 "format"_a = "float", "engine"_a = "auto")
        .def("set_filter", &band_channelizer::set_filter, "filter"_a)
        .def("set_selected", &band_channelizer::set_selected, "selected"_a)
        .def("delay", &band_channelizer::delay, "In input samples.")
        .def("decimation", &band_channelizer::decimation)
        .def("centers", &band_channelizer::centers, "Of each output, in cycles per input sample.")
        .def("engine", &band_channelizer::engine, "The one in use.");
    bind_block<band_synthesizer>(module, "band_synthesizer", "Joins channels into a band.",
                                 "plan"_a = band_plan(), "vector_input"_a = false)
        .def("delay", &band_synthesizer::delay, "In output samples.")
        .def("error_db", &band_synthesizer::error_db, "Of the round trip, under a white signal.");
    bind_block<channel_bank>(module, "channel_bank", "Takes any channels out of a band.",
                             "channels"_a, "real"_a = false, "format"_a = "float")
        .def("set_channels", &channel_bank::set_channels, "centers"_a, "widths"_a)
        .def("decimations", &channel_bank::decimations)
        .def("delay", &channel_bank::delay, "In input samples.");
}

void bind_kernels(py::module &core)
{
    const char *doc = "Like the block, without a flowgraph. For one thread at a time.";
    py::class_<array_channelizer>(core, "band_channelizer", doc)
        .def(py::init([](const band_plan &plan, const std::string &engine) {
                 return array_channelizer{make_band_channelizer(plan, "float", engine),
                                          plan.kind == "real"};
             }),
             "plan"_a = band_plan(), "engine"_a = "auto")
        .def("process", &array_channelizer::process, "samples"_a, "out"_a = py::none(),
             "Returns a row for each output, in `out` if that is given.")
        .def("delay", [](const array_channelizer &self) { return self.shape().delay; })
        .def("frame", [](const array_channelizer &self) { return self.shape().frame; })
        .def("engine", [](const array_channelizer &self) { return engine_of(self.kernel.get()); })
        .def("centers",
             [](const array_channelizer &self) { return centers_of(self.kernel.get()); });
    py::class_<array_synthesizer>(core, "band_synthesizer", doc)
        .def(py::init([](const band_plan &plan) {
                 return array_synthesizer{make_band_synthesizer(plan), plan.kind == "real"};
             }),
             "plan"_a = band_plan())
        .def("process", &array_synthesizer::process, "channels"_a, "Takes a row for each channel.")
        .def("delay", [](const array_synthesizer &self) { return self.shape().delay; })
        .def("frame", [](const array_synthesizer &self) { return self.shape().frame; })
        .def("error_db", [](const array_synthesizer &self) {
            return mclab_band_synthesizer_error_db(self.kernel.get());
        });
    py::class_<array_bank>(core, "channel_bank", doc)
        .def(py::init([](const channel_list &channels, bool real) {
                 return array_bank{make_channel_bank(channels, real, "float"), real};
             }),
             "channels"_a, "real"_a = false)
        .def("process", &array_bank::process, "samples"_a, "Returns an array for each channel.")
        .def("decimations",
             [](const array_bank &self) { return decimations_of(self.kernel.get()); })
        .def("delay",
             [](const array_bank &self) { return mclab_channel_bank_delay(self.kernel.get()); });
}

} // namespace

BINDINGS(rest)
{
    bind_settings(module);
    bind_blocks(module);
    bind_kernels(core);
}
