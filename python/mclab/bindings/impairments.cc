#include "bindings.h"

#include <mclab/adc_injector.h>
#include <mclab/awgn.h>
#include <mclab/fading.h>
#include <mclab/fir.h>
#include <mclab/oscillator.h>

namespace {

class impairments {
public:
    void amplifier(const std::string &model, double backoff_db, bool at_output, double power,
                   double smoothness)
    {
        const mclab_amplifier_config config{
            to_amplifier_model(model), backoff_db, at_output, power, smoothness, false};
        const auto kernel = std::make_shared<mclab_amplifier>();
        checked(mclab_amplifier_init, kernel.get(), &config);
        add(kernel, mclab_amplifier_process);
    }

    void multipath(const std::vector<gr_complex> &taps)
    {
        add(own(mclab_fir_create, mclab_fir_destroy, samples(taps.data()), taps.size()),
            mclab_fir_process);
    }

    void fading(const std::vector<mclab_path> &paths, bool interpolate, double doppler,
                uint64_t seed)
    {
        const mclab_fading_config config{
            {paths.data(), paths.size(), interpolate}, doppler, 0, {}, seed};
        auto kernel = own(mclab_fading_create, mclab_fading_destroy, &config);
        d_delay += mclab_fading_delay(kernel.get());
        add(std::move(kernel), mclab_fading_process);
    }

    void oscillator(double frequency, double linewidth, uint64_t seed)
    {
        add(own(mclab_oscillator_create, mclab_oscillator_destroy, frequency, linewidth, seed),
            mclab_oscillator_process);
    }

    void noise(double snr_db, double power, uint64_t seed)
    {
        const mclab_noise_level level{snr_db, 1, power};
        add(own(mclab_awgn_create, mclab_awgn_destroy, &level, seed), mclab_awgn_process);
    }

    void converter(const mclab_adc &adc, unsigned bits, double full_scale)
    {
        const mclab_adc_injector_config config{false, 0, 0, bits, full_scale};
        auto kernel = own(mclab_adc_injector_create, mclab_adc_injector_destroy, &adc, &config);
        mclab_adc_injector_seek(kernel.get(),
                                (adc.lanes - 1) * d_delay); // lane 0 stays on the first sample
        d_delay += mclab_adc_injector_delay(kernel.get());
        add(std::move(kernel), mclab_adc_injector_process);
    }

    py::array_t<gr_complex> process(const array_of<gr_complex> &in) const
    {
        py::array_t<gr_complex> out(in.size(), in.data());
        for (const auto &stage : d_stages)
            stage(samples(out.mutable_data()), out.size());
        return out;
    }

    size_t delay() const { return d_delay; }

private:
    template <class Kernel, class Process>
    void add(Kernel kernel, Process process)
    {
        d_stages.emplace_back([shared = std::shared_ptr(std::move(kernel)), process](
                                  mclab_cf32 *x, size_t n) { process(shared.get(), x, n, x); });
    }

    std::vector<std::function<void(mclab_cf32 *, size_t)>> d_stages;
    size_t d_delay = 0;
};

} // namespace

BINDINGS(rest)
{
    py::class_<impairments>(
        core, "impairments",
        "Applies impairments in the order of their adding. Frequencies are in cycles per sample.")
        .def(py::init())
        .def("amplifier", &impairments::amplifier)
        .def("multipath", &impairments::multipath)
        .def("fading", &impairments::fading)
        .def("oscillator", &impairments::oscillator)
        .def("noise", &impairments::noise)
        .def("converter", &impairments::converter)
        .def("process", &impairments::process)
        .def("delay", &impairments::delay);
}
