#include "bindings.h"
#include "convert/frames.h"

#include <gnuradio/mclab/burst_receiver.h>
#include <gnuradio/mclab/burst_transmitter.h>

namespace {

struct array_receiver {
    handle<mclab_burst_receiver> kernel;
    mclab_frame_kind kind;
    double sample_rate;

    py::list process(const array_of<gr_complex> &in) const
    {
        py::list frames;
        size_t done = 0, n_read;
        for (; const auto *frame = mclab_burst_receiver_process(
                   kernel.get(), samples(in.data()) + done, in.size() - done, &n_read);
             done += n_read) {
            py::dict facts = to_python(describe_frame(*frame, kind, sample_rate));
            facts["payload"] =
                py::bytes(reinterpret_cast<const char *>(frame->payload), frame->n_bytes);
            facts["points"] = py::array_t<gr_complex>(
                py::ssize_t(frame->n_points), reinterpret_cast<const gr_complex *>(frame->points));
            frames.append(facts);
        }
        return frames;
    }

    std::optional<mclab_adc> adc() const
    {
        mclab_adc found;
        return mclab_burst_receiver_adc(kernel.get(), &found) ? std::optional(found) : std::nullopt;
    }
};

struct array_transmitter {
    handle<mclab_burst_transmitter> kernel;

    py::array frame(const std::optional<std::string> &payload) const
    {
        size_t n;
        const auto *sent =
            checked(mclab_burst_transmitter_frame, kernel.get(),
                    payload ? reinterpret_cast<const uint8_t *>(payload->data()) : nullptr,
                    payload ? payload->size() : 0, &n);
        return py::array_t<gr_complex>(py::ssize_t(n), reinterpret_cast<const gr_complex *>(sent));
    }
};

py::dict frame_kinds()
{
    py::dict kinds;
    for (int i = 0; const auto *kind = mclab_frame_kind_traits(mclab_frame_kind(i), nullptr); i++)
        kinds[kind->name] = py::dict(
            "summary"_a = kind->summary, "settings"_a = py::str(kind->settings).attr("split")(),
            "sending_settings"_a = py::str(kind->sending_settings).attr("split")(),
            "sample_rate"_a = kind->sample_rate, "is_numbered"_a = kind->is_numbered,
            "is_802_11"_a = kind->is_802_11, "trains_lanes"_a = kind->trains_lanes);
    return kinds;
}

} // namespace

BINDINGS(rest)
{
    core.def("frame_kinds", frame_kinds, "The traits of each kind of frame, by its name.");

    const frame_format usual;
    py::class_<frame_format>(module, "frame_format", "A kind of OFDM burst: lab or wifi.")
        .def(py::init<std::string, int64_t, int64_t, int64_t, qam_name, std::string, int64_t,
                      int64_t, int64_t, int64_t>(),
             "kind"_a = usual.kind, "fft_size"_a = usual.fft_size, "prefix"_a = usual.prefix,
             "active"_a = usual.active, "qam"_a = usual.qam, "code"_a = usual.code,
             "training_symbols"_a = usual.training_symbols, "data_symbols"_a = usual.data_symbols,
             "rate_mbps"_a = usual.rate_mbps, "test_bytes"_a = usual.test_bytes);

    bind_block<burst_transmitter>(module, "burst_transmitter", "Sends OFDM frames.",
                                  "format"_a = usual, "gap"_a = 200, "rms"_a = 0.2, "peak"_a = 0.95,
                                  "test_frames"_a = true)
        .def("set_gap", &burst_transmitter::set_gap, "gap"_a)
        .def("set_level", &burst_transmitter::set_level, "rms"_a, "peak"_a);

    bind_block<burst_receiver>(module, "burst_receiver", "Finds and decodes OFDM frames.",
                               "format"_a = usual, "sample_rate"_a = 20e6, "lanes"_a = 0)
        .def("set_sample_rate", &burst_receiver::set_sample_rate, "sample_rate"_a)
        .def("counts", [](burst_receiver &self) { return to_python(self.counts()); });

    py::class_<array_transmitter>(core, "burst_transmitter", "Like the block, without a flowgraph.")
        .def(py::init([](const frame_format &format) {
                 return array_transmitter{own(mclab_burst_transmitter_create,
                                              mclab_burst_transmitter_destroy,
                                              frame_settings(format).config())};
             }),
             "format"_a = usual)
        .def("frame", &array_transmitter::frame, "payload"_a = py::none(),
             "The samples of the next frame, which carries these bytes or else the PRBS.");

    py::class_<array_receiver>(core, "burst_receiver", "Like the block, without a flowgraph.")
        .def(py::init([](const frame_format &format, double sample_rate, int64_t lanes) {
                 const frame_settings settings(format);
                 return array_receiver{own(mclab_burst_receiver_create,
                                           mclab_burst_receiver_destroy, settings.config(),
                                           count("lanes", lanes)),
                                       settings.config()->kind, sample_rate};
             }),
             "format"_a = usual, "sample_rate"_a = 20e6, "lanes"_a = 0)
        .def("process", &array_receiver::process, "samples"_a,
             "Returns a dictionary for each frame.")
        .def("interrupt",
             [](const array_receiver &self) { mclab_burst_receiver_interrupt(self.kernel.get()); })
        .def("adc", &array_receiver::adc)
        .def("counts", [](const array_receiver &self) {
            return to_python(describe_counts(*mclab_burst_receiver_counts(self.kernel.get())));
        });
}
