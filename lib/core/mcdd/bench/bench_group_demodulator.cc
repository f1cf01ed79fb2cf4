// Eight carriers with the block's defaults. No library has a peer. On noise every
// channel is searched for a burst at every half symbol.
#include "benchmark/benchmark.h"

#include <mclab/group_demodulator.h>

BENCHMARK(group_demodulator)
{
    constexpr size_t carriers = 8, size = 1064 * 12 * 4; // four bursts
    const mclab_mcdd_config config{{carriers, MCLAB_INPUT_COMPLEX, 1.5, 0.5, 1000, 0, nullptr},
                                   MCLAB_MULTISTAGE,
                                   {nullptr, 0, 70, {}, 0},
                                   25,
                                   nullptr,
                                   0};
    for (const bool bursts : {true, false}) {
        const std::string name = bursts ? "group_demodulator" : "group_demodulator_on_noise";
        if (!wanted(name))
            continue;
        buffer in = noise(size);
        const auto source =
            own(mclab_uplink_source_create, mclab_uplink_source_destroy, &config.uplink, 0);
        for (int twice = 0; bursts && twice < 2; twice++) // the second stretch can be repeated
            mclab_uplink_source_process(source.get(), size, in.data());
        const auto ours =
            own(mclab_group_demodulator_create, mclab_group_demodulator_destroy, &config, 0);
        std::vector<std::vector<uint8_t>> bits(carriers, std::vector<uint8_t>(size));
        uint8_t *ports[carriers];
        for (size_t k = 0; k < carriers; k++)
            ports[k] = bits[k].data();
        size_t written[carriers];
        race({name, size,
              [&] {
                  mclab_group_demodulator_process(ours.get(), in.data(), size, nullptr, ports,
                                                  written);
              }},
             {memcpy_of(size)});
    }
}
