#include "testing/sampler.h"

#include <mclab/adc_injector.h>

namespace {

auto make_injector(const mclab_adc &adc, const mclab_adc_injector_config &config)
{
    return own(mclab_adc_injector_create, mclab_adc_injector_destroy, &adc, &config);
}

template <class Sample>
std::vector<Sample> inject(const mclab_adc &adc, mclab_adc_injector_config config,
                           const std::vector<Sample> &x)
{
    config.real = std::is_same_v<Sample, float>;
    const auto make = [&] {
        return [kernel = make_injector(adc, config)](const Sample *in, size_t n, Sample *out) {
            return mclab_adc_injector_process(kernel.get(), in, n, out);
        };
    };
    return however_split<Sample>(x, make, same_size,
                                 std::max<size_t>(1, config.fft_size + config.prefix));
}

cvector ideal_samples(const tones &signal, size_t n, double start = 0)
{
    cvector x(n);
    for (size_t i = 0; i < n; i++)
        x[i] = cf(signal.at(start + double(i)));
    return x;
}

} // namespace

TEST(injector_streaming_is_equation_1_on_sums_of_tones)
{
    const tones signal{{-0.4, -0.23, 0.011, 0.3, 0.4}, {0.2F, {0, 0.2F}, -0.2F, 0.2F, {0, -0.2F}}};
    const auto x = ideal_samples(signal, 4200);
    for (const size_t lanes : {1, 3, 8, 64}) {
        const auto adc = draw_adc(lanes, 50);
        const size_t delay = mclab_adc_injector_delay(make_injector(adc, {}).get());
        CHECK_EQUAL(0, delay % lanes);
        const auto y = inject(adc, {}, x);
        const auto real = inject(adc, {}, real_part(x));
        for (size_t n = 100; n < x.size(); n++) {
            const cd expected = signal.sampled(adc, n, double(n - delay));
            CHECK_BELOW(-80, decibels(std::abs(cd(y[n]) - expected) / 1.5)); // the largest gain
            CHECK_EQUAL(y[n].real(), real[n]);
        }
    }
}

TEST(injector_streaming_holds_its_accuracy_for_every_skew_and_frequency)
{
    mclab_adc adc{};
    adc.lanes = 41;
    for (size_t l = 0; l < adc.lanes; l++)
        adc.i.skew[l] = adc.q.skew[l] = double(l) / 20 - 1;
    for (int step = 0; step <= 160; step++) {
        const tones signal{{step / 400.0}, {1}};
        auto x = ideal_samples(signal, 3 * adc.lanes);
        mclab_adc_injector_process(make_injector(adc, {}).get(), x.data(), x.size(), x.data());
        for (size_t n = 2 * adc.lanes; n < x.size(); n++)
            CHECK_BELOW(
                -80, decibels(std::abs(cd(x[n]) - signal.sampled(adc, n, double(n - adc.lanes)))));
    }
}

TEST(injector_per_symbol_is_equation_1_up_to_nyquist)
{
    struct setting {
        size_t size, prefix, lanes;
        double level;
    };
    for (const auto &[size, prefix, lanes, level] :
         {setting{32, 5, 8, 10}, {32, 0, 6, 100}, {15, 15, 64, 30}, {2, 1, 1, 10}}) {
        const auto adc = draw_adc(lanes, level);
        cvector x;
        std::vector<cd> expected, expected_real;
        for (unsigned symbol = 0; symbol < 9; symbol++) {
            const auto signal = tones::of_spectrum(white_noise(size, symbol));
            const auto ideal = ideal_samples(signal, prefix + size, -double(prefix));
            const auto re = real_part(ideal);
            const auto bins = dft(cvector(re.begin() + long(prefix), re.end()).data(), size);
            const auto real_signal = tones::of_spectrum({bins.begin(), bins.end()});
            for (size_t i = 0; i < ideal.size(); i++) {
                const double t = double(i) - double(prefix);
                expected.push_back(signal.sampled(adc, x.size(), t));
                expected_real.emplace_back(real_signal.sampled(adc, x.size(), t).real());
                x.push_back(ideal[i]);
            }
        }
        const mclab_adc_injector_config config{false, size, prefix, 0, 0};
        CHECK_BELOW(5e-6, largest_difference(expected, inject(adc, config, x)));
        CHECK_BELOW(5e-6, largest_difference(expected_real, inject(adc, config, real_part(x))));
    }
}

TEST(injector_rounds_and_clips_like_twos_complement)
{
    std::vector<float> x = {0.24F, 0.26F, -0.74F, 1.3F, 1.9F, 50, -1.9F, -50};
    const std::vector<float> expected = {0, 0.5F, -0.5F, 1.5F, 1.5F, 1.5F, -2, -2};
    x.resize(x.size() + 14);
    const auto y = inject(draw_adc(1, 0), {true, 0, 0, 3, 2.0}, x);
    CHECK(std::vector<float>(y.begin() + 14, y.end()) == expected);
}

TEST(injector_changes_level_without_a_gap)
{
    const auto x = white_noise(200);
    const auto strong = draw_adc(4, 20);
    auto bad = strong;
    bad.i.gain[0] = 2;
    const auto kernel = make_injector(draw_adc(4, 0), {});
    cvector y(x.size());
    mclab_adc_injector_process(kernel.get(), x.data(), 101, y.data());
    CHECK(std::equal(&x[0], &x[101 - 16], &y[16]));
    checked(mclab_adc_injector_set, kernel.get(), &strong);
    CHECK_REFUSED("gain", checked(mclab_adc_injector_set, kernel.get(), &bad));
    mclab_adc_injector_process(kernel.get(), &x[101], 99, &y[101]);
    CHECK(std::equal(y.begin() + 101, y.end(), inject(strong, {}, x).begin() + 101));
}

TEST(injector_refuses_bad_settings)
{
    CHECK_REFUSED("bits", make_injector(draw_adc(2, 1), {false, 0, 0, 23, 1}));
    CHECK_REFUSED("full_scale", make_injector(draw_adc(2, 1), {false, 0, 0, 8, 0}));
    CHECK_REFUSED("prefix", make_injector(draw_adc(2, 1), {false, 8, 9, 0, 0}));
}

TEST(injector_seeks_to_a_lane_and_forgets_its_history)
{
    const auto adc = draw_adc(5, 20);
    auto x = white_noise(300);
    const auto kernel = make_injector(adc, {});
    cvector y(x.size());
    mclab_adc_injector_process(kernel.get(), x.data(), x.size(), y.data());
    std::fill_n(x.begin(), 103, 0);
    mclab_adc_injector_seek(kernel.get(), 103);
    mclab_adc_injector_process(kernel.get(), &x[103], 197, &y[103]);
    CHECK(std::equal(y.begin() + 103, y.end(), inject(adc, {}, x).begin() + 103));
}
