#include "benchmark/benchmark.h"

#include <gnuradio/fft/fft.h>
#include <gnuradio/filter/fir_filter.h>
#include <mclab/adc_corrector.h>
#include <mclab/adc_injector.h>
#include <mclab/zf_equalizer.h>

namespace {

constexpr size_t fft_size = 2048;

mclab_adc ten_percent(size_t lanes)
{
    mclab_adc adc;
    checked(mclab_adc_draw, &adc, lanes, 10, 1, 1);
    return adc;
}

contender bare_fft(size_t size)
{
    const auto fft = std::make_shared<gr::fft::fft_complex_fwd>(size);
    const buffer x = noise(size);
    std::copy(x.begin(), x.end(), fft->get_inbuf());
    return {"FFTW, measured plan", size, [=] { fft->execute(); }};
}

} // namespace

BENCHMARK(injector)
{
    const auto adc = ten_percent(8);
    buffer in = noise(call_size), out(call_size);
    for (const size_t size : {size_t(0), fft_size}) {
        const mclab_adc_injector_config config{false, size, 0, 0, 0};
        const auto ours = own(mclab_adc_injector_create, mclab_adc_injector_destroy, &adc, &config);
        race({size ? "injector_symbol" : "injector_stream", call_size,
              [&] { mclab_adc_injector_process(ours.get(), in.data(), call_size, out.data()); }},
             {size ? bare_fft(size) : memcpy_of(call_size)});
    }
}

BENCHMARK(equalizer)
{
    buffer in = noise(call_size), out(call_size);
    const mclab_ofdm_layout layout{fft_size, 0, nullptr, 0};
    for (const size_t lanes : {4, 8, 32}) {
        const std::string name = "equalizer_" + std::to_string(lanes);
        if (!wanted(name))
            continue;
        const auto adc = ten_percent(lanes);
        const auto ours = own(mclab_zf_equalizer_create, mclab_zf_equalizer_destroy, &adc, &layout,
                              nullptr, 0, nullptr);
        race({name, call_size,
              [&] {
                  mclab_zf_equalizer_process(ours.get(), samples(in.data()), call_size / fft_size,
                                             samples(out.data()));
              }},
             {bare_fft(fft_size)});
    }
}

BENCHMARK(corrector)
{
    buffer in = noise(call_size + 64), out(call_size);
    const mclab_adc_corrector_config config{false, 33, 0.85, 1};
    gr::filter::kernel::fir_filter_ccf fir(std::vector<float>(config.n_taps, 0.1F));
    for (const size_t lanes : {4, 8, 32}) {
        const auto adc = ten_percent(lanes);
        const auto ours =
            own(mclab_adc_corrector_create, mclab_adc_corrector_destroy, &adc, &config);
        race({"corrector_" + std::to_string(lanes), call_size,
              [&] { mclab_adc_corrector_process(ours.get(), in.data(), call_size, out.data()); }},
             {{"GNU Radio fir_filter_ccf", call_size,
               [&] { fir.filterN(out.data(), in.data(), call_size); }}});
    }
}
