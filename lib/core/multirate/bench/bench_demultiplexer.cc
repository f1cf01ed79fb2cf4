#include "benchmark/benchmark.h"

#include <mclab/demultiplexer.h>

static contender structure(const std::string &name, mclab_structure kind, size_t n)
{
    const mclab_channelizer_config config{n, MCLAB_INPUT_ANALYTIC,   false, nullptr,
                                          0, {nullptr, 0, 70, {}, 0}};
    const std::shared_ptr kernel =
        own(mclab_demultiplexer_create, mclab_demultiplexer_destroy, kind, &config);
    const auto out = std::make_shared<buffer>(call_size + 8 * n);
    std::vector<mclab_cf32 *> rows;
    for (size_t k = 0; k < n; k++)
        rows.push_back(samples(&(*out)[k * (call_size / n + 8)]));
    return {name, call_size, [kernel, out, rows, in = noise(call_size)] {
                mclab_demultiplexer_process(kernel.get(), in.data(), call_size, rows.data());
            }};
}

BENCHMARK(demultiplexer)
{
    for (const size_t n : {8, 32})
        for (const auto &[name, kind] :
             {std::pair("single_stage_", MCLAB_SINGLE_STAGE), {"polyphase_", MCLAB_POLYPHASE}})
            if (wanted(name + std::to_string(n)))
                race(structure(name + std::to_string(n), kind, n),
                     {structure("multistage", MCLAB_MULTISTAGE, n)});
}
