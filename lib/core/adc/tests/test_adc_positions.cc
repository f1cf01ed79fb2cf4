// Where a stream stands among the lanes, and where a tap stands in the FFT.
#include "testing/testing.h"

#include <mclab/adc_injector.h>
#include <mclab/zf_equalizer.h>

TEST(injector_seeks_to_any_lane)
{
    mclab_adc adc{3, {}, {}};
    for (size_t lane = 0; lane < adc.lanes; lane++)
        adc.i.offset[lane] = double(lane + 1);
    const mclab_adc_injector_config config{};
    const auto injector = own(mclab_adc_injector_create, mclab_adc_injector_destroy, &adc, &config);
    for (const uint64_t position : {uint64_t{1}, uint64_t{5}, uint64_t{1} << 40}) {
        cvector x(200);
        mclab_adc_injector_seek(injector.get(), position);
        mclab_adc_injector_process(injector.get(), x.data(), x.size(), x.data());
        for (size_t n = 0; n < x.size(); n++)
            CHECK_NEAR(adc.i.offset[(position + n) % adc.lanes], x[n].real(), 1e-6);
    }
}

TEST(equalizer_folds_a_channel_that_is_longer_than_the_fft)
{
    const size_t size = 8;
    const mclab_adc adc{1, {}, {}};
    const mclab_ofdm_layout layout{size, 0, nullptr, 0};
    const cvector taps = white_noise(3 * size - 1), sent = white_noise(size, 2);
    cvector received(size), found(size);
    for (size_t k = 0; k < size; k++)
        for (size_t i = 0; i < taps.size(); i++)
            received[k] += sent[k] * taps[i] * cf(tone(-double(k * i) / size));
    const auto equalizer = own(mclab_zf_equalizer_create, mclab_zf_equalizer_destroy, &adc, &layout,
                               samples(taps.data()), taps.size(), nullptr);
    mclab_zf_equalizer_process(equalizer.get(), samples(received.data()), 1, samples(found.data()));
    CHECK_BELOW(1e-4, largest_difference(sent, found));
}
