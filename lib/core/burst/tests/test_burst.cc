#include "testing/testing.h"

#include <boost/math/special_functions/erf.hpp>
#include <cstring>
#include <mclab/adc_injector.h>
#include <mclab/burst_view.h>
#include <mclab/random.h>

namespace {

const mclab_frame_format lab{MCLAB_FRAME_LAB, 64, 16, 0, "16", nullptr, 8, 100, 6, 100};

mclab_frame_format wifi(unsigned rate_mbps, size_t bytes)
{
    return {MCLAB_FRAME_WIFI, 0, 0, 0, nullptr, nullptr, 0, 0, rate_mbps, bytes};
}

/// Frames of unit power, each after a gap.
cvector transmit(const mclab_frame_format &format, size_t n_frames, size_t gap)
{
    const auto transmitter =
        own(mclab_burst_transmitter_create, mclab_burst_transmitter_destroy, &format);
    checked(mclab_burst_transmitter_set_level, transmitter.get(), 1, 100);
    cvector x;
    for (size_t n, frame = 0; frame < n_frames; frame++) {
        const auto *sent = reinterpret_cast<const cf *>(
            checked(mclab_burst_transmitter_frame, transmitter.get(), nullptr, 0, &n));
        x.resize(x.size() + gap);
        x.insert(x.end(), sent, sent + n);
    }
    return x;
}

/// Samples with a clock that is fast by `clock`, through a windowed sinc.
cvector through_radio(const cvector &x, double cfo, double clock, double snr_db)
{
    constexpr int reach = 20, steps = 1024;
    static const auto kernel = [] {
        std::vector<float> taps(2 * reach * steps + 1, 1);
        for (int i = 1; i <= reach * steps; i++) {
            const double t = M_PI * i / steps;
            taps[reach * steps + i] = taps[reach * steps - i] =
                float(std::sin(t) / t * (1 + std::cos(t / reach)) / 2);
        }
        return taps;
    }();
    cvector y = white_noise(size_t(double(x.size()) * (1 + clock)) + 40, 7);
    const auto sigma = float(std::pow(10, -snr_db / 20));
    for (size_t n = 0; n < y.size(); n++) {
        const long time = std::lround(double(n) / (1 + clock) * steps);
        cf sum = 0;
        for (long k = std::max(0L, time / steps - reach + 1);
             k <= time / steps + reach && k < long(x.size()); k++)
            sum += x[k] * kernel[time - (k - reach) * steps];
        y[n] = sum * cf(tone(cfo * double(n))) + sigma * y[n];
    }
    return y;
}

struct listener {
    handle<mclab_burst_receiver> kernel;
    std::vector<mclab_frame> frames;

    explicit listener(const mclab_frame_format &format, size_t lanes = 0)
        : kernel(own(mclab_burst_receiver_create, mclab_burst_receiver_destroy, &format, lanes))
    {
    }

    /// Writes the first point of each frame.
    size_t operator()(const cf *in, size_t n, cf *out = nullptr)
    {
        size_t written = 0, n_read;
        for (; const auto *frame =
                   mclab_burst_receiver_process(kernel.get(), samples(in), n, &n_read);
             in += n_read, n -= n_read) {
            frames.push_back(*frame);
            if (out)
                out[written++] = {frame->points[0].re, frame->points[0].im};
        }
        return written;
    }

    const mclab_burst_counts &counts() const { return *mclab_burst_receiver_counts(kernel.get()); }
};

listener receive(const mclab_frame_format &format, const cvector &x, size_t lanes = 0)
{
    listener receiver(format, lanes);
    receiver(x.data(), x.size());
    return receiver;
}

} // namespace

TEST(the_wifi_preamble_is_the_standards)
{
    // IEEE 802.11a, annex G. Its samples are scaled by 1/64, where ours have unit power.
    const cvector x = transmit(wifi(36, 96), 1, 0);
    CHECK_EQUAL(880, x.size());
    const std::pair<size_t, cd> known[] = {{1, {-0.132, 0.002}},
                                           {2, {-0.013, -0.079}},
                                           {192, {0.156, 0}},
                                           {193, {-0.005, -0.120}},
                                           {321, {0.033, -0.044}}};
    for (const auto &[n, value] : known)
        CHECK_BELOW(1e-3, std::abs(cd(x[n]) * std::sqrt(52) / 64.0 - value));
}

TEST(wifi_frames_come_back_at_every_rate_through_echoes_and_offsets)
{
    for (const unsigned rate : {6, 9, 12, 18, 24, 36, 48, 54}) {
        const auto echoed = convolve(cvector{0.4, 0, 0.8, 0, 0, {0, 0.4}, 0, -0.2},
                                     transmit(wifi(rate, 211), 3, rate % 4 ? 0 : 37));
        const auto got = receive(
            wifi(6, 1), through_radio(cvector(echoed.begin(), echoed.end()), -0.0116, -4e-5, 30));
        CHECK_EQUAL(3, got.frames.size());
        for (const auto &frame : got.frames) {
            CHECK(frame.crc_ok && frame.rate_mbps == rate && frame.n_bytes == 211);
            CHECK_NEAR(-0.0116, frame.cfo, 2e-5);
            CHECK_NEAR(31, frame.snr_db, 3);
        }
    }
}

TEST(the_longest_frame_is_followed_through_its_clock_drift)
{
    const auto got =
        receive(wifi(6, 1), through_radio(transmit(wifi(6, 4091), 1, 100), 0.003, -1e-4, 12));
    CHECK(got.frames.size() == 1 && got.frames[0].crc_ok);
    CHECK_NEAR(-1e-4, got.frames[0].clock, 2e-6);
}

TEST(a_wifi_frame_that_breaks_off_counts_as_lost)
{
    cvector x = transmit(wifi(6, 200), 3, 50);
    std::fill_n(&x[x.size() / 2], 1000, 0);
    const auto got = receive(wifi(6, 1), through_radio(x, 0, 0, 25));
    CHECK(got.counts().lost == 1 && got.frames.size() == 2 && got.counts().crc_errors == 0);
}

TEST(a_frame_of_a_later_standard_is_skipped)
{
    cvector x = transmit(wifi(6, 200), 2, 50);
    auto bins = dft(&x[50 + 496], 64); // the second data symbol goes onto Q, but not its pilots
    for (const size_t pilot : {7, 21, 43, 57})
        bins[pilot] *= cd(0, -1);
    for (size_t n = 0; n < 80; n++) {
        cd sum = 0;
        for (size_t k = 0; k < 64; k++)
            sum += bins[k] * tone(double(k * (n + 48)) / 64);
        x[50 + 480 + n] = cf(sum * cd(0, 0.125));
    }
    const auto got = receive(wifi(6, 1), through_radio(x, 0, 0, 25));
    CHECK(got.counts().skipped == 1 && got.frames.size() == 1 && got.frames[0].crc_ok);
}

TEST(lab_frames_of_any_shape_come_back_however_the_input_is_split)
{
    for (const auto &format :
         {mclab_frame_format{MCLAB_FRAME_LAB, 16, 4, 0, "2", "1/2", 4, 20, 0, 0},
          {MCLAB_FRAME_LAB, 90, 11, 60, "4x2", nullptr, 2, 3, 0, 0},
          {MCLAB_FRAME_LAB, 1024, 64, 0, "256", "3/4", 3, 2, 0, 0}}) {
        const cvector y =
            through_radio(transmit(format, 3, 123), 0.7 / double(format.fft_size + 64), 2e-5, 35);
        however_split<cf>(
            y, [&] { return listener(format); }, same_size);
        const auto got = receive(format, y);
        CHECK(got.counts().frames == 3 && got.counts().crc_errors == 0 &&
              got.counts().bit_errors == 0 && got.frames[2].counter == 2);
        CHECK_NEAR(123, double(got.frames[0].start), 1);
    }
}

TEST(an_offset_of_a_tenth_of_the_sample_rate_is_found_beside_dc)
{
    for (const size_t size : {16, 64, 90, 512}) {
        const mclab_frame_format format{MCLAB_FRAME_LAB, size, size / 4, 0, "16",
                                        nullptr,         4,    4,        0, 0};
        const cvector x = through_radio(transmit(format, 1, 200), 0, 0, 30);
        listener got(format);
        // At 1/16 a tone of the short periods lies on DC.
        for (const double cfo : {0.1, -0.1, 0.0488, 0.0, -0.0625, 0.03125, 0.077}) {
            cvector y = x;
            for (size_t n = 0; n < y.size(); n++)
                y[n] = y[n] * cf(tone(cfo * double(n))) + cf(0.3F, -0.2F);
            y.resize(y.size() + 4 * size + 200, cf(0.3F, -0.2F));
            got.frames.clear();
            got(y.data(), y.size());
            CHECK(got.frames.size() == 1 && got.frames[0].crc_ok);
            CHECK_NEAR(cfo, got.frames[0].cfo, 0.01 / double(size));
            CHECK_BELOW(-25, got.frames[0].evm_db);
        }
    }
}

LONG_TEST(lab_frames_have_the_peaks_of_random_data)
{
    // A Gaussian sample is 12 dB over its mean power with probability exp(-15.85): 0.7 times in
    // these. Bare PRBS-23 gives over 30.
    const cvector x = transmit({MCLAB_FRAME_LAB, 256, 16, 0, "4", nullptr, 8, 100, 0, 0}, 180, 0);
    CHECK_BELOW(
        6, double(std::count_if(x.begin(), x.end(), [](cf z) { return std::norm(z) > 15.85; })));
}

TEST(a_view_holds_what_each_symbol_carried)
{
    auto n_format = wifi(6, 150), coded = lab;
    n_format.kind = MCLAB_FRAME_WIFI_N;
    coded.code = "2/3";
    coded.data_symbols = 5;
    for (const auto &format : {coded, wifi(54, 150), n_format}) {
        const auto sender =
            own(mclab_burst_transmitter_create, mclab_burst_transmitter_destroy, &format);
        if (format.kind == MCLAB_FRAME_WIFI_N) {
            checked(mclab_burst_transmitter_set, sender.get(), "mcs", 6);
            checked(mclab_burst_transmitter_set, sender.get(), "short_guard", 1);
        }
        checked(mclab_burst_transmitter_set_level, sender.get(), 1, 100);
        size_t n;
        const auto *sent = reinterpret_cast<const cf *>(
            checked(mclab_burst_transmitter_frame, sender.get(), nullptr, 0, &n));
        // Some points are decided wrongly at this SNR, so the view must have encoded them again.
        const cvector y = through_radio(cvector(sent, sent + n), 0, 0, format.code ? 14 : 21);
        const listener got(format);
        checked(mclab_burst_receiver_enable_views, got.kernel.get());
        CHECK(mclab_burst_receiver_process(got.kernel.get(), samples(y.data()), y.size(), &n));
        const mclab_frame_view view = *mclab_burst_receiver_view(got.kernel.get());
        CHECK(view.is_exact && !memcmp(view.samples, y.data(), view.n_samples * sizeof(cf)));
        for (const auto *symbol = view.symbols; symbol < view.symbols + view.n_symbols; symbol++) {
            const auto bins = dft(sent + symbol->body, 64);
            CHECK(symbol->window <= symbol->body && symbol->window + 64 <= view.n_samples);
            CHECK_BELOW(1e-5, std::abs(sent[symbol->body - symbol->prefix] -
                                       sent[symbol->body + 64 - symbol->prefix]));
            for (size_t k = 0; k < symbol->n_carriers; k++)
                CHECK_BELOW(1e-4, std::abs(bins[size_t(symbol->carriers[k] + 64) % 64] *
                                               std::sqrt(double(symbol->n_carriers) / 64) -
                                           cd(symbol->sent[k].re, symbol->sent[k].im)));
        }
    }
}

TEST(a_lab_frame_that_the_end_cuts_off_is_lost_once)
{
    const cvector y = through_radio(transmit(lab, 4, 0), 0, 0, 30);
    listener got(lab);
    got(y.data(), y.size() * 3 / 8);
    CHECK(!mclab_burst_receiver_finish(got.kernel.get()) && got.counts().lost == 1);
    got(&y[y.size() * 5 / 8], y.size() * 3 / 8);
    CHECK(got.counts().frames == 2 && got.counts().lost == 2);
}

TEST(gaps_silence_and_nan_lose_frames_but_no_bits)
{
    const cvector y = through_radio(transmit(lab, 9, 0), 0.001, 0, 25);
    const size_t length = y.size() / 9;
    cvector broken = y;
    std::fill_n(&broken[3 * length + 3000], 2000, 0);
    std::fill_n(&broken[5 * length + 3000], 2000, NAN);
    broken.erase(broken.begin() + long(7 * length + 3000),
                 broken.begin() + long(7 * length + 4037)); // unannounced
    listener got(lab);
    got(broken.data(), length + 3000);
    mclab_burst_receiver_interrupt(got.kernel.get());
    got(&broken[length + 3080], broken.size() - length - 3080);
    CHECK_EQUAL(5, got.counts().frames);
    CHECK_EQUAL(4, got.counts().lost);
    CHECK_EQUAL(0, got.counts().bit_errors);
}

TEST(the_training_shows_the_mismatch_despite_a_frequency_offset)
{
    auto format = lab;
    format.data_symbols = 1;
    cvector y = through_radio(transmit(format, 60, 33), 0.011, 4e-5, 30);
    mclab_adc adc{4,
                  {{0.05, -0.03, 0, -0.06}, {0.04, 0, -0.05, 0.02}, {0.02, 0, 0, -0.04}},
                  {{0, 0.04, -0.02, 0.02}, {-0.03, 0.02, 0, 0}, {0, 0.03, 0, 0}}},
        found;
    const mclab_adc_injector_config config{};
    mclab_adc_injector_process(
        own(mclab_adc_injector_create, mclab_adc_injector_destroy, &adc, &config).get(), y.data(),
        y.size(), y.data());
    CHECK(mclab_burst_receiver_adc(receive(format, y, 4).kernel.get(), &found));
    for (size_t lane = 0; lane < 4; lane++)
        for (const auto &[is, got] : {std::pair(&adc.i, &found.i), {&adc.q, &found.q}}) {
            CHECK_NEAR(is->gain[lane], got->gain[lane],
                       0.005); // half the square of the skew in radians
            CHECK_NEAR(is->skew[lane], got->skew[lane], 0.005);
            CHECK_NEAR(is->offset[lane], got->offset[lane], 0.005);
        }
}

LONG_TEST(a_simulated_radio_costs_under_a_decibel)
{
    const double ebn0_db = 11.3; // 16-QAM needs 10.52 dB for 1e-3
    cvector y = through_radio(transmit(lab, 400, 200), 40e-6 * 2.4e9 / 5e6, 40e-6,
                              ebn0_db + 10 * std::log10(4 * 52 / 64.0));
    for (size_t n = 0; n < y.size(); n++) {
        const cf z = y[n] * (n / 400001 % 2 ? 150.F : 300.F) + cf(40, -25);
        y[n] = {std::clamp(std::round(z.real()), -2048.F, 2047.F),
                std::clamp(std::round(z.imag()), -2048.F, 2047.F)};
    }
    listener got(lab);
    for (size_t first = 0; first < y.size(); first += 300000) {
        got(&y[first], std::min<size_t>(300000 - 4096, y.size() - first));
        mclab_burst_receiver_interrupt(got.kernel.get());
    }
    const double ber = double(got.counts().bit_errors) / double(got.counts().bits),
                 loss = ebn0_db - decibels(boost::math::erfc_inv(ber * 8 / 3) / std::sqrt(0.4));
    CHECK_BELOW(1, loss);
    CHECK_NEAR(1e-3, ber, 0.4e-3);
    CHECK_EQUAL(400, got.counts().frames + got.counts().lost);
    CHECK_BELOW(25, got.counts().lost); // twelve gaps, which can each touch two frames
}

LONG_TEST(noise_and_a_tone_hold_no_frame)
{
    listener receivers[] = {listener(lab), listener(wifi(6, 1))};
    const mclab_random random = mclab_random_stream(1, MCLAB_RANDOM_NOISE, 0);
    cvector x(100000);
    for (uint64_t piece = 0; piece < 1010; piece++) {
        mclab_random_gaussian(&random, piece * x.size(), 1, x.size(), samples(x.data()));
        for (size_t n = 0; piece >= 1000 && n < x.size(); n++)
            x[n] += cf(5.0 * tone(0.037 * double((piece - 999) * n)));
        for (auto &receiver : receivers)
            receiver(x.data(), x.size());
    }
    CHECK(receivers[0].frames.empty() && receivers[1].frames.empty());
}

TEST(an_unknown_kind_of_frame_is_refused)
{
    auto format = lab;
    const int unknown = 3;
    memcpy(&format.kind, &unknown, sizeof unknown);
    CHECK_REFUSED("kind of frame", transmit(format, 1, 0));
    CHECK_REFUSED("kind of frame", listener{format});
}
