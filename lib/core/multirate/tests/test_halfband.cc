#include "testing/halfband.h"

#include <mclab/halfband.h>

namespace {

auto make_halfband(const mclab_halfband_config &config)
{
    return own(mclab_halfband_create_cascade, mclab_halfband_destroy, &config);
}

template <class Sample>
std::vector<Sample> decimate(const mclab_halfband_config &config, const std::vector<Sample> &x)
{
    const auto make = [&] {
        return [kernel = make_halfband(config)](const Sample *in, size_t n, Sample *out) {
            if constexpr (std::is_same_v<Sample, float>)
                return mclab_halfband_process_real(kernel.get(), in, n, out);
            else
                return mclab_halfband_process(kernel.get(), samples(in), n, samples(out));
        };
    };
    return however_split<Sample>(x, make,
                                 [&](size_t n) { return (n - 1) / config.decimation + 1; });
}

} // namespace

TEST(halfband_is_a_convolution_at_every_length)
{
    const auto x = white_noise(4301);
    for (const size_t n_taps : {3, 7, 11, 15, 19, 23, 27, 31, 35, 39, 43, 47, 51, 139}) {
        const auto taps = design(by_length(n_taps, MCLAB_HALFBAND_SPLINE), 0.95);
        mclab_halfband_config config{2, false, 0.5, {taps.data(), n_taps, 0, {}, 0}};
        CHECK_BELOW(2e-6, largest_difference(convolve(taps, x, 2), decimate(config, x)));
        config.real = true;
        CHECK_BELOW(2e-6, largest_difference(convolve(taps, real_part(x), 2),
                                             decimate(config, real_part(x))));
    }
}

TEST(halfband_cascade_repeats_given_taps)
{
    const auto x = white_noise(9001);
    const auto taps = design(by_length(11));
    const mclab_halfband_config config{8, false, 0.8, {taps.data(), taps.size(), 0, {}, 0}};
    CHECK_BELOW(1e-6, largest_difference(convolve(taps, convolve(taps, convolve(taps, x, 2), 2), 2),
                                         decimate(config, x)));
    CHECK_EQUAL(5 + 10 + 20, mclab_halfband_delay(make_halfband(config).get()));
}

TEST(halfband_cascade_passes_its_band_with_the_stated_delay_and_rejects_aliases)
{
    for (const size_t decimation : {2, 16, 4096}) {
        const mclab_halfband_config config{decimation, false, 0.8, by_attenuation(80)};
        for (const size_t alias : {size_t(0), size_t(1), decimation / 2, decimation - 1}) {
            const double frequency = (double(alias) - 0.4) / double(decimation);
            cvector x(48 * decimation), y(48);
            for (size_t n = 0; n < x.size(); n++)
                x[n] = cf(tone(frequency * double(n)));
            const auto kernel = make_halfband(config);
            mclab_halfband_process(kernel.get(), samples(x.data()), x.size(), samples(y.data()));
            const auto instant = double(47 * decimation - mclab_halfband_delay(kernel.get()));
            if (alias == 0)
                CHECK_BELOW(1e-4 * std::log2(decimation),
                            std::abs(cd(y[47]) - tone(frequency * instant)));
            else
                CHECK_BELOW(-80, decibels(std::abs(y[47])));
        }
    }
}

TEST(halfband_refuses_a_bad_decimation)
{
    for (const size_t decimation : {0, 1, 6, 8192})
        CHECK_REFUSED("decimation", make_halfband({decimation, false, 0.8, by_attenuation(70)}));
}
