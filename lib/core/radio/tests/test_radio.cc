#include "testing/testing.h"

#include <mclab/front_end.h>
#include <mclab/memory_amplifier.h>
#include <mclab/sampling_clock.h>
#include <mclab/spur.h>

namespace {

/// For however_split(): a kernel whose output is as long as its input.
template <class Kernel, class Process>
auto processor(handle<Kernel> kernel, Process process)
{
    return [kernel = std::move(kernel), process](const cf *in, size_t n, cf *out) {
        process(kernel.get(), samples(in), n, samples(out));
        return n;
    };
}

cvector tone_at(double frequency, size_t n)
{
    cvector x(n);
    for (size_t i = 0; i < n; i++)
        x[i] = cf(tone(frequency * double(i)));
    return x;
}

auto make_clock(double ppm, double timing)
{
    return own(mclab_sampling_clock_create, mclab_sampling_clock_destroy, ppm, timing);
}

cvector resampled(const handle<mclab_sampling_clock> &clock, const cvector &x, size_t room)
{
    cvector y(room);
    size_t n = x.size();
    y.resize(
        mclab_sampling_clock_process(clock.get(), samples(x.data()), &n, samples(y.data()), room));
    CHECK(n == x.size() || y.size() == room);
    return y;
}

auto make_phase_noise(const std::vector<mclab_mask_point> &points, double sample_rate)
{
    const mclab_phase_mask mask{points.data(), points.size(), sample_rate};
    return own(mclab_phase_noise_create, mclab_phase_noise_destroy, &mask, 7);
}

} // namespace

TEST(spur_is_a_tone_of_its_level_that_keeps_its_phase)
{
    const auto x = white_noise(5000);
    for (const double frequency : {0.0, 0.123456789, -0.5}) {
        const mclab_spur_config config{-6, 9, frequency};
        const auto y = however_split<cf>(
            x,
            [&] {
                return processor(own(mclab_spur_create, mclab_spur_destroy, &config),
                                 mclab_spur_process);
            },
            same_size);
        for (size_t n = 0; n < x.size(); n++)
            CHECK_BELOW(2e-6, std::abs(cd(y[n] - x[n]) -
                                       3 * std::pow(10, -0.3) * tone(frequency * double(n))));
    }
}

TEST(clock_errs_by_under_60_db_at_any_rate_timing_and_frequency)
{
    std::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    std::uniform_real_distribution<double> within(-1, 1);
    for (int trial = 0; trial < 12; trial++) {
        const double ppm = std::pow(10, 2 + 2 * within(random)) * (trial % 2 ? 1 : -1);
        const double timing = 40 * within(random);
        const double frequency = trial < 4 ? 0.45 : 0.45 * within(random);
        const auto y = resampled(make_clock(ppm, timing), tone_at(frequency, 3000), 4000);
        CHECK_NEAR((3000 - MCLAB_CLOCK_LOOKAHEAD - timing) * (1 + ppm / 1e6), double(y.size()),
                   1.1);
        for (size_t m = 70; m < y.size(); m++)
            CHECK_BELOW(-60,
                        decibels(std::abs(
                            cd(y[m]) - tone(frequency * (double(m) / (1 + ppm / 1e6) + timing)))));
    }
}

TEST(clock_without_error_changes_nothing_and_any_split_is_the_same)
{
    auto x = white_noise(80000); // long enough for its history to move
    const auto same = resampled(make_clock(0, 0), x, x.size());
    CHECK(same == cvector(x.begin(), x.end() - MCLAB_CLOCK_LOOKAHEAD));
    x.resize(9000);
    const auto room = [](size_t n) { return n + n / 50 + 10; };
    however_split<cf>(
        x,
        [&] {
            return [&, clock = make_clock(9000, -2.3)](const cf *in, size_t n, cf *out) {
                return mclab_sampling_clock_process(clock.get(), samples(in), &n, samples(out),
                                                    room(n));
            };
        },
        room);
}

TEST(clock_takes_only_what_it_has_room_for_and_can_jump_back)
{
    const auto x = white_noise(20000);
    const auto clock = make_clock(0, MCLAB_CLOCK_MAX_TIMING);
    const size_t needed = mclab_sampling_clock_needs(clock.get(), 10000);
    CHECK_EQUAL(10000 + MCLAB_CLOCK_MAX_TIMING + MCLAB_CLOCK_LOOKAHEAD, needed);
    CHECK_EQUAL(x[9999 + MCLAB_CLOCK_MAX_TIMING], resampled(clock, x, 10000).back());
    CHECK_REFUSED("timing", checked(mclab_sampling_clock_set, clock.get(), 0.0, 5000.0));
    checked(mclab_sampling_clock_set, clock.get(), 0.0, -MCLAB_CLOCK_MAX_TIMING);
    CHECK_NEAR(10000 - MCLAB_CLOCK_MAX_TIMING, mclab_sampling_clock_time(clock.get()), 1e-9);
    CHECK_EQUAL(x[10000 - MCLAB_CLOCK_MAX_TIMING], resampled(clock, {0}, 1).front());
}

TEST(phase_noise_depends_only_on_the_mask_and_the_sample_number)
{
    const std::vector<mclab_mask_point> points{{10, -30}, {1e5, -100}};
    const cvector ones(40000, 1);
    const auto whole = however_split<cf>(
        ones, [&] { return processor(make_phase_noise(points, 1e6), mclab_phase_noise_process); },
        same_size);
    const auto changed = make_phase_noise({}, 1e6);
    cvector y(ones.size());
    mclab_phase_noise_process(changed.get(), samples(ones.data()), 35000, samples(y.data()));
    CHECK_EQUAL(cf(1), y[34999]);
    const mclab_phase_mask mask{points.data(), 2, 1e6};
    checked(mclab_phase_noise_set, changed.get(), &mask);
    mclab_phase_noise_process(changed.get(), samples(ones.data()), 5000, samples(y.data()));
    CHECK(std::equal(whole.begin() + 35000, whole.end(), y.begin()));
}

TEST(phase_noise_has_the_power_of_its_mask_in_its_steps)
{
    // 20 dB a decade is a random walk. Its steps have a density of L(f) (2 sin(pi f / fs))^2.
    cvector x(100001, 1);
    mclab_phase_noise_process(make_phase_noise({{100, -40}, {1e6, -120}}, 1e6).get(),
                              samples(x.data()), x.size(), samples(x.data()));
    double expected = 0, found = 0;
    for (int bin = 0; bin < 1000; bin++) {
        const double hertz = 500 * (bin + 0.5);
        expected += 1000 * std::pow(2 * std::sin(M_PI * hertz / 1e6) / hertz, 2);
    }
    for (size_t n = 1; n < x.size(); n++)
        found += std::pow(arg(cd(x[n]) / cd(x[n - 1])), 2) / 1e5;
    CHECK_NEAR(1, found / expected, 5 * std::sqrt(2 / 1e5));
}

TEST(phase_noise_refuses_a_mask_that_is_none)
{
    CHECK_REFUSED("must rise", make_phase_noise({{1e4, -80}, {1e3, -90}}, 1e6));
    CHECK_REFUSED("a level in the mask", make_phase_noise({{1e4, 80}}, 1e6));
    CHECK_REFUSED("an offset in the mask", make_phase_noise({{0, -80}}, 1e6));
    CHECK_REFUSED("radians rms", make_phase_noise({{1e3, -10}}, 1e6));
}

TEST(memory_amplifier_is_its_polynomial_and_has_its_linear_part)
{
    const std::vector<mclab_amplifier_term> terms{
        {1, 0, 1, 0.1}, {3, 0, -0.3, 0.1}, {2, 5, 0.1, -0.2}, {15, 64, 0.1, 0}, {3, 0, 0.05, 0}};
    const mclab_memory_amplifier_config config{terms.data(), terms.size(), 4, 1};
    const auto make = [&] {
        return own(mclab_memory_amplifier_create, mclab_memory_amplifier_destroy, &config);
    };
    const auto x = white_noise(20000);
    const auto y = however_split<cf>(
        x, [&] { return processor(make(), mclab_memory_amplifier_process); }, same_size);
    const double saturation = std::pow(10, 0.2);
    std::vector<cd> expected(x.size());
    for (const auto &term : terms) {
        for (auto n = size_t(term.delay); n < x.size(); n++) {
            const cd input = x[n - size_t(term.delay)];
            const cd u = input / std::max(saturation, std::abs(input));
            expected[n] +=
                saturation * cd(term.re, term.im) * u * std::pow(std::abs(u), term.order - 1);
        }
    }
    CHECK_BELOW(3e-6, largest_difference(expected, y));

    mclab_linear_part part;
    mclab_memory_amplifier_linear_part(make().get(), &part);
    cvector taps;
    for (size_t k = 0; k < part.n_taps; k++)
        taps.emplace_back(part.taps[k].re, part.taps[k].im);
    const auto linear = convolve(taps, x);
    double distortion = 0;
    cd correlation = 0;
    for (size_t n = 0; n < x.size(); n++) {
        distortion += std::norm(expected[n] - linear[n]) / double(x.size());
        correlation += (expected[n] - linear[n]) * std::conj(cd(x[n])) / double(x.size());
    }
    // The distortion comes from rare peaks, so its square has about 16 times the usual variance.
    CHECK_NEAR(1, distortion / part.distortion, 4 * std::sqrt(16 / double(x.size())));
    CHECK_BELOW(4 * std::sqrt(4 * distortion / double(x.size())), std::abs(correlation));
}

TEST(front_end_is_the_same_however_split_and_keeps_its_settings_when_refused)
{
    const mclab_mask_point mask[] = {{1e3, -80}, {1e5, -105}};
    mclab_front_end_config config{1e6, 1, 0.3, 2, -30, 7, -25, 1e5, 3e3, mask, 2, 30, -0.4, 1, -35};
    const auto make = [&] {
        return own(mclab_front_end_create, mclab_front_end_destroy, &config, 3);
    };
    auto x = white_noise(9000);
    const auto y = however_split<cf>(
        x, [&] { return processor(make(), mclab_front_end_process); }, same_size);
    const auto kernel = make();
    config.iq_gain_db = 3;
    config.dc_dbc = 100;
    CHECK_REFUSED("dc_dbc", checked(mclab_front_end_set, kernel.get(), &config));
    mclab_front_end_process(kernel.get(), samples(x.data()), x.size(), samples(x.data()));
    CHECK(x == y);
}
