#include "benchmark/benchmark.h"

#include <chrono>
#include <mclab/awgn.h>
#include <mclab/burst.h>

BENCHMARK(wifi_receiver)
{
    if (!wanted("wifi_receiver"))
        return;
    const mclab_frame_format format{MCLAB_FRAME_WIFI, 0, 0, 0, nullptr, nullptr, 0, 0, 54, 1500};
    const auto transmitter =
        own(mclab_burst_transmitter_create, mclab_burst_transmitter_destroy, &format);
    const auto receiver =
        own(mclab_burst_receiver_create, mclab_burst_receiver_destroy, &format, 0);
    std::vector<mclab_cf32> x;
    for (size_t n, frame = 0; frame < 8; frame++) {
        const mclab_cf32 *sent =
            checked(mclab_burst_transmitter_frame, transmitter.get(), nullptr, 0, &n);
        x.insert(x.end(), sent, sent + n);
    }
    const mclab_noise_level level{30, 1, 0.04};
    mclab_awgn_process(own(mclab_awgn_create, mclab_awgn_destroy, &level, 0).get(), x.data(),
                       x.size(), x.data());
    race({"wifi_receiver", x.size(),
          [&] {
              for (size_t done = 0, n_read; mclab_burst_receiver_process(
                       receiver.get(), x.data() + done, x.size() - done, &n_read);)
                  done += n_read;
          }},
         {{"real time", 2000, [] {
               for (const auto end =
                        std::chrono::steady_clock::now() + std::chrono::microseconds(100);
                    std::chrono::steady_clock::now() < end;) {
               }
           }}});
    const auto *counts = mclab_burst_receiver_counts(receiver.get());
    if (!counts->frames || counts->crc_errors)
        throw std::runtime_error("the receiver did not decode its frames");
}
