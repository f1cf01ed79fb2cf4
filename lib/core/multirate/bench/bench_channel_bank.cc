// Channels of 12.5 kHz out of 2.4 MS/s. GNU Radio's users give each a translating filter, of which
// the FFT kind is the fastest; it is spared its rotator here.
#include "benchmark/benchmark.h"

#include <gnuradio/filter/fft_filter.h>
#include <gnuradio/filter/firdes.h>
#include <mclab/channel_bank.h>

BENCHMARK(channel_bank)
{
    constexpr double width = 12.5e3 / 2.4e6;
    constexpr size_t decimation = 128, size = 1 << 18;
    for (const size_t n : {1, 16, 128}) {
        const std::string name = "channel_bank_" + std::to_string(n);
        if (!wanted(name))
            continue;
        std::vector<mclab_bank_channel> channels;
        buffer in = noise(size), out(size + n);
        std::vector<mclab_cf32 *> ports;
        for (size_t k = 0; k < n; k++) {
            channels.push_back({(double(k) - 60.3) * width, width, decimation});
            ports.push_back(samples(&out[k * (size / decimation + 1)]));
        }
        const mclab_channel_bank_config config{channels.data(), n, false, {}, 0.25, 70};
        const auto ours = own(mclab_channel_bank_create, mclab_channel_bank_destroy, &config);
        std::vector<size_t> written(n);

        const auto taps =
            gr::filter::firdes::complex_band_pass_2(1, 1, 0.1, 0.1 + 1.25 * width, width / 4, 70);
        gr::filter::kernel::fft_filter_ccc filter(decimation, taps);
        // One filter runs, on whole blocks, and counts for its share of the channels.
        const int block = filter.set_taps(taps);
        buffer peer_in = noise(block * decimation), peer_out(block);
        race({name, size,
              [&] {
                  mclab_channel_bank_process(ours.get(), in.data(), size, ports.data(),
                                             written.data());
              }},
             {{"GNU Radio fft_filter_ccc for each", block * decimation / n,
               [&] { filter.filter(block, peer_in.data(), peer_out.data()); }}});
    }
}
