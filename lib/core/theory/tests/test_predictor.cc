#include "testing/fading.h"
#include "testing/predictor.h"

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <mclab/ideal_ber.h>

namespace {

const std::vector<mclab_path> &three_paths()
{
    static const std::vector<mclab_path> paths = {rayleigh(0, 1), rayleigh(1, 0.5),
                                                  rayleigh(3, 0.3)};
    return paths;
}

} // namespace

TEST(exact_ber_is_the_sum_over_all_interferers_to_the_last_digits)
{
    // With two lanes, 4-PAM receives (1 + mean gain) X + (half the gains' difference) X'.
    using wide = boost::multiprecision::cpp_bin_float_50;
    mclab_adc adc{};
    adc.lanes = 2;
    adc.i = adc.q = {{0.125, -0.0625}, {}, {}};
    auto config = plain_link("4x1", 8, 0);
    config.adc = &adc;
    for (const double db : {0.0, 15.0, 22.0, 30.0}) {
        const wide own = 1.03125, other = 0.09375;
        const wide scale = sqrt(pow(wide(10), db / 10) * 2 / 5 / (own * own + other * other));
        const auto beyond = [&](const wide &x) {
            return wide(boost::math::erfc(wide(x * scale)) / 2);
        };
        wide errors = 0;
        for (const int interferer : {-3, -1, 1, 3}) {
            const wide outer = 3 * own + interferer * other, inner = own + interferer * other;
            errors += beyond(outer) + beyond(outer - 2) - beyond(outer + 2) + beyond(inner) +
                      beyond(2 - inner) + beyond(inner + 2);
        }
        const double expected = wide(errors / 16).convert_to<double>();
        CHECK_NEAR(expected, predict(config, MCLAB_PREDICT_EXACT, db),
                   std::min(1e-15, 1e-12 * expected));
    }
}

TEST(exact_and_sampled_methods_agree_for_any_fault_and_lanes)
{
    const cvector taps = {0.8F, {0.36F, -0.48F}};
    for (const size_t lanes : {4, 3}) {
        const auto adc = draw_adc(lanes, 12);
        auto config = plain_link("4x2", 16, 1);
        config.layout.n_active = 13;
        config.taps = samples(taps.data());
        config.n_taps = taps.size();
        config.adc = &adc;
        const double exact = predict(config, MCLAB_PREDICT_EXACT, 14);
        const auto counts = simulate(config, 14, 6000);
        CHECK_NEAR(exact, ber_of(counts), 4 * standard_error(counts));
        CHECK_MEAN(exact, sample(config, MCLAB_PREDICT_SA_MC, 14, 2400));
        CHECK_NEAR(1, predict(config, MCLAB_PREDICT_GAUSSIAN, 14) / exact, 0.2);
    }
}

TEST(exact_noise_follows_the_gain_of_its_own_rail)
{
    // On the DC carrier, a rail's gain scales its signal and its noise alike.
    mclab_adc adc{};
    adc.lanes = 1;
    adc.i.gain[0] = 0.5;
    adc.q.gain[0] = -0.5;
    auto config = plain_link("4", 8, 0);
    config.layout.n_active = 1;
    config.adc = &adc;
    CHECK_NEAR(std::erfc(std::sqrt(10.0)) / 2, predict(config, MCLAB_PREDICT_EXACT, 10), 1e-15);
}

TEST(gaussian_method_counts_an_offset_as_noise_that_does_not_fade)
{
    mclab_adc adc{};
    adc.lanes = 1;
    adc.i.offset[0] = adc.q.offset[0] = 0.01;
    const std::vector<mclab_path> flat = {rayleigh(0, 1)};
    auto config = plain_link("4", 8, 0);
    config.layout.n_active = 1;
    config.profile = profile_of(flat);
    config.adc = &adc;
    const double snr = 0.5 / (0.5e-3 + 8 * 2e-4); // per bit: the noise at 30 dB, and N |offset|^2
    CHECK_NEAR((1 - std::sqrt(snr / (1 + snr))) / 2, predict(config, MCLAB_PREDICT_GAUSSIAN, 30),
               1e-8);
}

TEST(analytic_rice_fading_ignores_a_delay_of_the_whole_channel)
{
    const auto delayed_by = [](double delay) {
        const std::vector<mclab_path> paths = {{delay, 1, MCLAB_SPECTRUM_JAKES, 4, 0},
                                               rayleigh(delay + 1, 0.3)};
        auto config = plain_link("4", 8, 4);
        config.layout.n_active = 3;
        config.profile = profile_of(paths);
        config.cfo = 0.2;
        return predict(config, MCLAB_PREDICT_ANALYTIC, 20);
    };
    CHECK_NEAR(1, delayed_by(2) / delayed_by(0), 1e-6);
}

TEST(importance_sampling_has_no_bias)
{
    auto config = plain_link("16", 16, 4);
    config.profile = profile_of(three_paths());
    const auto rare = sample(config, MCLAB_PREDICT_SA_IS, 70, 2000);
    CHECK_NEAR(predict(config, MCLAB_PREDICT_EXACT, 70), rare.mean(), 4 * rare.standard_error());

    const auto adc = draw_adc(4, 10);
    const std::vector<mclab_path> rice = {{1, 1, MCLAB_SPECTRUM_JAKES, 2, 0}, rayleigh(2, 0.1)};
    config.adc = &adc;
    for (const auto &paths : {three_paths(), rice}) {
        config.profile = profile_of(paths);
        const auto counts = simulate(config, 25, 10000);
        for (const auto method : {MCLAB_PREDICT_SA_MC, MCLAB_PREDICT_SA_IS}) {
            const auto found = sample(config, method, 25, 3000);
            CHECK_NEAR(ber_of(counts), found.mean(),
                       4 * std::hypot(standard_error(counts), found.standard_error()));
        }
    }
}

TEST(analytic_without_impairments_is_the_closed_form)
{
    for (const double k : {0.0, 10.0, 1e5})
        for (const double db : {0.0, 14.0, k < 100 ? 80.0 : 16.0}) {
            const std::vector<mclab_path> paths = {{2, 1, MCLAB_SPECTRUM_JAKES, k, 0}};
            auto config = plain_link("64", 16, 4);
            config.profile = profile_of(paths);
            mclab_qam qam;
            double expected;
            checked(mclab_qam_init, &qam, config.qam);
            checked(mclab_ideal_ber, &qam, k, &db, 1, &expected);
            CHECK_NEAR(1, predict(config, MCLAB_PREDICT_ANALYTIC, db) / expected, 1e-8);
        }
}

TEST(analytic_series_and_quadrature_agree)
{
    const mclab_amplifier_config amplifier{MCLAB_AMPLIFIER_CLIPPER, 4, false, 0, 0, false};
    auto config = plain_link("16", 64, 4);
    config.profile = profile_of(three_paths());
    for (const double cfo : {0.0, 0.03, 0.3})
        for (const double db : {0.0, 45.0}) {
            config.cfo = cfo;
            config.amplifier = cfo > 0.1 ? &amplifier : nullptr;
            CHECK_NEAR(1,
                       predict(config, MCLAB_PREDICT_ANALYTIC_SERIES, db) /
                           predict(config, MCLAB_PREDICT_ANALYTIC, db),
                       1e-7);
        }
}

TEST(analytic_full_covariance_follows_the_distortion_into_the_band)
{
    const mclab_amplifier_config amplifier{MCLAB_AMPLIFIER_SALEH, 3, false, 0, 0, false};
    auto config = plain_link("16", 1024, 0);
    config.amplifier = &amplifier;
    CHECK_NEAR(1,
               predict(config, MCLAB_PREDICT_ANALYTIC_FULL, 20) /
                   predict(config, MCLAB_PREDICT_ANALYTIC, 20),
               1e-5);
    config.layout.n_active = 512;
    const double simulated = ber_of(simulate(config, 20, 100));
    CHECK_NEAR(1, predict(config, MCLAB_PREDICT_ANALYTIC_FULL, 20) / simulated, 0.05);
    CHECK_BELOW(0.7, predict(config, MCLAB_PREDICT_ANALYTIC, 20) / simulated);
}

TEST(predictors_name_the_assumption_they_miss)
{
    const auto adc = draw_adc(4, 10);
    auto config = plain_link("4", 16, 2);
    CHECK_REFUSED("a fading channel", make_predictor(config, MCLAB_PREDICT_SA_IS));
    CHECK_REFUSED("Rayleigh", make_predictor(config, MCLAB_PREDICT_ANALYTIC_SERIES));
    CHECK_REFUSED("is sampled", predict(config, MCLAB_PREDICT_SA_MC, 0));
    config.profile = profile_of(three_paths());
    CHECK_REFUSED("prefix", make_predictor(config, MCLAB_PREDICT_EXACT));
    config.layout.prefix = 3;
    config.adc = &adc;
    CHECK_REFUSED("does not fade", make_predictor(config, MCLAB_PREDICT_EXACT));
    CHECK_REFUSED("no converter mismatch", make_predictor(config, MCLAB_PREDICT_ANALYTIC));
    config.cfo = 0.1;
    CHECK_REFUSED("no frequency offset", make_predictor(config, MCLAB_PREDICT_GAUSSIAN));
}
