#include "convert/readings.h"
#include "reports.h"

#include <gnuradio/mclab/meters.h>

namespace {

using sample_array = array_of<gr_complex>;

/// A function refuses where a block can only say NaN.
py::object measured(const pmt::pmt_t &reading, const char *figure, const char *need)
{
    if (std::isnan(pmt::to_double(entry_of(reading, figure))))
        throw std::invalid_argument(std::string("there is nothing to measure: it needs ") + need);
    return to_python(reading);
}

py::object measure_evm(const sample_array &points, const std::optional<qam_name> &qam,
                       const std::optional<sample_array> &reference,
                       std::optional<int64_t> carriers)
{
    if (qam.has_value() == reference.has_value())
        throw std::invalid_argument("give either qam or reference");
    if (reference && reference->size() != points.size())
        throw std::invalid_argument("the reference must have as many points as the signal");
    const size_t n = count("carriers", carriers.value_or(points.ndim() == 2 ? points.shape(1) : 1));
    const auto constellation = to_qam(qam.value_or(4));
    const auto meter = own(mclab_evm_meter_create, mclab_evm_meter_destroy, &constellation, n);
    mclab_evm_meter_process(meter.get(), samples(points.data()),
                            reference ? samples(reference->data()) : nullptr, points.size());
    return measured(reading_of(*meter, n), "evm_db",
                    "finite points, and a reference that is not 0");
}

py::object measure_papr(const sample_array &in, std::optional<int64_t> window,
                        const std::optional<std::vector<double>> &levels_db)
{
    const auto meter = own(mclab_papr_meter_create, mclab_papr_meter_destroy,
                           count("window", window.value_or(in.ndim() == 2 ? in.shape(1) : 1)));
    mclab_papr_meter_process(meter.get(), samples(in.data()), in.size());
    return measured(reading_of(*meter, levels_db.value_or(usual_papr_levels())), "papr_db",
                    "a whole window of finite samples that are not all 0");
}

py::object measure_acp(const sample_array &in, double bandwidth, double spacing, double sample_rate,
                       int64_t fft_size)
{
    const auto meter =
        own(mclab_acp_meter_create, mclab_acp_meter_destroy, per_sample(bandwidth, sample_rate),
            per_sample(spacing, sample_rate), count("fft_size", fft_size));
    mclab_acp_meter_process(meter.get(), samples(in.data()), in.size());
    return measured(reading_of(*meter, fft_size), "acp_db",
                    "fft_size finite samples that are not all 0");
}

} // namespace

BINDINGS(rest)
{
    module.def(
        "evm", &measure_evm, "points"_a, "qam"_a = py::none(), "reference"_a = py::none(),
        "carriers"_a = py::none(),
        "The EVM of equalized points, against the nearest points of `qam` or against the\n"
        "`reference` that was sent. Points come from `carriers` carriers in turn; by default\n"
        "those are a table's columns. Returns evm_db, evm_percent, by_carrier_db, points, and\n"
        "trusted, which is false if wrong decisions hide part of the error.");
    module.def(
        "papr", &measure_papr, "samples"_a, "window"_a = py::none(), "levels_db"_a = py::none(),
        "The distribution of each window's peak power over the mean power. By default a window\n"
        "is a table's row, or else one sample. Returns papr_db (the highest), power, windows,\n"
        "and ccdf: the share of windows above each of levels_db.");
    module.def(
        "acp", &measure_acp, "samples"_a, "bandwidth"_a, "spacing"_a, "sample_rate"_a = 1.0,
        "fft_size"_a = 1024,
        "The power in the channels `spacing` below and above 0 Hz, over that in the channel at\n"
        "0 Hz. Returns lower_db, upper_db, acp_db (the worse), power, spectrum_db and spectra.");

    with_report(bind_block<evm_meter>(module, "evm_meter", "Measures the error vector magnitude.",
                                      "qam"_a = 16, "carriers"_a = 1, "has_reference"_a = false,
                                      "interval"_a = 100000));
    with_report(bind_block<papr_meter>(module, "papr_meter",
                                       "Measures the distribution of the peak-to-average ratio.",
                                       "window"_a = 1, "interval"_a = 1000000));
    with_report(bind_block<acp_meter>(
        module, "acp_meter", "Measures adjacent-channel power.", "bandwidth"_a = 0.2,
        "spacing"_a = 0.25, "sample_rate"_a = 1.0, "fft_size"_a = 1024, "interval"_a = 100000));
}
