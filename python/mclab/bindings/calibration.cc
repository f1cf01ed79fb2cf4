#include "live.h"

#include <gnuradio/mclab/adc_corrector.h>
#include <gnuradio/mclab/adc_estimators.h>
#include <mclab/adc_blind.h>
#include <mclab/adc_corrector.h>
#include <mclab/adc_tone.h>

namespace {

struct array_corrector {
    handle<mclab_adc_corrector> kernel;
    bool real;

    py::array process(const py::array &input) const
    {
        const py::array in = as_samples(input, real);
        py::array out(in.dtype(), in.size());
        mclab_adc_corrector_process(kernel.get(), in.data(), in.size(), out.mutable_data());
        return out;
    }
};

struct array_blind {
    handle<mclab_adc_blind> kernel;
    bool real;

    void process(const py::array &input) const
    {
        const py::array in = as_samples(input, real);
        mclab_adc_blind_process(kernel.get(), in.data(), in.size());
    }

    py::tuple update() const
    {
        mclab_adc_blind_result found;
        mclab_adc_blind_update(kernel.get(), &found);
        return py::make_tuple(mclab_blind_status_text(found.status), found.adc,
                              found.standard_error);
    }
};

struct tone_calibration {
    size_t lanes;
    unsigned zone;
    mclab_tone_estimate total{};

    py::dict measure(const array_of<float> &record)
    {
        mclab_tone_quality quality;
        mclab_tone_estimate found;
        const auto kernel =
            own(mclab_adc_tone_create, mclab_adc_tone_destroy, lanes, size_t(record.size()), zone);
        checked(mclab_adc_tone_measure, kernel.get(), record.data(), &quality, &found);
        mclab_tone_estimate_add(&total, &found);
        return py::dict("frequency"_a = quality.frequency, "amplitude"_a = quality.amplitude,
                        "sinad_db"_a = quality.sinad_db, "enob"_a = quality.enob,
                        "sfdr_db"_a = quality.sfdr_db, "worst_spur_dbc"_a = quality.worst_spur_dbc,
                        "clipped"_a = quality.clipped,
                        "hidden_harmonic"_a = quality.hidden_harmonic);
    }
};

py::array_t<double> interference(const mclab_adc &adc, int64_t fft_size, int64_t first_lane)
{
    const size_t size = within("fft_size", fft_size, 2, MCLAB_INTERFERENCE_MAX_SIZE);
    py::array_t<double> power({size, size});
    checked(mclab_adc_interference, &adc, size, count("first_lane", first_lane),
            power.mutable_data());
    return power;
}

template <class Block, class... Arguments>
void bind_estimator(py::module &module, const char *name, const char *doc,
                    const Arguments &...arguments)
{
    bind_block<Block>(module, name, doc, arguments...)
        .def(
            "adc", [](Block &self) { return self.adc(); }, "The last good estimate.")
        .def(
            "report", [](Block &self) { return to_python(self.message()); },
            "The last message, as a dictionary.")
        .def(
            "status", [](Block &self) { return self.status(); },
            "'good', or why the last attempt failed.");
}

} // namespace

BINDINGS(rest)
{
    module.def("interference", &interference, "adc"_a, "fft_size"_a, "first_lane"_a = 0,
               "Element [i, j] is the power that carrier j, at unit power, puts on carrier i.");
    module.def("training_symbol", &training_symbol, "carriers"_a,
               "QPSK, as the joint estimator expects it.");

    bind_live_block<adc_corrector>(
        module, "adc_corrector", "Undoes converter mismatch in the time domain.", "adc"_a,
        "real"_a = false, "taps"_a = 33, "bandwidth"_a = 0.85, "zone"_a = 1)
        .def("set_adc", &adc_corrector::set_adc, "adc"_a)
        .def("adc", &adc_corrector::adc)
        .def("delay", &adc_corrector::delay, "In samples.");

    bind_estimator<adc_joint_estimator>(
        module, "adc_joint_estimator", "Estimates mismatch and channel from training symbols.",
        "lanes"_a = 8, "fft_size"_a = 64, "prefix"_a = 16, "active"_a = 0, "training_symbols"_a = 6,
        "data_symbols"_a = 100, "iterations"_a = 3, "tolerance"_a = 0.0, "memory"_a = 0.0,
        "training"_a = py::tuple());
    bind_estimator<adc_blind_estimator>(
        module, "adc_blind_estimator", "Estimates mismatch from an ordinary signal.", "lanes"_a = 8,
        "real"_a = false, "interval"_a = 262144, "memory"_a = 0.95);
    bind_estimator<adc_tone_estimator>(module, "adc_tone_estimator",
                                       "Estimates mismatch from a test tone.", "lanes"_a = 8,
                                       "record_length"_a = 8192, "zone"_a = 1);

    py::class_<array_corrector>(core, "adc_corrector", "Like the block, without a flowgraph.")
        .def(py::init(
                 [](const mclab_adc &adc, bool real, int64_t taps, double bandwidth, int64_t zone) {
                     const mclab_adc_corrector_config config{real, count("taps", taps), bandwidth,
                                                             count<unsigned>("zone", zone)};
                     return array_corrector{own(mclab_adc_corrector_create,
                                                mclab_adc_corrector_destroy, &adc, &config),
                                            real};
                 }),
             "adc"_a, "real"_a, "taps"_a, "bandwidth"_a, "zone"_a)
        .def("process", &array_corrector::process, "samples"_a)
        .def("delay", [](const array_corrector &self) {
            return mclab_adc_corrector_delay(self.kernel.get());
        });

    py::class_<array_blind>(core, "adc_blind",
                            "Like the blind estimator's block, without a flowgraph.")
        .def(py::init([](int64_t lanes, bool real, double memory) {
                 return array_blind{own(mclab_adc_blind_create, mclab_adc_blind_destroy,
                                        count("lanes", lanes), real, memory),
                                    real};
             }),
             "lanes"_a, "real"_a = false, "memory"_a = 1.0)
        .def("process", &array_blind::process, "samples"_a)
        .def("update", &array_blind::update,
             "Returns the status, the estimate and its standard error.");

    py::class_<tone_calibration>(core, "adc_tone",
                                 "Merges the estimates from records of a test tone.")
        .def(py::init([](int64_t lanes, int64_t zone) {
                 return tone_calibration{count("lanes", lanes), count<unsigned>("zone", zone)};
             }),
             "lanes"_a, "zone"_a = 1)
        .def("measure", &tone_calibration::measure, "record"_a,
             "Takes a record in, and returns its quality.")
        .def("values",
             [](const tone_calibration &self) {
                 return rail_to_dict(self.total.value, self.total.lanes);
             })
        .def("standard_errors", [](const tone_calibration &self) {
            return rail_to_dict(self.total.standard_error, self.total.lanes);
        });
    core.attr("max_tone_record") = int(MCLAB_TONE_MAX_RECORD);
}
