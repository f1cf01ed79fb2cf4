#include "testing/testing.h"

#include <boost/math/special_functions/erf.hpp>
#include <mclab/awgn.h>
#include <mclab/detection_filter.h>
#include <mclab/group_demodulator.h>
#include <mclab/prbs.h>

namespace {

cvector transmit(const mclab_uplink &uplink, size_t n_symbols, double ebn0_db = 300)
{
    const double per_symbol = mclab_uplink_samples_per_symbol(&uplink);
    cvector x(size_t(double(n_symbols) * per_symbol));
    const auto source = own(mclab_uplink_source_create, mclab_uplink_source_destroy, &uplink, 0);
    mclab_uplink_source_process(source.get(), x.size(), x.data());
    const mclab_noise_level level{ebn0_db, 2, per_symbol};
    if (ebn0_db < 300)
        mclab_awgn_process(own(mclab_awgn_create, mclab_awgn_destroy, &level, 1).get(),
                           samples(x.data()), x.size(), samples(x.data()));
    return x;
}

std::vector<uint8_t> sent_bits(size_t carrier, size_t n)
{
    mclab_prbs prbs;
    checked(mclab_prbs_init, &prbs, 23, carrier);
    std::vector<uint8_t> bits(n);
    mclab_prbs_bits(&prbs, n, bits.data());
    return bits;
}

mclab_mcdd_config receiver_for(const mclab_uplink &uplink,
                               mclab_structure structure = MCLAB_MULTISTAGE)
{
    return {uplink,  structure, {nullptr, 0, 70, {}, 0}, size_t(24 * uplink.spacing) | 1,
            nullptr, 0};
}

/// The points of one carrier.
auto demodulator(mclab_mcdd_config config, size_t carrier, uint64_t first = 0)
{
    config.selected = &carrier;
    config.n_selected = 1;
    return [kernel =
                std::shared_ptr(own(mclab_group_demodulator_create, mclab_group_demodulator_destroy,
                                    &config, first))](const void *in, size_t n, cf *out) {
        mclab_cf32 *to = samples(out);
        size_t written;
        mclab_group_demodulator_process(kernel.get(), in, n, &to, nullptr, &written);
        return written;
    };
}

cvector receive(const mclab_mcdd_config &config, size_t carrier, const cvector &x)
{
    cvector y(x.size());
    y.resize(demodulator(config, carrier)(x.data(), x.size(), y.data()));
    return y;
}

cvector sent_points(size_t carrier, size_t n)
{
    const auto bits = sent_bits(carrier, 2 * n);
    cvector points(n);
    for (size_t i = 0; i < n; i++)
        points[i] = cf(bits[2 * i] ? 1 : -1, bits[2 * i + 1] ? 1 : -1) * float(M_SQRT1_2);
    return points;
}

size_t bit_errors(const cvector &y, size_t carrier)
{
    const cvector x = sent_points(carrier, y.size());
    size_t errors = 0;
    for (size_t i = 0; i < y.size(); i++)
        errors += size_t(x[i].real() * y[i].real() < 0) + (x[i].imag() * y[i].imag() < 0);
    return errors;
}

std::vector<mclab_carrier> unsynchronized(size_t n, double frequency, double timing)
{
    std::mt19937 generator(3);
    std::uniform_real_distribution<double> unit;
    std::vector<mclab_carrier> carriers(n);
    for (auto &carrier : carriers)
        carrier = {0, 7 * unit(generator), timing * unit(generator),
                   frequency * (2 * unit(generator) - 1)};
    return carriers;
}

} // namespace

TEST(the_uplink_is_a_sum_of_pulses_with_a_root_raised_cosine_spectrum)
{
    const double rolloff = 0.35, per_symbol = 2 * 3 * 1.37;
    const auto pulse = [&](double t) { // by the inverse transform
        double sum = 0;
        for (int i = 0; i < 700; i++) {
            const double f = (i + 0.5) / 1000,
                         edge = std::clamp((f - (1 - rolloff) / 2) / rolloff, 0.0, 1.0);
            sum += 2 * std::cos(M_PI / 2 * edge) * std::cos(2 * M_PI * f * t) / 1000;
        }
        return sum;
    };
    const mclab_carrier carriers[] = {{-200, 0, 0, 0}, {6, 1, 0.3, 0.02}, {-200, 0, 0, 0}};
    const cvector x = transmit({3, MCLAB_INPUT_ANALYTIC, 1.37, rolloff, 0, 0, carriers}, 600),
                  symbols = sent_points(1, 600);
    for (const size_t n : {200, 4095, 4096, 4500}) {
        const double t = double(n) / per_symbol;
        cd expected = 0;
        for (size_t i = 0; i < symbols.size(); i++)
            if (const double away = t - 0.3 - MCLAB_PULSE_REACH - double(i);
                std::abs(away) < MCLAB_PULSE_REACH)
                expected += cd(symbols[i]) * pulse(away);
        expected *= std::polar(std::pow(10, 0.3), 1.0) * tone(double(n) / 4 + 0.02 * t);
        CHECK_BELOW(4e-3, std::abs(expected - cd(x[n]))); // a pulse at the cut is 1e-3
    }
}

TEST(the_detection_filter_resamples_a_tone_at_any_ratio)
{
    for (const double outputs : {1.0, 0.7, 5.3}) {
        const mclab_detection_config config{2.7, 0.5, 65, outputs, 40.25};
        cvector x(5000);
        for (size_t n = 0; n < x.size(); n++)
            x[n] = cf(tone(0.05 * double(n)));
        const auto room = [](size_t n) { return 2 * n + 2; };
        const cvector y = however_split<cf>(
            x,
            [&] {
                return
                    [&, filter = own(mclab_detection_filter_create, mclab_detection_filter_destroy,
                                     &config)](const cf *in, size_t n, cf *out) {
                        size_t n_read;
                        const size_t written = mclab_detection_filter_process(
                            filter.get(), samples(in), n, &n_read, samples(out), room(n));
                        CHECK_EQUAL(n, n_read);
                        return written;
                    };
            },
            room);
        CHECK_NEAR((5000 - 40.25 - 32.5) * outputs / 2.7, double(y.size()), 1);
        for (size_t m = 0; m < y.size(); m++)
            CHECK_BELOW(1e-3, std::abs(cd(y[m]) / double(std::abs(y[0])) -
                                       tone(0.05 * (40.25 + double(m) * 2.7 / outputs))));
    }
}

TEST(every_structure_returns_the_symbols_of_known_carriers)
{
    auto carriers = unsynchronized(4, 0.002, 3);
    carriers[1].power_db = 6;
    for (const auto structure : {MCLAB_MULTISTAGE, MCLAB_SINGLE_STAGE, MCLAB_POLYPHASE})
        for (const auto kind : {MCLAB_INPUT_COMPLEX, MCLAB_INPUT_REAL, MCLAB_INPUT_ANALYTIC}) {
            const mclab_uplink uplink{4, kind, 1.62, 0.5, 0, 0, carriers.data()};
            const cvector x = transmit(uplink, 400); // a real signal fills its first half
            for (size_t k = 0; k < 4; k++) {
                const cvector y = receive(receiver_for(uplink, structure), k, x);
                CHECK_NEAR(370, double(y.size()), 8);
                CHECK_BELOW(0.06, largest_difference(y, sent_points(k, y.size())));
            }
        }
}

TEST(a_demodulator_can_join_a_known_signal_late)
{
    const auto carriers = unsynchronized(4, 0.002, 1);
    const mclab_uplink uplink{4, MCLAB_INPUT_COMPLEX, 1.5, 0.5, 0, 0, carriers.data()};
    const cvector x = transmit(uplink, 400), whole = receive(receiver_for(uplink), 2, x);
    cvector y(400);
    y.resize(demodulator(receiver_for(uplink), 2, 1003)(&x[1003], x.size() - 1003, y.data()));
    CHECK_BELOW(1e-3, largest_difference(cvector(y.end() - 150, y.end()),
                                         cvector(whole.end() - 150, whole.end())));
}

TEST(bursts_are_found_however_the_input_is_split)
{
    const auto carriers = unsynchronized(2, 0.03, 90);
    for (const auto structure : {MCLAB_MULTISTAGE, MCLAB_SINGLE_STAGE, MCLAB_POLYPHASE})
        for (const size_t gap : {0, 136}) {
            const mclab_uplink uplink{2, MCLAB_INPUT_ANALYTIC, 1.6, 0.5, 300, gap, carriers.data()};
            const cvector y = however_split<cf>(
                transmit(uplink, 2000, 14),
                [&] { return demodulator(receiver_for(uplink, structure), 1); },
                [](size_t n) { return n / 6 + 6; });
            CHECK(y.size() > (gap ? 1100 : 1500));
            CHECK_EQUAL(0, bit_errors(y, 1));
        }
}

LONG_TEST(eight_unsynchronized_carriers_lose_under_half_a_decibel)
{
    const auto carriers = unsynchronized(8, 0.01, 50);
    const double ebn0_db = 8.6;
    for (const size_t gap : {0, 100}) {
        const mclab_uplink uplink{8, MCLAB_INPUT_ANALYTIC, 1.5, 0.5, 1000, gap, carriers.data()};
        const cvector x = transmit(uplink, 500000, ebn0_db);
        double errors = 0, bits = 0;
        for (size_t k = 0; k < 8; k++) {
            const cvector y = receive(receiver_for(uplink), k, x);
            CHECK_NEAR(500000.0 * 1000 / double(1064 + gap), double(y.size()), 1000);
            errors += double(bit_errors(y, k));
            bits += 2 * double(y.size());
        }
        const double worst = (errors + 3 * std::sqrt(errors)) / bits,
                     loss = ebn0_db - decibels(boost::math::erfc_inv(2 * worst));
        CHECK_BELOW(0.5, loss);
        CHECK_NEAR(1e-4, errors / bits, 0.4e-4);
    }
}

LONG_TEST(noise_holds_no_burst)
{
    CHECK(receive(receiver_for({2, MCLAB_INPUT_COMPLEX, 1.5, 0.5, 100, 0, nullptr}), 0,
                  white_noise(3000000))
              .empty());
}

TEST(the_timing_loop_follows_a_drifting_clock)
{
    const mclab_uplink sent{2, MCLAB_INPUT_COMPLEX, 1.5 * (1 + 4e-4), 0.5, 3000, 0, nullptr};
    auto expected = sent; // the burst ends 1.2 symbols later than the receiver expects
    expected.spacing = 1.5;
    const cvector y = receive(receiver_for(expected), 0, transmit(sent, 3100));
    CHECK(y.size() > 2900);
    CHECK_EQUAL(0, bit_errors(y, 0));
}

TEST(a_changed_source_becomes_the_source_made_with_the_new_carriers)
{
    const mclab_carrier wanted{-3, 2, 0.4, 0};
    mclab_uplink uplink{1, MCLAB_INPUT_COMPLEX, 4, 0.5, 0, 0, nullptr};
    const auto source = own(mclab_uplink_source_create, mclab_uplink_source_destroy, &uplink, 0);
    cvector x(8192);
    mclab_uplink_source_process(source.get(), 100, x.data());
    checked(mclab_uplink_source_set, source.get(), &wanted);
    mclab_uplink_source_process(source.get(), x.size() - 100, &x[100]);
    uplink.carriers = &wanted;
    const cvector expected = transmit(uplink, 2048);
    CHECK_BELOW(1e-3, largest_difference(cvector(x.begin() + 4096, x.end()),
                                         cvector(expected.begin() + 4096, expected.end())));
}

TEST(the_single_stage_and_polyphase_structures_reach_their_attenuation)
{
    for (const auto structure : {MCLAB_SINGLE_STAGE, MCLAB_POLYPHASE})
        for (const double spacings_away : {1.6, 1.85, 2.3}) {
            const size_t channel = 4; // on DC
            const mclab_channelizer_config config{8, MCLAB_INPUT_COMPLEX,    true, &channel,
                                                  1, {nullptr, 0, 70, {}, 0}};
            cvector x(100), y(25);
            for (size_t n = 0; n < x.size(); n++)
                x[n] = cf(tone(spacings_away / 8 * double(n)));
            mclab_cf32 *to = samples(y.data());
            mclab_demultiplexer_process(
                own(mclab_demultiplexer_create, mclab_demultiplexer_destroy, structure, &config)
                    .get(),
                x.data(), x.size(), &to);
            CHECK_BELOW(-70, decibels(std::abs(y.back())));
        }
}
