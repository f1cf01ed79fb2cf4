#include "testing/fading.h"
#include "testing/link.h"
#include "testing/sampler.h"

TEST(link_counts_do_not_depend_on_how_frames_are_shared_out)
{
    const cvector taps = {0.8F, 0, 0, 0, 0, {0, 0.6F}}; // longer than the prefix
    const auto adc = draw_adc(4, 10);
    auto config = plain_link("16", 32, 3);
    config.frame_symbols = 2;
    config.taps = samples(taps.data());
    config.n_taps = taps.size();
    config.adc = &adc;
    config.adc_bits = 6;
    config.adc_full_scale = 3;
    for (const auto receiver : {MCLAB_RECEIVER_PLAIN, MCLAB_RECEIVER_ZF}) {
        config.receiver = receiver;
        check_frames_are_independent(config, 12);
    }
}

TEST(link_frames_are_independent_with_every_impairment)
{
    const std::vector<mclab_path> paths = {rayleigh(0, 1), rayleigh(2.5, 1)};
    const mclab_amplifier_config amplifier{MCLAB_AMPLIFIER_RAPP, 4, false, 0, 2, false};
    const auto adc = draw_adc(4, 5);
    auto config = plain_link("16", 32, 4);
    config.layout.n_active = 26;
    config.frame_symbols = 4;
    config.code = "3/4";
    config.soft_bits = 4;
    config.profile = profile_of(paths);
    config.doppler = 0.05;
    config.efdom = true;
    check_frames_are_independent(config, 6);
    config.amplifier = &amplifier;
    CHECK_REFUSED("only impairment", simulate(config, 6, 1));
    config.efdom = false;
    config.profile.interpolate = true;
    config.cfo = 0.01;
    config.linewidth = 0.001;
    config.adc = &adc;
    config.receiver = MCLAB_RECEIVER_ZF_ESTIMATED;
    config.training_symbols = config.iterations = 2;
    check_frames_are_independent(config, 6);
}

TEST(link_meets_the_closed_form_for_qpsk)
{
    const auto counts = simulate(plain_link("4", 60, 5), 3, 3000);
    const double ber = std::erfc(std::sqrt(std::pow(10, 0.3))) / 2;
    CHECK_EQUAL(3000 * 120, counts.bits);
    CHECK_RATE(ber, counts.errors, counts.bits);
    CHECK_RATE(1 - std::pow(1 - ber, 2), counts.symbol_errors, counts.symbols);
    CHECK_RATE(1 - std::pow(1 - ber, 120), counts.frame_errors, counts.frames);
}

TEST(link_counts_half_of_all_bits_wrong_without_signal)
{
    const auto counts = simulate(plain_link("4096", 8192, 0), -100, 2);
    CHECK_RATE(0.5, counts.errors, counts.bits);
}

TEST(link_refuses_bad_settings)
{
    auto config = plain_link("4", 1024, 0);
    CHECK_REFUSED("ebn0_db", simulate(config, NAN, 1));
    config.frame_symbols = 5000;
    CHECK_REFUSED("samples in a frame", simulate(config, 0, 1));
    CHECK_REFUSED("qam", simulate(plain_link("5", 64, 0), 0, 1));
}
