#include "live.h"

#include <gnuradio/mclab/adc_mismatch.h>
#include <gnuradio/mclab/zf_equalizer.h>

namespace {

using values = std::vector<double>;
using optional_values = std::optional<values>;

py::dict to_dict(const mclab_adc &adc)
{
    return py::dict("lanes"_a = adc.lanes, "i"_a = rail_to_dict(adc.i, adc.lanes),
                    "q"_a = rail_to_dict(adc.q, adc.lanes));
}

mclab_adc from_lists(const values &gain, const values &skew, const values &offset,
                     const optional_values &q_gain, const optional_values &q_skew,
                     const optional_values &q_offset, int64_t lanes)
{
    return make_adc(
        {gain, skew, offset},
        rail_lists{q_gain.value_or(gain), q_skew.value_or(skew), q_offset.value_or(offset)},
        count("lanes", lanes));
}

mclab_adc draw(int64_t lanes, double level_percent, int64_t seed, double rms)
{
    mclab_adc adc;
    checked(mclab_adc_draw, &adc, count("lanes", lanes), level_percent, rms,
            count<uint64_t>("seed", seed));
    return adc;
}

mclab_adc scaled(mclab_adc adc, double factor)
{
    checked(mclab_adc_scale, &adc, factor);
    return adc;
}

} // namespace

py::dict rail_to_dict(const mclab_adc_rail &rail, size_t lanes)
{
    return py::dict("gain"_a = values(rail.gain, rail.gain + lanes),
                    "skew"_a = values(rail.skew, rail.skew + lanes),
                    "offset"_a = values(rail.offset, rail.offset + lanes));
}

BINDINGS(shared_types)
{
    const py::tuple zeros;
    py::class_<mclab_adc>(module, "adc",
                          "The faults of an interleaved converter, one value per lane: "
                          "y[n] = (1 + gain) x(n + skew) + offset. An empty list means zeros, "
                          "and a Q list that is not given equals the I list.")
        .def(py::init(&from_lists), "gain"_a = zeros, "skew"_a = zeros, "offset"_a = zeros,
             "q_gain"_a = py::none(), "q_skew"_a = py::none(), "q_offset"_a = py::none(),
             "lanes"_a = 0)
        .def_static(
            "draw", &draw, "lanes"_a, "level_percent"_a, "seed"_a = 0, "rms"_a = M_SQRT1_2,
            "Gain, skew and offset/rms, each uniform within the level. rms is that of one rail.")
        .def_static("from_pmt", &adc_from_pmt, "message"_a)
        .def_readonly("lanes", &mclab_adc::lanes)
        .def("scaled", &scaled, "factor"_a, "A copy with every fault multiplied by the factor.")
        .def("to_dict", &to_dict)
        .def("to_pmt", &adc_to_pmt)
        .def(
            "__eq__",
            [](const mclab_adc &a, const mclab_adc &b) { return to_dict(a).equal(to_dict(b)); },
            py::is_operator())
        .def("__str__",
             [](const mclab_adc &adc) { return py::str("{}-lane ADC").format(adc.lanes); })
        .def("__repr__",
             [](const mclab_adc &adc) { return py::str("<adc {}>").format(to_dict(adc)); });

    bind_live_block<adc_mismatch>(
        module, "adc_mismatch", "Samples a signal as a mismatched converter would.", "adc"_a,
        "real"_a = false, "fft_size"_a = 0, "prefix"_a = 0, "bits"_a = 0, "full_scale"_a = 4.0)
        .def("set_adc", &adc_mismatch::set_adc, "adc"_a)
        .def("adc", &adc_mismatch::adc)
        .def("delay", &adc_mismatch::delay, "In samples.");

    bind_live_block<zf_equalizer>(module, "zf_equalizer",
                                  "Undoes converter mismatch and the channel.", "adc"_a,
                                  "channel"_a = py::tuple(), "fft_size"_a = 64, "prefix"_a = 16,
                                  "active"_a = 0, "taps"_a = 0, "mmse"_a = false)
        .def("set_adc", &zf_equalizer::set_adc, "adc"_a)
        .def("set_channel", &zf_equalizer::set_channel, "channel"_a)
        .def("adc", &zf_equalizer::adc)
        .def("singular", &zf_equalizer::singular);
}
