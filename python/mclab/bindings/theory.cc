#include "link_settings.h"

#include <mclab/doppler.h>
#include <mclab/ideal_ber.h>
#include <mclab/predictor.h>

namespace {

py::array_t<double> ideal_ber(const qam_name &name, const array_of<double> &ebn0_db, double rice_k)
{
    const auto qam = to_qam(name);
    py::array_t<double> ber(ebn0_db.request().shape);
    checked(mclab_ideal_ber, &qam, rice_k, ebn0_db.data(), size_t(ebn0_db.size()),
            ber.mutable_data());
    return ber;
}

mclab_superblock superblock(double doppler, int64_t fft_size, int64_t prefix, int64_t symbols)
{
    return {doppler, count("fft_size", fft_size), count("prefix", prefix),
            count("symbols", symbols)};
}

template <auto statistic>
double of_superblock(double doppler, int64_t fft_size, int64_t prefix, int64_t symbols)
{
    const auto block = superblock(doppler, fft_size, prefix, symbols);
    double value;
    checked(statistic, &block, &value);
    return value;
}

py::array_t<double> phi_density(const array_of<double> &phi, const std::vector<mclab_path> &paths,
                                double doppler, int64_t fft_size, int64_t prefix, int64_t symbols)
{
    const auto block = superblock(doppler, fft_size, prefix, symbols);
    const mclab_profile profile{paths.data(), paths.size(), false};
    py::array_t<double> density(phi.request().shape);
    checked(mclab_phi_density, &block, &profile, phi.data(), size_t(phi.size()),
            density.mutable_data());
    return density;
}

std::vector<double> measure_phi(const std::vector<mclab_path> &paths, double doppler,
                                int64_t fft_size, int64_t prefix, int64_t symbols, int64_t n)
{
    const auto block = superblock(doppler, fft_size, prefix, symbols);
    const mclab_profile profile{paths.data(), paths.size(), false};
    std::vector<double> phi(within("n", n, 1, 100000000));
    checked(mclab_phi_measure, &block, &profile, 0, phi.size(), phi.data());
    return phi;
}

double interference_floor(const py::dict &point)
{
    const link_settings settings(point);
    const py::gil_scoped_release others_may_run;
    double ber;
    checked(mclab_interference_floor, settings.config(), settings.named(), &ber);
    return ber;
}

struct predictor {
    handle<mclab_predictor> kernel;

    predictor(const py::dict &point, const std::string &name)
    {
        const link_settings settings(point);
        const auto method =
            choice("method", name,
                   {"exact", "gaussian", "sa-mc", "sa-is", "analytic", "analytic-series",
                    "analytic-full", "analytic-independent", "sa-link"});
        const py::gil_scoped_release others_may_run;
        kernel = own(mclab_predictor_create_with, mclab_predictor_destroy, settings.config(),
                     settings.named(), mclab_prediction(method));
    }

    size_t carriers() const { return mclab_predictor_carriers(kernel.get()); }

    const char *warning() const { return mclab_predictor_warning(kernel.get()); }

    double ber(double ebn0_db, double *by_carrier) const
    {
        const py::gil_scoped_release others_may_run;
        double mean;
        checked(mclab_predictor_ber, kernel.get(), ebn0_db, &mean, by_carrier);
        return mean;
    }

    py::array_t<double> by_carrier(double ebn0_db) const
    {
        py::array_t<double> values(static_cast<py::ssize_t>(carriers()));
        ber(ebn0_db, values.mutable_data());
        return values;
    }

    std::map<std::string, std::variant<uint64_t, double>> sample(double ebn0_db, uint64_t first,
                                                                 uint64_t n) const
    {
        const py::gil_scoped_release others_may_run;
        mclab_run_sums sums{};
        checked(mclab_predictor_sample, kernel.get(), ebn0_db, first, n, &sums);
        return {{"frames", sums.runs}, {"sum", sums.sum}, {"squares", sums.squares}};
    }

    double conditional(double ebn0_db, const array_of<uint16_t> &labels,
                       const array_of<gr_complex> &channel) const
    {
        if (size_t(labels.size()) != carriers() || size_t(channel.size()) != carriers())
            throw std::invalid_argument(
                "labels and channel must have one value for each active carrier");
        double value;
        checked(mclab_predictor_conditional, kernel.get(), ebn0_db, labels.data(),
                samples(channel.data()), &value);
        return value;
    }
};

} // namespace

BINDINGS(rest)
{
    core.def("ideal_ber", &ideal_ber, "qam"_a, "ebn0_db"_a, "rice_k"_a);
    core.def("ici_power", py::vectorize(of_superblock<mclab_ici_power>));
    core.def("rho_p", py::vectorize(of_superblock<mclab_rho_p>));
    core.def("phi_density", &phi_density);
    core.def("measure_phi", &measure_phi);
    core.def("interference_floor", &interference_floor, "point"_a);
    py::class_<predictor>(core, "predictor", "One method for one link. Each thread needs its own.")
        .def(py::init<const py::dict &, const std::string &>(), "point"_a, "method"_a)
        .def_property_readonly("carriers", &predictor::carriers)
        .def_property_readonly("warning", &predictor::warning)
        .def("ber",
             [](const predictor &self, double ebn0_db) { return self.ber(ebn0_db, nullptr); })
        .def("by_carrier", &predictor::by_carrier)
        .def("sample", &predictor::sample)
        .def("conditional", &predictor::conditional);
}
