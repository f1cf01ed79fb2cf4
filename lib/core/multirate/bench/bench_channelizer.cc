// All give two samples per channel spacing. Four taps a branch is the shortest polyphase filter
// that can reject 70 dB there; the peers' speed does not depend on the taps' values.
#include "benchmark/benchmark.h"

#include <fftw3.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/filter/pfb_channelizer_ccf.h>
#include <liquid/liquid.h>
#include <mclab/band_synthesizer.h>

extern "C" void plain_fold(const float *in, const float *taps, size_t n, size_t n_rows,
                           float *rows);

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

/// Transforms `batch` rows at a time. It is spared its history, the sign of every second output,
/// and a port for each channel.
contender plain_polyphase(size_t n, size_t size, size_t batch)
{
    const auto rows = std::make_shared<buffer>(batch * n), out = std::make_shared<buffer>(2 * size);
    const auto fftw = [](cf *x) { return reinterpret_cast<fftwf_complex *>(x); };
    const int length = int(n);
    const std::shared_ptr<fftwf_plan_s> plan(
        fftwf_plan_many_dft(1, &length, int(batch), fftw(rows->data()), nullptr, 1, length,
                            fftw(out->data()), nullptr, 1, length, FFTW_FORWARD, FFTW_MEASURE),
        fftwf_destroy_plan);
    fftwf_forget_wisdom(); // or our own estimated plans would use it
    const size_t step = batch * n / 2, used = size / step * step;
    return {"plain polyphase", used,
            [=, in = noise(size + taps_per_branch * n), taps = noise(taps_per_branch * n)] {
                for (size_t i = 0; i < used; i += step) {
                    plain_fold(&samples(&in[i])->re, &samples(taps.data())->re, n, batch,
                               &samples(rows->data())->re);
                    fftwf_execute_dft(plan.get(), fftw(rows->data()), fftw(&(*out)[2 * i]));
                }
            }};
}

size_t size_for(size_t n)
{
    return std::max<size_t>(call_size / n / 32, 1) * 32 * n;
}

/// The plain bank with batches for each level of the cache, and the libraries' banks.
std::vector<contender> peers_for(size_t n)
{
    const size_t size = size_for(n);
    return {plain_polyphase(n, size, std::max<size_t>(1024 / n / 8 * 8, 2)),
            plain_polyphase(n, size, 2 * size / n), pfb_channelizer(n, size), firpfbch2(n, size)};
}

mclab_band_plan plan_for(size_t n)
{
    return {n,       2, MCLAB_INPUT_COMPLEX,        MCLAB_GRID_GNURADIO,
            nullptr, 0, {0, 0, 70, 0.1, nullptr, 0}};
}

/// A stream for each channel, an odd number of cache lines apart.
struct streams {
    buffer memory;
    std::vector<mclab_cf32 *> ports;

    streams(size_t n, size_t length) : memory(noise(n * (length + 8)))
    {
        for (size_t k = 0; k < n; k++)
            ports.push_back(samples(&memory[k * (length + 8)]));
    }
};

contender ours(const std::string &name, const mclab_band_plan &plan, bool vector,
               mclab_engine engine = MCLAB_ENGINE_AUTO, mclab_sample_format format = {},
               size_t size = 0)
{
    size = size ? size : size_for(plan.n_channels);
    const auto kernel =
        own(mclab_band_channelizer_create, mclab_band_channelizer_destroy, &plan, format, engine);
    const auto out = std::make_shared<streams>(plan.n_channels, 2 * size / plan.n_channels);
    return {name, size, [=, in = noise(size)] {
                if (vector)
                    mclab_band_channelizer_process_interleaved(kernel.get(), in.data(), size,
                                                               out->ports[0]);
                else
                    mclab_band_channelizer_process(kernel.get(), in.data(), size,
                                                   out->ports.data());
            }};
}

} // namespace

BENCHMARK(channelizer)
{
    for (const size_t n : {8, 10, 64, 96, 256, 1024, 4096}) {
        const std::string name = "channelizer_" + std::to_string(n);
        if (!wanted(name) && !wanted(name + "_vector"))
            continue;
        const auto peers = peers_for(n);
        race(ours(name + "_vector", plan_for(n), true), peers);
        race(ours(name, plan_for(n), false), peers);
    }
}

// What each option costs, against the usual plan on 64 channels.
BENCHMARK(channelizer_options)
{
    const auto usual = plan_for(64);
    auto clean = usual, critical = usual, edge = usual, real = usual;
    clean.filter = {0.8, 0.6, 70, 0.1, nullptr, 0};
    critical.oversample = 1;
    edge.grid = MCLAB_GRID_EDGE;
    real.kind = MCLAB_INPUT_REAL;
    const contender peer = ours("the usual plan", usual, true);
    for (const auto &[name, plan] :
         {std::pair("clean", clean), {"critical", critical}, {"edge", edge}, {"real", real}})
        race(ours(std::string("option_") + name, plan, true), {peer});
    race(ours("option_int16", usual, true, MCLAB_ENGINE_AUTO, MCLAB_FORMAT_INT16), {peer});
    if (wanted("option_from_memory"))
        race(ours("option_from_memory", usual, true, MCLAB_ENGINE_AUTO, {}, 1 << 24),
             {plain_polyphase(64, 1 << 24, 16)});
}

// The engines against each other, which gives the table that MCLAB_ENGINE_AUTO chooses by.
BENCHMARK(engines)
{
    const size_t few[] = {1, 6, 3, 4};
    for (const size_t n : {8, 64, 1024})
        for (const size_t n_selected : {0, 1, 2, 4}) {
            auto plan = plan_for(n);
            plan.grid = MCLAB_GRID_EDGE;
            std::vector<size_t> selected;
            for (size_t i = 0; i < n_selected; i++)
                selected.push_back(few[i] * n / 8);
            plan.selected = selected.data();
            plan.n_selected = n_selected;
            const std::string name = "engine_tree_" + std::to_string(n_selected ? n_selected : n) +
                                     "_of_" + std::to_string(n);
            if (wanted(name))
                race(ours(name, plan, false, MCLAB_ENGINE_TREE),
                     {ours("polyphase", plan, false, MCLAB_ENGINE_POLYPHASE)});
        }
    for (const size_t n : {31, 127, 251})
        if (const std::string name = "engine_fftw_" + std::to_string(n); wanted(name))
            race(ours(name, plan_for(n), false, MCLAB_ENGINE_FFTW),
                 {ours("polyphase", plan_for(n), false, MCLAB_ENGINE_POLYPHASE)});
}

BENCHMARK(synthesizer)
{
    for (const size_t n : {10, 64, 1024}) {
        const std::string name = "synthesizer_" + std::to_string(n);
        if (!wanted(name))
            continue;
        auto plan = plan_for(n);
        plan.filter = {0.8, 0.6, 70, 0.1, nullptr, 0};
        const size_t size = size_for(n);
        const auto kernel =
            own(mclab_band_synthesizer_create, mclab_band_synthesizer_destroy, &plan);
        const std::shared_ptr<firpfbch2_crcf_s> bank(
            firpfbch2_crcf_create_kaiser(LIQUID_SYNTHESIZER, n, taps_per_branch / 2, 70),
            firpfbch2_crcf_destroy);
        streams in(n, 2 * size / n);
        buffer out(size);
        race({name, size,
              [&] {
                  mclab_band_synthesizer_process(kernel.get(), in.ports.data(), 1, size / n,
                                                 out.data());
              }},
             {{"liquid firpfbch2", size, [&] {
                   for (size_t i = 0; i < size; i += n / 2)
                       firpfbch2_crcf_execute(bank.get(), &in.memory[2 * i], &out[i]);
               }}});
    }
}
