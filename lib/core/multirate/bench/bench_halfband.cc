#include "benchmark/benchmark.h"

#include <gnuradio/filter/fft_filter.h>
#include <gnuradio/filter/fir_filter.h>
#include <liquid/liquid.h>
#include <mclab/halfband.h>

namespace {

namespace kernel = gr::filter::kernel;

/// It sizes its FFT by the number of taps, so zeros after them can make it faster.
contender fft_filter(std::vector<float> taps, size_t padded, buffer &in, buffer &out, size_t size)
{
    taps.resize(padded);
    const auto filter = std::make_shared<kernel::fft_filter_ccf>(2, taps);
    const size_t step = 2 * size_t(filter->set_taps(taps)), used = size / step * step;
    return {"GNU Radio fft_filter_ccf, " + std::to_string(padded) + " taps", used,
            [=, &in, &out] { filter->filter(int(used / 2), in.data(), out.data()); }};
}

void race_halfband(const std::string &name, size_t n_taps, size_t size, mclab_sample_format format)
{
    if (!wanted(name))
        return;
    std::vector<float> taps(MCLAB_HALFBAND_MAX_TAPS);
    const mclab_halfband_spec spec{nullptr, n_taps, 0, MCLAB_HALFBAND_EQUIRIPPLE, 0};
    taps.resize(checked(mclab_halfband_design, &spec, n_taps == 15 ? 0.5 : 0.8, taps.data()));
    buffer in = noise(size + n_taps), out(size / 2);

    const auto ours = own(mclab_halfband_create, mclab_halfband_destroy, taps.data(), n_taps);
    kernel::fir_filter_ccf fir(taps);
    // liquid designs its own taps; this order has the same number of non-zero ones.
    const std::shared_ptr<resamp2_crcf_s> resamp2(resamp2_crcf_create((n_taps + 1) / 4, 0, 70),
                                                  resamp2_crcf_destroy);
    const size_t slow_size = std::min<size_t>(size, 1 << 20); // memory does not limit these two
    std::vector<contender> peers = {
        {"GNU Radio fir_filter_ccf", slow_size,
         [&] { fir.filterNdec(out.data(), in.data(), slow_size / 2, 2); }},
        {"liquid resamp2", slow_size, [&] {
             for (size_t m = 0; m < slow_size / 2; m++)
                 resamp2_crcf_decim_execute(resamp2.get(), &in[2 * m], &out[m]);
         }}};
    for (const size_t padded : {std::max<size_t>(n_taps, 33), size_t(65), size_t(129)})
        peers.push_back(fft_filter(taps, padded, in, out, size));
    race({name, size,
          [&] { mclab_halfband_process_format(ours.get(), format, in.data(), size, out.data()); }},
         peers);
}

} // namespace

BENCHMARK(halfband)
{
    constexpr size_t beyond_cache = 1 << 24;
    for (const size_t n_taps : {15, 47}) {
        const std::string name = "halfband_" + std::to_string(n_taps);
        race_halfband(name, n_taps, call_size, MCLAB_FORMAT_FLOAT);
        race_halfband(name + "_int16", n_taps, call_size, MCLAB_FORMAT_INT16);
        race_halfband(name + "_from_memory", n_taps, beyond_cache, MCLAB_FORMAT_FLOAT);
    }
    if (wanted("memcpy_from_memory")) {
        contender copy = memcpy_of(beyond_cache);
        copy.name = "memcpy_from_memory";
        race(copy, {memcpy_of(call_size)});
    }
}
