#include "benchmark/benchmark.h"

#include <gnuradio/fft/fft.h>
#include <mclab/adc_tone.h>

// No library fits a tone lane by lane. Any estimator needs a spectrum, so that is the yardstick.
BENCHMARK(tone_estimator)
{
    for (const size_t lanes : {2, 8, 32}) {
        const std::string name = "tone_estimator_" + std::to_string(lanes);
        if (!wanted(name))
            continue;
        mclab_adc adc;
        checked(mclab_adc_draw, &adc, lanes, 1, 1, 1);
        const buffer dither = noise(call_size);
        std::vector<float> codes(call_size); // of 12 bits
        for (size_t n = 0; n < call_size; n++) {
            const double wave = std::cos(0.6516 * (double(n) + adc.i.skew[n % lanes]));
            codes[n] =
                std::round(float(1900 * (1 + adc.i.gain[n % lanes]) * wave) + dither[n].real());
        }
        const auto ours = own(mclab_adc_tone_create, mclab_adc_tone_destroy, lanes, call_size, 1U);
        gr::fft::fft_real_fwd fft(call_size);
        std::copy(codes.begin(), codes.end(), fft.get_inbuf());
        mclab_tone_quality quality;
        mclab_tone_estimate found;
        race({name, call_size,
              [&] { checked(mclab_adc_tone_measure, ours.get(), codes.data(), &quality, &found); }},
             {{"FFTW, one real transform", call_size, [&] { fft.execute(); }}});
    }
}
