// All three give two samples per channel spacing. Four taps a branch is the shortest polyphase
// filter that can reject 70 dB there; the peers' speed does not depend on the taps' values.
#include "benchmark/benchmark.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/filter/pfb_channelizer_ccf.h>
#include <liquid/liquid.h>
#include <mclab/channelizer.h>

namespace {

constexpr size_t taps_per_branch = 4;

/// Called outside the scheduler, and spared the cost of dealing its input into streams.
contender pfb_channelizer(size_t n, size_t size)
{
    std::vector<float> taps(taps_per_branch * n + 1);
    liquid_firdes_kaiser(taps.size(), 1.F / float(n), 70, 0, taps.data());
    taps.pop_back();
    const auto block = gr::filter::pfb_channelizer_ccf::make(n, taps, 2);
    block->set_detail(gr::make_block_detail(0, 0));
    const size_t n_out = 2 * size / n;
    const auto streams = std::make_shared<std::vector<buffer>>(2 * n, noise(n_out + 8));
    gr_vector_const_void_star in;
    gr_vector_void_star out;
    for (size_t k = 0; k < n; k++) {
        in.push_back((*streams)[k].data());
        out.push_back((*streams)[n + k].data());
    }
    gr_vector_int available(n, int(n_out));
    block->general_work(int(n_out), available, in, out); // the first call only notes the new taps
    return {"GNU Radio pfb_channelizer", size,
            [=, keep = streams]() mutable { block->general_work(int(n_out), available, in, out); }};
}

contender firpfbch2(size_t n, size_t size)
{
    const std::shared_ptr<firpfbch2_crcf_s> bank(
        firpfbch2_crcf_create_kaiser(LIQUID_ANALYZER, n, taps_per_branch / 2, 70),
        firpfbch2_crcf_destroy);
    return {"liquid firpfbch2", size, [=, in = noise(size), out = buffer(2 * size)]() mutable {
                for (size_t i = 0; i < size; i += n / 2)
                    firpfbch2_crcf_execute(bank.get(), &in[i], &out[2 * i]);
            }};
}

} // namespace

BENCHMARK(channelizer)
{
    for (const size_t n : {8, 64, 256, 1024}) {
        const std::string name = "channelizer_" + std::to_string(n);
        if (!wanted(name) && !wanted(name + "_vector"))
            continue;
        const size_t size = std::max(call_size, 32 * n), n_out = 2 * size / n;
        const mclab_channelizer_config config{n, MCLAB_INPUT_COMPLEX,    false, nullptr,
                                              0, {nullptr, 0, 70, {}, 0}};
        const auto ours = own(mclab_channelizer_create, mclab_channelizer_destroy, &config);
        buffer in = noise(size), vectors(2 * size);
        std::vector<buffer> streams(n, buffer(n_out + 8));
        std::vector<mclab_cf32 *> ports(n);
        for (size_t k = 0; k < n; k++)
            ports[k] = samples(streams[k].data());

        const std::vector<contender> peers = {pfb_channelizer(n, size), firpfbch2(n, size)};
        race({name, size,
              [&] { mclab_channelizer_process(ours.get(), in.data(), size, ports.data()); }},
             peers);
        race({name + "_vector", size,
              [&] {
                  mclab_channelizer_process_interleaved(ours.get(), in.data(), size,
                                                        samples(vectors.data()));
              }},
             peers);
    }
}
