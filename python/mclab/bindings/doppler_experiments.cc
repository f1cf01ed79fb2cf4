// Poggioni's experiments on the channel alone, without a code or a receiver.
#include "bindings.h"

#include <ctime>
#include <mclab/adc_joint.h>
#include <mclab/efdom.h>

namespace {

struct experiment {
    std::vector<mclab_path> paths;
    mclab_superblock block;

    mclab_profile profile() const { return {paths.data(), paths.size(), false}; }

    mclab_ofdm_layout layout() const { return {block.fft_size, block.prefix, nullptr, 0}; }

    double rho(size_t n, uint64_t seed) const
    {
        const auto channel = profile();
        double measured;
        checked(mclab_rho_measure, &block, &channel, seed, n, &measured);
        return measured;
    }

    /// The processor time for one superblock, as the mean of n, from the sent points to the
    /// received ones and their gains.
    template <class Pass>
    double seconds(size_t n, Pass pass) const
    {
        std::vector<mclab_cf32> sent(block.n_symbols * block.fft_size), received(sent), gains(sent);
        mclab_training_symbol(sent.size(), sent.data());
        const auto start = std::clock();
        for (size_t number = 0; number < n; number++)
            pass(number, sent.data(), received.data(), gains.data());
        return double(std::clock() - start) / CLOCKS_PER_SEC / double(n);
    }

    double exact_seconds(size_t n) const
    {
        const auto carriers = layout();
        const auto ofdm = own(mclab_ofdm_create, mclab_ofdm_destroy, &carriers);
        std::vector<mclab_cf32> signal(block.n_symbols * (block.fft_size + block.prefix));
        const mclab_fading_config config{profile(), block.doppler / double(block.fft_size),
                                         signal.size(), carriers, 0};
        const auto fading = own(mclab_fading_create, mclab_fading_destroy, &config);
        return seconds(n, [&](size_t, auto *sent, auto *received, auto *gains) {
            mclab_ofdm_modulate(ofdm.get(), sent, block.n_symbols, signal.data());
            mclab_fading_process_symbols(fading.get(), signal.data(), block.n_symbols,
                                         signal.data(), gains);
            mclab_ofdm_demodulate(ofdm.get(), signal.data(), block.n_symbols, received);
        });
    }

    double efdom_seconds(size_t n) const
    {
        const mclab_efdom_config config{profile(), block.doppler, layout(), block.n_symbols, 0, 0};
        const auto efdom = own(mclab_efdom_create, mclab_efdom_destroy, &config);
        return seconds(n, [&](size_t number, auto *sent, auto *received, auto *gains) {
            mclab_efdom_process(efdom.get(), number, sent, received, gains);
        });
    }
};

} // namespace

BINDINGS(rest)
{
    py::class_<experiment>(core, "doppler_experiment")
        .def(py::init([](const std::vector<mclab_path> &paths, double doppler, size_t fft_size,
                         size_t prefix, size_t symbols) {
            const mclab_superblock block{doppler, fft_size, prefix, symbols};
            double checked_power;
            checked(mclab_ici_power, &block, &checked_power);
            return experiment{paths, block};
        }))
        .def("rho", &experiment::rho, "n"_a, "seed"_a = 0)
        .def("exact_seconds", &experiment::exact_seconds)
        .def("efdom_seconds", &experiment::efdom_seconds);
}
