#include "testing/halfband.h"

#include <mclab/channelizer.h>
#include <numeric>

namespace {

constexpr mclab_input_kind all_inputs[] = {MCLAB_INPUT_COMPLEX, MCLAB_INPUT_REAL,
                                           MCLAB_INPUT_ANALYTIC};

mclab_channelizer_config plain(size_t n, mclab_input_kind input, bool dc_centered = false)
{
    return {n, input, dc_centered, nullptr, 0, by_attenuation(70)};
}

auto make_channelizer(const mclab_channelizer_config &config)
{
    return own(mclab_channelizer_create, mclab_channelizer_destroy, &config);
}

std::vector<cvector> run(mclab_channelizer *kernel, bool real, const cvector &x)
{
    std::vector<cvector> out(mclab_channelizer_outputs(kernel),
                             cvector(x.size() / mclab_channelizer_decimation(kernel)));
    std::vector<mclab_cf32 *> ports(out.size());
    for (size_t k = 0; k < out.size(); k++)
        ports[k] = samples(out[k].data());
    const auto re = real_part(x);
    const void *in = real ? static_cast<const void *>(re.data()) : x.data();
    CHECK_EQUAL(out[0].size(), mclab_channelizer_process(kernel, in, x.size(), ports.data()));
    return out;
}

std::vector<cvector> run(const mclab_channelizer_config &config, const cvector &x)
{
    return run(make_channelizer(config).get(), config.input == MCLAB_INPUT_REAL, x);
}

/// Sends a tone `offset` spacings from the centre of channel k. The channel must give what an ideal
/// mixer does; every other channel in whose band the tone would alias must reject it.
void check_tone(const mclab_channelizer_config &config, size_t k, double offset)
{
    const auto kernel = make_channelizer(config);
    const bool complex = config.input == MCLAB_INPUT_COMPLEX,
               real = config.input == MCLAB_INPUT_REAL;
    const size_t n = config.n_channels, decimation = complex ? n / 2 : n, length = 20;
    const double spacing = 0.5 / double(decimation);
    const double center =
        (double(k) + (config.dc_centered ? 0 : 0.5)) * spacing - (complex ? 0.5 : 0);
    CHECK_NEAR(center, mclab_channelizer_center(kernel.get(), k), 1e-15);

    cvector x(length * decimation);
    for (size_t i = 0; i < x.size(); i++)
        x[i] = cf(tone((center + offset * spacing) * double(i)));
    auto out = run(kernel.get(), real, x);
    if (real) { // cos + j sin, by linearity
        for (auto &sample : x)
            sample = sample.imag();
        const auto sine = run(config, x);
        for (size_t j = 0; j < n; j++)
            for (size_t m = 0; m < length; m++)
                out[j][m] += cf(0, 1) * sine[j][m];
    }
    for (size_t m = length - 4; m < length; m++) {
        const auto instant = double(m * decimation - mclab_channelizer_delay(kernel.get()));
        const double ripple = 2.4e-4 * std::max(4.0, std::log2(n));
        CHECK_BELOW(ripple, std::abs(cd(out[k][m]) - tone(offset * spacing * instant)));
        for (size_t j = k % 2; j < n; j += 2)
            if (j != k)
                CHECK_BELOW(-70, decibels(std::abs(out[j][m])));
    }
}

} // namespace

TEST(channelizer_sends_each_tone_to_its_port)
{
    for (const size_t n : {2, 4, 8, 16})
        for (const auto input : all_inputs)
            for (size_t k = 0; k < n; k++)
                for (const double offset : {-0.5, 0.19, 0.5})
                    check_tone(plain(n, input, offset < 0), k, offset);
    check_tone(plain(1024, MCLAB_INPUT_REAL), 700, 0.3);
    check_tone(plain(1024, MCLAB_INPUT_COMPLEX, true), 512, -0.3);
}

LONG_TEST(channelizer_rejects_aliases_at_every_size)
{
    for (size_t n = 32; n <= 1024; n *= 2)
        for (size_t k = 0; k < n; k++)
            check_tone(plain(n, MCLAB_INPUT_COMPLEX), k, 0.5 - double(k % 7) / 6);
}

TEST(channelizer_rejects_the_mirror_image_of_a_real_input)
{
    const size_t n = 8;
    for (size_t k = 0; k < n; k++) {
        cvector x(20 * n);
        for (size_t i = 0; i < x.size(); i++)
            x[i] = cf(tone(-(double(k) + 0.7) / (2 * n) * double(i)));
        const auto out = run(plain(n, MCLAB_INPUT_ANALYTIC), x);
        for (size_t j = (k + 1) % 2; j < n; j += 2)
            CHECK_BELOW(-70, decibels(std::abs(out[j].back())));
    }
}

TEST(channelizer_is_the_tree_of_shifted_halfbands)
{
    const auto x = white_noise(1600);
    for (const size_t n_taps : {3, 7, 11, 15, 19, 23, 27, 63}) {
        const size_t n = 32;
        auto config = plain(n, MCLAB_INPUT_ANALYTIC);
        config.filter = by_length(n_taps, MCLAB_HALFBAND_SPLINE);
        const auto taps = design(config.filter);
        const size_t lag = n_taps / 2;
        const auto out = run(config, x);
        for (size_t k = 0; k < n; k++) {
            std::vector<cd> y(x.size());
            std::copy_n(x.begin(), x.size() - lag, &y[lag]);
            for (size_t bit = n / 2; bit > 0; bit /= 2) {
                std::vector<cd> shifted(n_taps);
                for (size_t i = 0; i < n_taps; i++)
                    shifted[i] =
                        double(taps[i]) * tone((k & bit ? 3 : 1) * (double(i) - double(lag)) / 8);
                y = convolve(shifted, y, 2);
                for (size_t m = 0; m < y.size() && k & bit; m++)
                    y[m] *= tone((double(m) - double(lag)) / 2);
            }
            for (size_t m = 0; m < y.size(); m++)
                y[m] *= tone(-(double(m) - double(lag)) / 4);
            CHECK_BELOW(1e-6, largest_difference(y, out[k]));
        }
    }
}

TEST(channelizer_does_not_depend_on_splits_ports_or_selection)
{
    const auto x = white_noise(5003);
    for (const size_t n : {2, 4, 64})
        for (const auto input : all_inputs) {
            auto config = plain(n, input, n == 4);
            const auto all = run(config, x);
            const size_t selected[] = {n - 1, n / 3};
            config.selected = selected;
            config.n_selected = 2;
            const auto make = [&] {
                return [kernel = make_channelizer(config)](const void *in, size_t n_in, cf *out) {
                    return 2 * mclab_channelizer_process_interleaved(kernel.get(), in, n_in,
                                                                     samples(out));
                };
            };
            const size_t decimation = mclab_channelizer_decimation(make_channelizer(config).get());
            const auto room = [&](size_t n_in) { return 2 * ((n_in - 1) / decimation + 1); };
            const auto pairs = input == MCLAB_INPUT_REAL
                                   ? however_split<cf>(real_part(x), make, room)
                                   : however_split<cf>(x, make, room);
            CHECK_EQUAL(2 * all[0].size(), pairs.size());
            for (size_t i = 0; i < pairs.size(); i++)
                CHECK_EQUAL(all[selected[i % 2]][i / 2], pairs[i]);
        }
}

TEST(channelizer_gives_the_same_with_most_channels_selected)
{
    const auto x = white_noise(9001);
    for (const size_t n : {16, 128})
        for (const auto input : {MCLAB_INPUT_COMPLEX, MCLAB_INPUT_ANALYTIC}) {
            auto config = plain(n, input);
            const auto all = run(config, x);
            std::vector<size_t> selected(n - 3);
            std::iota(selected.rbegin(), selected.rend(), 2);
            config.selected = selected.data();
            const size_t width = config.n_selected = selected.size(),
                         decimation = mclab_channelizer_decimation(make_channelizer(config).get());
            const auto make = [&] {
                return
                    [=, kernel = make_channelizer(config)](const void *in, size_t n_in, cf *out) {
                        return width * mclab_channelizer_process_interleaved(kernel.get(), in, n_in,
                                                                             samples(out));
                    };
            };
            const auto vectors = however_split<cf>(
                x, make, [&](size_t n_in) { return width * ((n_in - 1) / decimation + 1); });
            CHECK_EQUAL(width * all[0].size(), vectors.size());
            for (size_t i = 0; i < vectors.size(); i++)
                CHECK_EQUAL(all[selected[i % width]][i / width], vectors[i]);
        }
}

TEST(channelizer_keeps_its_phase_across_a_change)
{
    const auto config = plain(8, MCLAB_INPUT_COMPLEX, true);
    const auto x = white_noise(400);
    const auto before = make_channelizer(config), after = make_channelizer(config);
    run(before.get(), false, {x.begin(), x.begin() + 28});
    mclab_channelizer_continue(after.get(), before.get());
    CHECK_EQUAL(run(config, x)[3].back(),
                run(after.get(), false, {x.begin() + 28, x.end()})[3].back());
}

TEST(channelizer_keeps_its_phase_across_a_change_between_two_outputs)
{
    const auto config = plain(8, MCLAB_INPUT_COMPLEX);
    const auto x = white_noise(400);
    const auto before = make_channelizer(config), after = make_channelizer(config);
    run(before.get(), false, {x.begin(), x.begin() + 30});
    mclab_channelizer_continue(after.get(), before.get());
    cvector y(800);
    CHECK_EQUAL(93,
                mclab_channelizer_process_interleaved(after.get(), &x[30], 370, samples(y.data())));
    CHECK_EQUAL(run(config, x)[3].back(), y[92 * 8 + 3]);
}

TEST(channelizer_refuses_bad_channels)
{
    for (const size_t n : {0, 1, 12, 2048})
        CHECK_REFUSED("channels must be", make_channelizer(plain(n, MCLAB_INPUT_REAL)));
    const size_t selected[] = {3, 3, 4};
    CHECK_REFUSED("twice", make_channelizer({4, {}, false, selected, 2, by_attenuation(70)}));
    CHECK_REFUSED("0 to 3, not 4",
                  make_channelizer({4, {}, false, selected + 1, 2, by_attenuation(70)}));
}
