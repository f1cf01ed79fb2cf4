#include "benchmark/benchmark.h"

#include <itpp/itcomm.h>
#include <mclab/link.h>

BENCHMARK(ofdm_link)
{
    constexpr int size = 2048, bits = 4 * size;
    constexpr double ebn0_db = 10;
    mclab_link_config config{};
    config.qam = "16";
    config.layout.fft_size = size;
    config.frame_symbols = 1;
    const auto ours = own(mclab_link_create, mclab_link_destroy, &config);
    mclab_link_counts counts{};

    const itpp::QAM qam(16);
    itpp::OFDM ofdm(size, 0);
    itpp::AWGN_Channel channel(1 / (4 * std::pow(10, ebn0_db / 10)));
    itpp::BERC counter;
    race({"link", bits,
          [&] { mclab_link_run(ours.get(), ebn0_db, counts.frames, 1, &counts, nullptr); }},
         {{"IT++", bits,
           [&] {
               const itpp::bvec sent = itpp::randb(bits);
               counter.count(sent, qam.demodulate_bits(ofdm.demodulate(
                                       channel(ofdm.modulate(qam.modulate_bits(sent))))));
           }}},
         "bit/s");
}
