#include "convert/multirate.h"
#include "link_settings.h"

#include <gnuradio/mclab/detection_filter.h>
#include <gnuradio/mclab/group_demodulator.h>
#include <gnuradio/mclab/uplink_source.h>
#include <mclab/mcdd_study.h>

namespace {

struct analysis {
    handle<mclab_mcdd_analysis> kernel;
};

struct rounding {
    handle<mclab_mcdd_rounding> kernel;
};

struct simulator {
    handle<mclab_mcdd_link> kernel;
};

py::dict result_to_dict(const mclab_mcdd_result &result)
{
    return py::dict("ber"_a = result.ber, "series_error"_a = result.series_error,
                    "symbols_error"_a = result.symbols_error,
                    "period_error"_a = result.period_error, "terms"_a = result.terms,
                    "at_limit"_a = result.at_limit);
}

template <auto method>
py::dict evaluate(const analysis &self, double ebn0_db)
{
    mclab_mcdd_result result;
    without_gil([&] { method(self.kernel.get(), ebn0_db, &result); });
    return result_to_dict(result);
}

py::dict rounding_series(const rounding &self, double ebn0_db, bool joint)
{
    mclab_mcdd_result result;
    mclab_mcdd_rounding_bounds bounds;
    without_gil([&] {
        checked(mclab_mcdd_rounding_series, self.kernel.get(), joint, ebn0_db, &result, &bounds);
    });
    auto found = py::dict(**result_to_dict(result), "sampling_error"_a = bounds.sampling_error,
                          "truncation_bound"_a = bounds.truncation_bound,
                          "interference_peak"_a = bounds.interference_peak,
                          "rounding_peak"_a = bounds.rounding_peak);
    if (joint)
        found["correlation"] = bounds.correlation;
    return found;
}

void bind_mcdd_blocks(py::module &module)
{
    using list = std::vector<double>;
    const uplink usual;
    py::class_<uplink>(
        module, "uplink",
        "An MF-TDMA signal. Each list has no value, one for all carriers, or one for each.")
        .def(py::init<int64_t, std::string, double, double, int64_t, int64_t, list, list, list,
                      list>(),
             "carriers"_a = usual.carriers, "kind"_a = usual.kind, "spacing"_a = usual.spacing,
             "rolloff"_a = usual.rolloff, "payload"_a = usual.payload, "gap"_a = usual.gap,
             "power_db"_a = list(), "phase"_a = list(), "timing"_a = list(), "frequency"_a = list())
        .def("samples_per_symbol", [](const uplink &self) {
            return mclab_uplink_samples_per_symbol(&mcdd_settings(self).config()->uplink);
        });

    py::class_<uplink_source, gr::block, gr::basic_block, uplink_source::sptr>(
        module, "uplink_source", "Sends QPSK carriers side by side.")
        .def(py::init(&uplink_source::make_with_pattern), "signal"_a = usual, "seed"_a = 0,
             "pattern"_a = 23)
        .def("set_carriers", &uplink_source::set_carriers, "signal"_a);

    bind_block<detection_filter>(module, "detection_filter",
                                 "A root-raised-cosine filter with a rate change of any ratio.",
                                 "samples_per_symbol"_a = 3, "rolloff"_a = 0.5, "length"_a = 25,
                                 "outputs_per_symbol"_a = 1, "first_time"_a = 0)
        .def("set_rolloff", &detection_filter::set_rolloff, "rolloff"_a)
        .def("set_length", &detection_filter::set_length, "length"_a)
        .def("taps", &detection_filter::taps);

    bind_block<group_demodulator>(
        module, "group_demodulator", "Demultiplexes and demodulates QPSK carriers.",
        "signal"_a = usual, "filter"_a = halfband_filter(), "detection_taps"_a = 25,
        "selected"_a = py::tuple(), "structure"_a = "multistage", "output"_a = "bits")
        .def("set_filter", &group_demodulator::set_filter, "filter"_a)
        .def("set_detection_taps", &group_demodulator::set_detection_taps, "detection_taps"_a)
        .def("bursts", &group_demodulator::bursts);
}

void bind_analysis(py::module &core)
{
    py::class_<analysis>(core, "mcdd_analysis")
        .def(py::init([](const mcdd_settings &chain, bool random_timing) {
            return without_gil([&] {
                return analysis{own(mclab_mcdd_analysis_create, mclab_mcdd_analysis_destroy,
                                    chain.config(), random_timing)};
            });
        }))
        .def(py::init(
            [](const mcdd_settings &chain, bool random_timing, size_t reach, size_t nodes) {
                return analysis{own(mclab_mcdd_analysis_truncated, mclab_mcdd_analysis_destroy,
                                    chain.config(), random_timing, reach, nodes)};
            }))
        .def("gqr", evaluate<mclab_mcdd_gqr>)
        .def("fse", evaluate<mclab_mcdd_fse>)
        .def("levels",
             [](const analysis &self) {
                 mclab_mcdd_levels levels;
                 mclab_mcdd_analysis_levels(self.kernel.get(), &levels);
                 return py::dict("signal"_a = levels.signal, "isi"_a = levels.isi,
                                 "aci"_a = levels.aci, "noise"_a = levels.noise,
                                 "eye"_a = levels.eye);
             })
        .def("coefficients", [](const analysis &self, size_t carrier) {
            std::vector<gr_complex> gains(
                mclab_mcdd_analysis_coefficients(self.kernel.get(), carrier, nullptr, 0));
            mclab_mcdd_analysis_coefficients(self.kernel.get(), carrier, samples(gains.data()),
                                             gains.size());
            return gains;
        });

    py::class_<rounding>(core, "mcdd_rounding")
        .def(py::init([](const mcdd_settings &chain, bool random_timing) {
            return rounding{own(mclab_mcdd_rounding_create, mclab_mcdd_rounding_destroy,
                                chain.config(), random_timing)};
        }))
        .def("gram_charlier", &rounding_series, "ebn0_db"_a, "joint"_a = false)
        .def("draw", [](const rounding &self, uint64_t seed, uint64_t draw) {
            return without_gil([&] {
                return analysis{own(mclab_mcdd_rounding_draw, mclab_mcdd_analysis_destroy,
                                    self.kernel.get(), seed, draw)};
            });
        });
}

} // namespace

BINDINGS(rest)
{
    bind_mcdd_blocks(module);
    py::class_<mcdd_settings>(core, "mcdd_chain")
        .def(py::init<uplink, halfband_filter, int64_t, std::vector<int64_t>, std::string>())
        .def(
            "multiplications",
            [](const mcdd_settings &self) {
                const auto &chain = *self.config();
                const mclab_channelizer_config grid{
                    chain.uplink.n_carriers, chain.uplink.kind, false, nullptr, 0, chain.filter};
                const auto kernel = own(mclab_demultiplexer_create, mclab_demultiplexer_destroy,
                                        chain.structure, &grid);
                return mclab_demultiplexer_describe(kernel.get())->multiplications *
                       mclab_uplink_samples_per_symbol(&chain.uplink);
            },
            "The demultiplexer's real multiplications in the time of one symbol.");
    bind_analysis(core);
    py::class_<simulator>(core, "mcdd_link")
        .def(py::init([](const mcdd_settings &chain, bool random_timing, uint64_t seed) {
            return simulator{own(mclab_mcdd_link_create, mclab_mcdd_link_destroy, chain.config(),
                                 random_timing, seed)};
        }))
        .def("run",
             [](const simulator &self, double ebn0_db, uint64_t first, uint64_t n) {
                 mclab_link_counts counts{};
                 without_gil([&] {
                     checked(mclab_mcdd_link_run, self.kernel.get(), ebn0_db, first, n, &counts);
                 });
                 return to_dict(counts);
             })
        .def_property_readonly("frame_bits", [](const simulator &self) {
            return mclab_mcdd_link_frame_bits(self.kernel.get());
        });
}
