// COST 207 bad urban at 8 MS/s: 12 paths over 81 samples, at a Doppler of 0.28 spacings of 2048.
#include "benchmark/benchmark.h"

#include <gnuradio/channels/selective_fading_model.h>
#include <itpp/itcomm.h>
#include <mclab/efdom.h>

namespace {

constexpr double doppler = 0.28 / 2048;
constexpr float delays[] = {0, 1.6F, 3.2F, 6.4F, 12.8F, 17.6F, 25.6F, 40, 48, 57.6F, 65.6F, 80};
constexpr float powers_db[] = {-7, -3, -1, 0, -2, -6, -7, -1, -2, -7, -10, -15};

std::vector<mclab_path> bad_urban()
{
    std::vector<mclab_path> paths(std::size(delays));
    for (size_t p = 0; p < paths.size(); p++)
        paths[p] = {delays[p], std::pow(10, powers_db[p] / 10), MCLAB_SPECTRUM_JAKES, 0, 0};
    return paths;
}

contender gnu_radio(size_t n)
{
    std::vector<float> magnitudes;
    for (const auto &path : bad_urban())
        magnitudes.push_back(float(std::sqrt(path.power)));
    const auto block = gr::channels::selective_fading_model::make(
        8, doppler, false, 0, 1, {std::begin(delays), std::end(delays)}, magnitudes, 81);
    return {"GNU Radio selective_fading_model", n, [=, x = noise(n + 81), y = buffer(n)]() mutable {
                gr_vector_const_void_star in = {x.data()};
                gr_vector_void_star out = {y.data()};
                block->work(int(n), in, out);
            }};
}

contender it_plus_plus(size_t n, itpp::CORRELATED_METHOD method, const std::string &name)
{
    itpp::vec powers(std::size(delays));
    itpp::ivec taps(std::size(delays));
    for (int p = 0; p < powers.size(); p++) {
        powers(p) = powers_db[p];
        taps(p) = int(std::lround(delays[p]));
    }
    const auto channel = std::make_shared<itpp::TDL_Channel>(powers, taps);
    channel->set_norm_doppler(doppler);
    channel->set_correlated_method(method);
    return {"IT++ TDL_Channel, " + name, n,
            [=, x = itpp::randn_c(int(n)), y = itpp::cvec()]() mutable { channel->filter(x, y); }};
}

} // namespace

BENCHMARK(fading)
{
    const auto paths = bad_urban();
    buffer in = noise(call_size), out(call_size);
    for (const bool interpolate : {true, false}) {
        const std::string name = interpolate ? "fading" : "fading_nearest";
        if (!wanted(name))
            continue;
        const mclab_fading_config config{
            {paths.data(), paths.size(), interpolate}, doppler, 0, {}, 1};
        const auto ours = own(mclab_fading_create, mclab_fading_destroy, &config);
        race({name, call_size,
              [&] {
                  mclab_fading_process(ours.get(), samples(in.data()), call_size,
                                       samples(out.data()));
              }},
             {gnu_radio(call_size), it_plus_plus(call_size, itpp::Rice_MEDS, "sinusoids"),
              it_plus_plus(call_size, itpp::FIR, "FIR")});
    }
}

// Poggioni's channel time ratio, against our own exact model, for N = 2048 and four symbols.
BENCHMARK(efdom)
{
    const auto paths = bad_urban();
    const mclab_profile profile{paths.data(), paths.size(), false};
    const mclab_ofdm_layout layout{2048, 80, nullptr, 1664};
    const size_t n_symbols = 4, points = n_symbols * layout.n_active,
                 length = n_symbols * (layout.fft_size + layout.prefix);
    const mclab_efdom_config model{profile, 0.28, layout, n_symbols, 0, 1};
    const mclab_fading_config channel{profile, doppler, length, layout, 1};
    const auto efdom = own(mclab_efdom_create, mclab_efdom_destroy, &model);
    const auto fading = own(mclab_fading_create, mclab_fading_destroy, &channel);
    const auto ofdm = own(mclab_ofdm_create, mclab_ofdm_destroy, &layout);
    buffer in = noise(points), out(points), gains(length), signal(length);
    uint64_t number = 0;
    race({"efdom_channel", points,
          [&] {
              mclab_efdom_process(efdom.get(), number++, samples(in.data()), samples(out.data()),
                                  samples(gains.data()));
          }},
         {{"the exact model", points,
           [&] {
               mclab_ofdm_modulate(ofdm.get(), samples(in.data()), n_symbols,
                                   samples(signal.data()));
               mclab_fading_process_symbols(fading.get(), samples(signal.data()), n_symbols,
                                            samples(signal.data()), samples(gains.data()));
               mclab_ofdm_demodulate(ofdm.get(), samples(signal.data()), n_symbols,
                                     samples(out.data()));
           }}},
         "points/s");
}
