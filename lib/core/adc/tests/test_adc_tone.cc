#include "testing/sampler.h"

#include <mclab/adc_tone.h>
#include <random>

namespace {

constexpr size_t length = 3001;
constexpr double deviation = 1e-3;

struct measured {
    mclab_tone_quality quality;
    mclab_tone_estimate estimate;
};

std::vector<float> capture(const mclab_adc &adc, const tones &signal, unsigned seed = 1)
{
    auto x = real_part(white_noise(length, seed));
    for (size_t n = 0; n < length; n++)
        x[n] = float(M_SQRT2 * deviation * x[n] + signal.sampled(adc, n, double(n)).real());
    return x;
}

measured measure(size_t lanes, const std::vector<float> &x, unsigned zone = 1)
{
    measured result;
    checked(mclab_adc_tone_measure,
            own(mclab_adc_tone_create, mclab_adc_tone_destroy, lanes, x.size(), zone).get(),
            x.data(), &result.quality, &result.estimate);
    return result;
}

/// The mean of (error / standard error)^2 over the gains and skews.
double chi_squared(const mclab_adc &adc, const mclab_tone_estimate &found)
{
    const auto truth = without_means(adc, true).i;
    double sum = 0;
    for (size_t l = 0; l < adc.lanes; l++)
        sum += std::pow((found.value.gain[l] - truth.gain[l]) / found.standard_error.gain[l], 2) +
               std::pow((found.value.skew[l] - truth.skew[l]) / found.standard_error.skew[l], 2);
    return sum / double(2 * adc.lanes);
}

} // namespace

TEST(tone_standard_errors_are_true_in_every_zone_and_with_harmonics)
{
    const auto adc = draw_adc(8, 0.5);
    double sum = 0;
    unsigned runs = 0;
    for (const double f : {0.0731, 0.4417, 0.6173, 1.3391, 1.8113})
        for (unsigned seed = 0; seed < 2; seed++, runs++) {
            const tones signal{{f, 2 * f, 3 * f}, {{0.6F, 0.8F}, 0.003F, {0, 0.002F}}};
            const auto found = measure(8, capture(adc, signal, runs), unsigned(2 * f) + 1);
            CHECK_NEAR(std::abs(std::remainder(f, 1)), found.quality.frequency, 1e-7);
            sum += chi_squared(adc, found.estimate);
        }
    CHECK_NEAR(1, sum / runs, 4 * std::sqrt(2.0 / (14 * runs)));
}

TEST(tone_estimates_merge_by_their_accuracy)
{
    const auto adc = draw_adc(4, 1);
    const auto low = measure(4, capture(adc, {{0.031}, {1}})).estimate,
               high = measure(4, capture(adc, {{0.41}, {1}}, 2)).estimate;
    mclab_tone_estimate total{};
    mclab_tone_estimate_add(&total, &low);
    mclab_tone_estimate_add(&total, &high);
    CHECK_NEAR(M_SQRT1_2, total.standard_error.gain[0] / low.standard_error.gain[0], 0.03);
    CHECK_NEAR(1, total.standard_error.skew[0] / high.standard_error.skew[0], 0.01);
    CHECK_BELOW(4, chi_squared(adc, total));
}

TEST(tone_quality_follows_from_the_faults)
{
    mclab_adc adc{};
    adc.lanes = 2;
    adc.i = {{0.01, -0.01}, {}, {}};
    auto quality = measure(2, capture(adc, {{0.1234}, {1}})).quality;
    CHECK_NEAR(-40, quality.worst_spur_dbc, 0.1);
    CHECK_NEAR(40, quality.sfdr_db, 0.1);
    CHECK_NEAR(-10 * std::log10(1e-4 + 2 * deviation * deviation), quality.sinad_db, 0.1);
    CHECK_NEAR((quality.sinad_db - 1.76) / 6.02, quality.enob, 0.01);
    CHECK_EQUAL(0, quality.clipped);

    adc.i = {{}, {}, {0.01, -0.01}};
    quality = measure(2, capture(adc, {{0.1234}, {1}})).quality;
    CHECK_NEAR(-37, quality.worst_spur_dbc, 0.1); // a tone at fs/2 has all its amplitude as rms
    CHECK_NEAR(37, quality.sfdr_db, 0.1);
}

TEST(tone_says_what_it_cannot_give)
{
    const auto adc = draw_adc(4, 1);
    const auto on_lane_nyquist = measure(4, capture(adc, {{0.125}, {{0.6F, 0.8F}}})).estimate;
    CHECK(std::isinf(on_lane_nyquist.standard_error.gain[1]) &&
          std::isinf(on_lane_nyquist.standard_error.skew[1]));
    CHECK_EQUAL(0, on_lane_nyquist.value.gain[1]);
    CHECK(std::isfinite(on_lane_nyquist.standard_error.offset[1]));
    const auto slow = measure(4, capture(adc, {{0.001}, {0.1F}})).estimate;
    CHECK(std::isinf(slow.standard_error.skew[0]) && std::isfinite(slow.standard_error.gain[0]));
    CHECK_EQUAL(4, measure(4, capture(adc, {{0.1}, {1}})).quality.hidden_harmonic);

    auto x = capture(adc, {{0.1234}, {1}});
    for (auto &sample : x)
        sample = std::min(sample, 0.9F);
    const auto clipped = measure(4, x);
    CHECK_NEAR(std::acos(0.9) / M_PI, clipped.quality.clipped, 0.01);
    CHECK_BELOW(4, chi_squared(adc, clipped.estimate));

    CHECK_REFUSED("no single tone", measure(4, real_part(white_noise(length))));
    CHECK_REFUSED("no single tone", measure(4, std::vector<float>(length, 7)));
    CHECK_REFUSED("length of a record", measure(4, std::vector<float>(10)));
}

TEST(tone_offset_leaves_out_what_the_gain_makes_of_the_signals_dc)
{
    mclab_adc adc{};
    adc.lanes = 2;
    adc.i = {{0.01, -0.01}, {}, {0.002, -0.002}};
    const auto found = measure(2, capture(adc, {{0.1234, 0}, {1, 3}})).estimate;
    CHECK_NEAR(0.002, found.value.offset[0], 4 * found.standard_error.offset[0]);
    CHECK_BELOW(2e-4, found.standard_error.offset[0]);
}

TEST(tone_leaves_out_clipping_at_the_bottom_too)
{
    const auto adc = draw_adc(4, 1);
    auto x = capture(adc, {{0.1234}, {1}});
    for (auto &sample : x)
        sample = std::max(sample, -0.8F);
    const auto clipped = measure(4, x);
    CHECK_NEAR(std::acos(0.8) / M_PI, clipped.quality.clipped, 0.01);
    CHECK_BELOW(4, chi_squared(adc, clipped.estimate));
}

TEST(tone_standard_errors_are_true_for_any_lanes_length_and_level)
{
    std::mt19937 random(5);
    double sum = 0, variance = 0;
    const unsigned runs = 24;
    for (unsigned run = 0; run < runs; run++) {
        const size_t lanes = run ? 2 + random() % 40 : 64, n = 64 * lanes + random() % 5000;
        // Between the multiples of fs/2L, where the tone hides nothing.
        const double f = (double(random() % lanes) + 0.2 + double(random() % 600) / 1000) /
                         double(2 * lanes),
                     unit = std::pow(10.0, double(random() % 41) - 20);
        const auto adc = draw_adc(lanes, 0.5);
        const tones signal{{f}, {{0.6F, 0.8F}}};
        auto x = real_part(white_noise(n, run));
        for (size_t i = 0; i < n; i++)
            x[i] = float(unit * (1e-4 * x[i] + signal.sampled(adc, i, double(i)).real()));
        const auto found = measure(lanes, x);
        CHECK_NEAR(1, found.quality.amplitude / unit, 0.01);
        sum += chi_squared(adc, found.estimate);
        variance += 1 / double(lanes - 1);
    }
    CHECK_NEAR(runs, sum, 4 * std::sqrt(variance));
}

TEST(tone_near_an_image_of_itself_is_not_taken_for_it)
{
    mclab_adc adc{};
    adc.lanes = 2;
    adc.i = {{0.01, -0.01}, {0.02, -0.02}, {}};
    for (const double bins : {-0.3, -0.05, 0.02, 0.05, 0.11, 0.7}) {
        const auto found = measure(2, capture(adc, {{0.25 + bins / length}, {{0.6F, 0.8F}}}));
        CHECK_NEAR(bins, (found.quality.frequency - 0.25) * length, 0.005);
        CHECK_NEAR(0.02, found.estimate.value.skew[0], 4 * found.estimate.standard_error.skew[0]);
    }
    // Right on it, the lanes' tones are half hidden. Their common tone is not.
    const auto x = capture(adc, {{0.25}, {{0.6F, 0.8F}}});
    CHECK_NEAR(std::hypot(x[0], x[1]), measure(2, x).quality.amplitude, 4 * deviation);
}

TEST(tone_of_few_cycles_is_right_or_refused)
{
    mclab_adc adc{};
    adc.lanes = 2;
    for (int tenths = 3; tenths < 40; tenths += 2)
        for (const float phase : {0.0F, 0.9F, 2.0F}) {
            const double f = 0.1 * tenths / length;
            const auto x = capture(adc, {{f, 0}, {std::polar(1.0F, phase), 0.5F}});
            if (tenths < 15)
                CHECK_REFUSED("cycles", measure(2, x));
            else if (tenths > 20)
                CHECK_NEAR(56.99, measure(2, x).quality.sinad_db, 0.5); // four standard errors
        }
}

TEST(tone_refuses_faults_that_no_converter_has)
{
    mclab_adc adc{};
    adc.lanes = 4;
    auto x = capture(adc, {{0.0412}, {1}});
    for (size_t n = 1; n + 1 < length; n += 4)
        std::swap(x[n], x[n + 1]);
    CHECK_REFUSED("lanes 2 and 1 differ by 2.00 samples", measure(4, x));
    CHECK_REFUSED("SINAD of 0.9 dB", measure(4, capture(adc, {{0.1234, 0.3011}, {1, 0.9F}})));
    CHECK_REFUSED("too near fs/2", measure(4, capture(adc, {{0.5 - 0.01 / length}, {1}})));
    x[7] = INFINITY;
    CHECK_REFUSED("finite", measure(4, x));
}

TEST(tone_finds_the_strongest_spur_between_bins)
{
    mclab_adc adc{};
    adc.lanes = 1;
    for (const double f : {0.30005, 0.30011, 0.30017, 0.30023}) {
        const auto x = capture(adc, {{0.1234, f, 0.1875}, {1, 0.03F, 0.029F}});
        CHECK_NEAR(-20 * std::log10(0.03), measure(1, x).quality.sfdr_db, 0.08);
    }
}

TEST(tone_standard_errors_grow_by_what_clipping_takes)
{
    mclab_adc adc{};
    adc.lanes = 2;
    auto x = capture(adc, {{0.1234}, {1}});
    for (auto &sample : x)
        sample = std::clamp(sample, -0.8F, 0.8F);
    // The gain is seen through cos^2, of which the phases within acos(0.8) of a peak are lost.
    const double lost = (2 * std::acos(0.8) + std::sin(2 * std::acos(0.8))) / M_PI;
    const double expected = deviation * std::sqrt(2 / (length * (1 - lost)));
    CHECK_NEAR(1, measure(2, x).estimate.standard_error.gain[0] / expected, 0.07);
}
