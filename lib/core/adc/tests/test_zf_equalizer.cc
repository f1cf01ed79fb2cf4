#include "testing/sampler.h"

#include <mclab/zf_equalizer.h>

namespace {

auto make_equalizer(const mclab_adc &adc, const mclab_ofdm_layout &layout,
                    const cvector &channel = {}, mclab_zf_truncation truncation = {})
{
    return own(mclab_zf_equalizer_create, mclab_zf_equalizer_destroy, &adc, &layout,
               samples(channel.data()), channel.size(), &truncation);
}

/// The FFT outputs behind a channel and a mismatched converter, without any kernel.
cvector receive(const mclab_adc &adc, const mclab_ofdm_layout &layout, const cvector &channel,
                const cvector &sent)
{
    const size_t size = layout.fft_size;
    cvector received;
    for (size_t symbol = 0; symbol < sent.size() / size; symbol++) {
        cvector bins(size), window(size);
        for (size_t k = 0; k < size; k++)
            for (size_t i = 0; i < channel.size(); i++)
                bins[k] +=
                    sent[symbol * size + k] * channel[i] * cf(tone(-double(k * i) / double(size)));
        const auto signal = tones::of_spectrum(bins);
        for (size_t n = 0; n < size; n++)
            window[n] = cf(signal.sampled(adc, symbol * (size + layout.prefix) + layout.prefix + n,
                                          double(n)));
        const auto spectrum = dft(window.data(), size);
        received.insert(received.end(), spectrum.begin(), spectrum.end());
    }
    return received;
}

cvector equalize(mclab_zf_equalizer *kernel, size_t size, const cvector &received)
{
    const size_t outputs = mclab_zf_equalizer_outputs(kernel);
    const auto make = [&] {
        mclab_zf_equalizer_seek(kernel, 0);
        return [=](const cf *in, size_t n, cf *out) {
            mclab_zf_equalizer_process(kernel, samples(in), n / size, samples(out));
            return n / size * outputs;
        };
    };
    return however_split<cf>(
        received, make, [&](size_t n) { return n / size * outputs; }, size);
}

} // namespace

TEST(equalizer_recovers_the_symbols_for_any_prefix_and_lanes)
{
    const cvector channel = {1, {0.2F, -0.4F}, {0, 0.1F}};
    const size_t settings[][3] = {{64, 16, 8}, {64, 9, 8},  {64, 2, 4}, {24, 5, 8},
                                  {15, 4, 3},  {32, 3, 32}, {16, 3, 1}, {16, 4, 6},
                                  {10, 3, 16}, {128, 1, 4}, {260, 1, 3}};
    for (const auto &[size, prefix, lanes] : settings) {
        const auto adc = draw_adc(lanes, 20);
        const mclab_ofdm_layout layout{size, prefix, nullptr, 0};
        const auto kernel = make_equalizer(adc, layout, channel);
        const auto sent = white_noise(10 * size);
        const auto received = receive(adc, layout, channel, sent);
        CHECK_BELOW(1e-5, largest_difference(sent, equalize(kernel.get(), size, received)));
        CHECK(!mclab_zf_equalizer_singular(kernel.get()));
        if (size % lanes == 0)
            CHECK(mclab_zf_equalizer_multiplications(kernel.get()) <= 4 * lanes * 2 * size);
    }
}

TEST(equalizer_inverts_a_dense_matrix_where_the_iteration_would_fail)
{
    auto adc = draw_adc(3, 10);
    adc.i.skew[1] = 0.4;
    const mclab_ofdm_layout layout{16, 1, nullptr, 0};
    const auto sent = white_noise(160);
    CHECK_BELOW(1e-5, largest_difference(sent, equalize(make_equalizer(adc, layout).get(), 16,
                                                        receive(adc, layout, {1}, sent))));
}

TEST(equalizer_truncated_leaves_less_with_more_taps_and_with_mmse)
{
    const auto adc = draw_adc(6, 15);
    const cvector channel = {1, {0, 0.6F}};
    const mclab_ofdm_layout layout{16, 3, nullptr, 0};
    const auto sent = white_noise(16 * 120), received = receive(adc, layout, channel, sent);
    const auto error_with = [&](size_t taps, bool mmse) {
        const auto kernel = make_equalizer(adc, layout, channel, {taps, mmse});
        CHECK_EQUAL(32 * taps, mclab_zf_equalizer_multiplications(kernel.get()));
        const auto out = equalize(kernel.get(), 16, received);
        double error = 0;
        for (size_t i = 0; i < out.size(); i++)
            error += std::norm(out[i] - sent[i]) / double(out.size());
        return error;
    };
    CHECK_BELOW(error_with(4, false), error_with(4, true));
    CHECK_BELOW(error_with(4, true), error_with(16, false));
    CHECK_BELOW(1e-10, error_with(32, false));
    CHECK_BELOW(1e-10, error_with(32, true));
}

TEST(interference_is_what_each_carrier_leaks)
{
    const size_t size = 16;
    for (const size_t lanes : {4, 6}) {
        auto adc = draw_adc(lanes, 10);
        std::fill_n(adc.i.offset, lanes, 0);
        std::fill_n(adc.q.offset, lanes, 0);
        std::vector<double> power(size * size);
        checked(mclab_adc_interference, &adc, size, 3, power.data());
        for (size_t j = 0; j < size; j++) {
            cvector real(size), imaginary(size);
            real[j] = 1;
            imaginary[j] = {0, 1};
            const auto a = receive(adc, {size, 3, nullptr, 0}, {1}, real),
                       b = receive(adc, {size, 3, nullptr, 0}, {1}, imaginary);
            for (size_t i = 0; i < size; i++)
                CHECK_NEAR((norm(a[i]) + norm(b[i])) / 2, power[i * size + j], 1e-6);
        }
    }
}

TEST(equalizer_seeks_and_keeps_only_active_carriers)
{
    const int active[] = {5, -3};
    const auto adc = draw_adc(8, 10);
    const mclab_ofdm_layout layout{16, 3, active, 2};
    const auto sent = white_noise(96);
    const auto kernel = make_equalizer(adc, layout);
    mclab_zf_equalizer_seek(kernel.get(), (1ULL << 40) + 5);
    cvector out(2);
    mclab_zf_equalizer_process(kernel.get(), samples(&receive(adc, layout, {1}, sent)[80]), 1,
                               samples(out.data()));
    CHECK_BELOW(1e-5, largest_difference(out, cvector{sent[85], sent[93]}));
}

TEST(equalizer_takes_the_pseudo_inverse_for_a_dead_lane)
{
    // With gain faults alone the pseudo-inverse is known: undo the live lanes, zero the dead one.
    mclab_adc adc{};
    adc.lanes = 4;
    adc.i.gain[1] = -1;
    adc.q.gain[2] = 0.3;
    const mclab_ofdm_layout layout{16, 0, nullptr, 0};
    const auto sent = white_noise(16);
    const auto kernel = make_equalizer(adc, layout);
    CHECK(mclab_zf_equalizer_singular(kernel.get()));
    const auto out = equalize(kernel.get(), 16, receive(adc, layout, {1}, sent));
    adc.q.gain[2] = 0;
    CHECK_BELOW(1e-5, largest_difference(receive(adc, layout, {1}, sent), out));
}

TEST(equalizer_gives_zero_at_a_channel_null)
{
    const auto adc = draw_adc(4, 10);
    const mclab_ofdm_layout layout{12, 4, nullptr, 0};
    auto sent = white_noise(12);
    const auto received = receive(adc, layout, {1, 1}, sent);
    sent[6] = 0;
    CHECK_BELOW(1e-5, largest_difference(
                          sent, equalize(make_equalizer(adc, layout, {1, 1}).get(), 12, received)));
    CHECK(cvector(12) == equalize(make_equalizer(adc, layout, {0}).get(), 12, received));
}

TEST(equalizer_refuses_sizes_beyond_its_limits)
{
    CHECK_REFUSED("do not divide", make_equalizer(draw_adc(6, 60), {2048, 0, nullptr, 0}));
    CHECK_REFUSED("MiB", make_equalizer(draw_adc(64, 1), {32768, 1, nullptr, 0}));
    CHECK_REFUSED("finite", make_equalizer(draw_adc(2, 1), {8, 0, nullptr, 0}, {INFINITY}));
}
