#include "benchmark/benchmark.h"

#include <gnuradio/filter/fft_filter.h>
#include <gnuradio/filter/fir_filter.h>
#include <liquid/liquid.h>
#include <mclab/halfband.h>

BENCHMARK(halfband)
{
    namespace kernel = gr::filter::kernel;
    for (const size_t n_taps : {15, 47}) {
        std::vector<float> taps(MCLAB_HALFBAND_MAX_TAPS);
        const mclab_halfband_spec spec{nullptr, n_taps, 0, MCLAB_HALFBAND_EQUIRIPPLE, 0};
        taps.resize(checked(mclab_halfband_design, &spec, n_taps == 15 ? 0.5 : 0.8, taps.data()));
        buffer in = noise(call_size + n_taps), out(call_size);

        const auto ours = own(mclab_halfband_create, mclab_halfband_destroy, taps.data(), n_taps);
        kernel::fir_filter_ccf fir(taps);
        kernel::fft_filter_ccf fft(2, taps);
        const size_t fft_step = 2 * size_t(fft.set_taps(taps)),
                     fft_size = call_size / fft_step * fft_step;
        // liquid designs its own taps; this order has the same number of non-zero ones.
        const std::shared_ptr<resamp2_crcf_s> resamp2(resamp2_crcf_create((n_taps + 1) / 4, 0, 70),
                                                      resamp2_crcf_destroy);

        race({"halfband_" + std::to_string(n_taps), call_size,
              [&] {
                  mclab_halfband_process(ours.get(), samples(in.data()), call_size,
                                         samples(out.data()));
              }},
             {{"GNU Radio fir_filter_ccf", call_size,
               [&] { fir.filterNdec(out.data(), in.data(), call_size / 2, 2); }},
              {"GNU Radio fft_filter_ccf", fft_size,
               [&] { fft.filter(int(fft_size / 2), in.data(), out.data()); }},
              {"liquid resamp2", call_size, [&] {
                   for (size_t m = 0; m < call_size / 2; m++)
                       resamp2_crcf_decim_execute(resamp2.get(), &in[2 * m], &out[m]);
               }}});
    }
}
