#include "testing/sampler.h"

#include <mclab/adc_corrector.h>

namespace {

auto make_corrector(const mclab_adc &adc, const mclab_adc_corrector_config &config)
{
    return own(mclab_adc_corrector_create, mclab_adc_corrector_destroy, &adc, &config);
}

/// In dB, for a signal of unit peak.
double worst_error(const mclab_adc &adc, const mclab_adc_corrector_config &config,
                   const tones &signal)
{
    cvector x(600);
    for (size_t n = 0; n < x.size(); n++)
        x[n] = cf(signal.sampled(adc, n, double(n)));
    const auto make = [&] {
        return [kernel = make_corrector(adc, config)](const auto *in, size_t n, auto *out) {
            mclab_adc_corrector_process(kernel.get(), in, n, out);
            return n;
        };
    };
    const auto re =
        config.real ? however_split<float>(real_part(x), make, same_size) : std::vector<float>();
    const auto y =
        config.real ? cvector(re.begin(), re.end()) : however_split<cf>(x, make, same_size);
    const size_t delay = mclab_adc_corrector_delay(make_corrector(adc, config).get());
    double worst = 0;
    for (size_t n = 100; n < y.size(); n++) {
        const cd expected = signal.at(double(n - delay));
        worst = std::max(worst, std::abs(cd(y[n]) - (config.real ? expected.real() : expected)));
    }
    return decibels(worst);
}

} // namespace

TEST(corrector_restores_sums_of_tones)
{
    const tones signal{{-0.41, 0.02, 0.27, 0.4}, {0.25F, {0, 0.25F}, -0.25F, 0.25F}};
    for (const size_t lanes : {1, 5, 64})
        for (const bool real : {false, true})
            CHECK_BELOW(-70, worst_error(draw_adc(lanes, 10), {real, 33, 0.85, 1}, signal));
}

TEST(corrector_works_in_higher_nyquist_zones)
{
    CHECK_BELOW(-80, worst_error(draw_adc(4, 1), {true, 65, 0.9, 2}, {{0.6, 0.93}, {0.5F, 0.5F}}));
    CHECK_BELOW(-80, worst_error(draw_adc(4, 1), {true, 65, 0.9, 3}, {{1.3}, {1}}));
}

TEST(corrector_is_exact_without_skew_and_bridges_a_dead_lane)
{
    mclab_adc adc{};
    adc.lanes = 8;
    adc.i.gain[2] = 0.3;
    adc.q.offset[5] = -0.2;
    CHECK_BELOW(-120, worst_error(adc, {false, 33, 0.85, 1}, {{0.499}, {1}}));
    adc.i.gain[3] = -1;
    CHECK_BELOW(-60, worst_error(adc, {false, 33, 0.6, 1}, {{0.25}, {1}}));
}

TEST(corrector_refuses_bad_settings)
{
    CHECK_REFUSED("odd", make_corrector(draw_adc(2, 1), {false, 32, 0.8, 1}));
    CHECK_REFUSED("bandwidth", make_corrector(draw_adc(2, 1), {false, 33, 1, 1}));
    CHECK_REFUSED("zone", make_corrector(draw_adc(2, 1), {false, 33, 0.8, 0}));
}
