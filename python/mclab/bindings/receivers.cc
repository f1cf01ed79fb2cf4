#include "convert/readings.h"
#include "live.h"
#include "reports.h"

#include <gnuradio/mclab/iq_corrector.h>
#include <gnuradio/mclab/ofdm_receiver.h>
#include <gnuradio/mclab/predistorter.h>

namespace {

py::object estimate_iq(const array_of<gr_complex> &in,
                       const std::optional<array_of<gr_complex>> &training, int64_t taps)
{
    mclab_iq_estimate estimate;
    if (!training) {
        if (taps != 1)
            throw std::invalid_argument("taps has no effect without training");
        checked(mclab_iq_estimate_blindly, samples(in.data()), in.size(), &estimate);
        return to_python(reading_of(estimate));
    }
    if (in.size() < training->size())
        throw std::invalid_argument("there are fewer samples than the training has");
    const mclab_iq_training known{samples(training->data()), size_t(training->size()),
                                  count("taps", taps)};
    checked(mclab_iq_estimate_from_training, &known, samples(in.data()), &estimate);
    return to_python(reading_of(estimate));
}

py::array correct_iq(const array_of<gr_complex> &in, double gain_db, double phase_deg)
{
    py::array_t<gr_complex> out(std::vector(in.shape(), in.shape() + in.ndim()));
    checked(mclab_iq_correct, gain_db, phase_deg, samples(in.data()), in.size(),
            samples(out.mutable_data()));
    return out;
}

void bind_iq(py::module &module)
{
    module.def("estimate_iq", &estimate_iq, "samples"_a, "training"_a = py::none(), "taps"_a = 1,
               "A receiver's IQ imbalance: blindly, or from the `training` with which the samples\n"
               "start, behind a channel of `taps` taps. Returns gain_db, phase_deg, image_db, and\n"
               "from training the frequency offset in cycles per sample.");
    module.def("correct_iq", &correct_iq, "samples"_a, "gain_db"_a, "phase_deg"_a,
               "The samples with this IQ imbalance undone.");
    with_report(bind_live_block<iq_corrector>(
                    module, "iq_corrector", "Finds a receiver's IQ imbalance and undoes it.",
                    "adapt"_a = true, "gain_db"_a = 0.0, "phase_deg"_a = 0.0,
                    "interval"_a = 1048576, "training"_a = py::tuple(), "taps"_a = 1))
        .def("set_adapt", &iq_corrector::set_adapt, "adapt"_a)
        .def("set_gain_db", &iq_corrector::set_gain_db, "gain_db"_a)
        .def("set_phase_deg", &iq_corrector::set_phase_deg, "phase_deg"_a);
}

} // namespace

BINDINGS(rest)
{
    bind_iq(module);
    bind_block<pilot_inserter>(module, "pilot_inserter", "Puts pilots among the data points.",
                               "fft_size"_a = 64, "prefix"_a = 16, "active"_a = 0, "symbols"_a = 16,
                               "pattern"_a = "comb", "spacing"_a = 0, "period"_a = 4)
        .def("data_points", &pilot_inserter::data_points, "The data points in a frame.");

    with_report(bind_live_block<ofdm_receiver>(
                    module, "ofdm_receiver",
                    "Estimates the channel from pilots, cancels interference, and equalizes.",
                    "fft_size"_a = 64, "prefix"_a = 16, "active"_a = 0, "symbols"_a = 16,
                    "pattern"_a = "comb", "spacing"_a = 0, "period"_a = 4, "estimator"_a = "mmse",
                    "tracking"_a = true, "taps"_a = 0, "qam"_a = 16, "cancel_ici"_a = false,
                    "cancel_iq"_a = false, "cancel_clipping"_a = false, "model"_a = "clipper",
                    "backoff_db"_a = 6.0, "smoothness"_a = 2.0, "oversample"_a = 1, "rounds"_a = 5))
        .def("set_estimator", &ofdm_receiver::set_estimator, "estimator"_a)
        .def("set_tracking", &ofdm_receiver::set_tracking, "tracking"_a)
        .def("set_cancel_ici", &ofdm_receiver::set_cancel_ici, "cancel_ici"_a)
        .def("set_cancel_iq", &ofdm_receiver::set_cancel_iq, "cancel_iq"_a)
        .def("set_cancel_clipping", &ofdm_receiver::set_cancel_clipping, "cancel_clipping"_a)
        .def("set_backoff_db", &ofdm_receiver::set_backoff_db, "backoff_db"_a)
        .def("set_smoothness", &ofdm_receiver::set_smoothness, "smoothness"_a);

    bind_live_block<predistorter>(module, "predistorter", "Straightens the amplifier that follows.",
                                  "enabled"_a = true, "range"_a = 1.0, "gains"_a = py::tuple())
        .def("set_enabled", &predistorter::set_enabled, "enabled"_a);
    with_report(bind_block<predistorter_trainer>(
        module, "predistorter_trainer",
        "Learns a predistorter's tables from an amplifier's input and output.", "memory"_a = 1,
        "interval"_a = 65536));
}
