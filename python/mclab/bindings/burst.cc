#include "bindings.h"
#include "convert/frames.h"

#include <gnuradio/mclab/burst_receiver.h>
#include <gnuradio/mclab/burst_transmitter.h>

namespace {

/// Like to_python() for the few types in a frame's description, and many times faster. Other
/// types are left out.
py::dict flat_dict(const pmt::pmt_t &dictionary)
{
    py::dict facts;
    for (auto rest = pmt::reverse(dictionary); !pmt::is_null(rest); rest = pmt::cdr(rest)) {
        const auto value = pmt::cdar(rest);
        const py::str key(pmt::symbol_to_string(pmt::caar(rest)));
        size_t n;
        if (pmt::is_bool(value))
            facts[key] = pmt::to_bool(value);
        else if (pmt::is_uint64(value))
            facts[key] = pmt::to_uint64(value);
        else if (pmt::is_integer(value))
            facts[key] = pmt::to_long(value);
        else if (pmt::is_real(value))
            facts[key] = pmt::to_double(value);
        else if (pmt::is_c32vector(value)) {
            const gr_complex *values = pmt::c32vector_elements(value, n);
            facts[key] = py::array_t<gr_complex>(py::ssize_t(n), values);
        }
    }
    return facts;
}

struct array_receiver {
    handle<mclab_burst_receiver> kernel;
    mclab_frame_kind kind;
    double sample_rate;

    py::dict describe(const mclab_frame &frame) const
    {
        py::dict facts = flat_dict(describe_frame(kernel.get(), frame, kind, sample_rate));
        facts["payload"] = py::bytes(reinterpret_cast<const char *>(frame.payload), frame.n_bytes);
        facts["points"] = py::array_t<gr_complex>(
            py::ssize_t(frame.n_points), reinterpret_cast<const gr_complex *>(frame.points));
        return facts;
    }

    py::list process(const array_of<gr_complex> &in) const
    {
        py::list frames;
        size_t done = 0, n_read;
        for (; const auto *frame = mclab_burst_receiver_process(
                   kernel.get(), samples(in.data()) + done, in.size() - done, &n_read);
             done += n_read)
            frames.append(describe(*frame));
        return frames;
    }

    py::list finish() const
    {
        py::list frames;
        while (const auto *frame = mclab_burst_receiver_finish(kernel.get()))
            frames.append(describe(*frame));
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

    core.def(
        "unpack_frame",
        [](const pmt::pmt_t &pdu) {
            if (!pdu)
                throw std::invalid_argument("a frame must be a PDU");
            const auto bytes = pmt::u8vector_elements(pmt::cdr(pdu));
            return py::make_tuple(
                flat_dict(pmt::car(pdu)),
                py::bytes(reinterpret_cast<const char *>(bytes.data()), bytes.size()));
        },
        "pdu"_a, "The dictionary and the payload of a burst receiver's PDU.");

    const frame_format usual;
    py::class_<frame_format>(module, "frame_format", "A kind of OFDM burst: lab, wifi or wifi-n.")
        .def(py::init<std::string, int64_t, int64_t, int64_t, qam_name, std::string, int64_t,
                      int64_t, int64_t, int64_t>(),
             "kind"_a = usual.kind, "fft_size"_a = usual.fft_size, "prefix"_a = usual.prefix,
             "active"_a = usual.active, "qam"_a = usual.qam, "code"_a = usual.code,
             "training_symbols"_a = usual.training_symbols, "data_symbols"_a = usual.data_symbols,
             "rate_mbps"_a = usual.rate_mbps, "test_bytes"_a = usual.test_bytes);

    py::class_<burst_transmitter, gr::block, gr::basic_block, burst_transmitter::sptr>(
        module, "burst_transmitter", "Sends OFDM frames.")
        .def(py::init([](const frame_format &format, int64_t gap, double rms, double peak,
                         bool test_frames, int64_t mcs, bool short_guard) {
                 auto block = burst_transmitter::make(format, gap, rms, peak, test_frames);
                 block->set_mcs(mcs, short_guard);
                 return block;
             }),
             "format"_a = usual, "gap"_a = 200, "rms"_a = 0.2, "peak"_a = 0.95,
             "test_frames"_a = true, "mcs"_a = 0, "short_guard"_a = false)
        .def("set_mcs", &burst_transmitter::set_mcs, "mcs"_a, "short_guard"_a = false)
        .def("set_gap", &burst_transmitter::set_gap, "gap"_a)
        .def("set_level", &burst_transmitter::set_level, "rms"_a, "peak"_a);

    bind_block<burst_receiver>(module, "burst_receiver", "Finds and decodes OFDM frames.",
                               "format"_a = usual, "sample_rate"_a = 20e6, "lanes"_a = 0)
        .def("set_sample_rate", &burst_receiver::set_sample_rate, "sample_rate"_a)
        .def("counts", [](burst_receiver &self) { return to_python(self.counts()); });

    py::class_<array_transmitter>(core, "burst_transmitter", "Like the block, without a flowgraph.")
        .def(py::init([](const frame_format &format, int64_t mcs, bool short_guard) {
                 const frame_settings settings(format);
                 auto kernel = own(mclab_burst_transmitter_create, mclab_burst_transmitter_destroy,
                                   settings.config());
                 choose_mcs(kernel.get(), settings.config()->kind, mcs, short_guard);
                 return array_transmitter{std::move(kernel)};
             }),
             "format"_a = usual, "mcs"_a = 0, "short_guard"_a = false)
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
        .def("finish", &array_receiver::finish,
             "Ends the stream: counts a frame that is cut off, and returns any that it hid.")
        .def("interrupt",
             [](const array_receiver &self) { mclab_burst_receiver_interrupt(self.kernel.get()); })
        .def("adc", &array_receiver::adc)
        .def("counts", [](const array_receiver &self) {
            return flat_dict(describe_counts(self.kernel.get()));
        });
}
