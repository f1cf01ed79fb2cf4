#include "testing/testing.h"

#include <mclab/mcdd_study.h>
#include <numeric>

namespace {

const size_t fourth = 4;

mclab_mcdd_config thesis_chain(size_t ltap, size_t detection_taps, unsigned bits = 0)
{
    return {{8, MCLAB_INPUT_ANALYTIC, 1.5, 0.5, 0, 0, nullptr},
            MCLAB_MULTISTAGE,
            {nullptr, 2 * ltap - 3, 70, MCLAB_HALFBAND_SPLINE, bits},
            detection_taps,
            &fourth,
            1};
}

auto analyze(const mclab_mcdd_config &config, bool random_timing = false)
{
    return own(mclab_mcdd_analysis_create, mclab_mcdd_analysis_destroy, &config, random_timing);
}

template <class Method>
mclab_mcdd_result by(Method method, const handle<mclab_mcdd_analysis> &analysis, double ebn0_db)
{
    mclab_mcdd_result result;
    method(analysis.get(), ebn0_db, &result);
    return result;
}

} // namespace

TEST(both_series_meet_a_reference_value_and_bound_their_errors)
{
    const auto analysis = analyze(thesis_chain(9, 25, 4));
    const auto gauss = by(mclab_mcdd_gqr, analysis, 10), fourier = by(mclab_mcdd_fse, analysis, 10);
    CHECK_NEAR(8.23854e-06, gauss.ber, 8e-8);
    CHECK(!gauss.at_limit && !fourier.at_limit);
    CHECK_BELOW(gauss.series_error + fourier.series_error + 1e-14,
                std::abs(gauss.ber - fourier.ber));
    CHECK_BELOW(1e-12, gauss.symbols_error + fourier.symbols_error + fourier.period_error);
    CHECK(by(mclab_mcdd_fse, analysis, 18).at_limit);
}

TEST(long_filters_come_near_ideal_qpsk)
{
    const auto analysis = analyze(thesis_chain(21, 301));
    mclab_mcdd_levels levels;
    mclab_mcdd_analysis_levels(analysis.get(), &levels);
    CHECK_NEAR(1, levels.signal, 1e-3);
    CHECK_NEAR(1, levels.noise, 1e-4);
    CHECK_BELOW(1e-5, levels.isi + levels.aci);
    CHECK_NEAR(1, by(mclab_mcdd_gqr, analysis, 10).ber / (std::erfc(std::sqrt(10)) / 2), 2e-3);
}

TEST(the_levels_are_the_sums_over_the_coefficients)
{
    const auto analysis = analyze(thesis_chain(5, 13));
    double signal = 0, own_power = 0, others = 0;
    for (size_t carrier = 0; carrier < 8; carrier++) {
        cvector gains(mclab_mcdd_analysis_coefficients(analysis.get(), carrier, nullptr, 0));
        mclab_mcdd_analysis_coefficients(analysis.get(), carrier, samples(gains.data()),
                                         gains.size());
        for (const cd gain : gains)
            (carrier == fourth ? own_power : others) += norm(gain);
        signal = carrier == fourth ? gains[gains.size() / 2].real() : signal;
    }
    mclab_mcdd_levels levels;
    mclab_mcdd_analysis_levels(analysis.get(), &levels);
    CHECK_NEAR(own_power / (signal * signal) - 1, levels.isi, 1e-6);
    CHECK_NEAR(others / (signal * signal), levels.aci, 1e-6);
}

TEST(a_frame_of_the_simulator_does_not_depend_on_the_one_before)
{
    const auto config = thesis_chain(9, 25);
    const auto link = own(mclab_mcdd_link_create, mclab_mcdd_link_destroy, &config, true, 5);
    mclab_link_counts forwards{}, backwards{};
    checked(mclab_mcdd_link_run, link.get(), 0, 0, 3, &forwards);
    for (const uint64_t frame : {2, 1, 0})
        checked(mclab_mcdd_link_run, link.get(), 0, frame, 1, &backwards);
    CHECK_EQUAL(forwards.squared_errors, backwards.squared_errors);
    CHECK_NEAR(0.0786, double(forwards.errors) / double(forwards.bits), 0.014);
}

LONG_TEST(gram_charlier_is_the_mean_over_drawn_errors)
{
    const auto config = thesis_chain(9, 25, 5);
    const auto rounding =
        own(mclab_mcdd_rounding_create, mclab_mcdd_rounding_destroy, &config, false);
    constexpr size_t draws = 600;
    double sum = 0, squares = 0;
    for (size_t draw = 0; draw < draws; draw++) {
        const double ber =
            by(mclab_mcdd_gqr,
               own(mclab_mcdd_rounding_draw, mclab_mcdd_analysis_destroy, rounding.get(), 1, draw),
               10)
                .ber;
        sum += ber;
        squares += ber * ber;
    }
    mclab_mcdd_result series;
    checked(mclab_mcdd_gram_charlier, rounding.get(), 10, &series);
    CHECK(!series.at_limit);
    CHECK_NEAR(sum / draws, series.ber, 4 * std::sqrt(squares - sum * sum / draws) / draws);
    checked(mclab_mcdd_gram_charlier, rounding.get(), 25, &series);
    CHECK(series.at_limit);
}

TEST(a_truncated_analysis_bounds_what_it_leaves_out)
{
    const auto config = thesis_chain(9, 13);
    const double whole = by(mclab_mcdd_gqr, analyze(config), 8).ber;
    const auto cut = [&](size_t reach, size_t nodes) {
        return by(mclab_mcdd_gqr,
                  own(mclab_mcdd_analysis_truncated, mclab_mcdd_analysis_destroy, &config, false,
                      reach, nodes),
                  8);
    };
    const auto near = cut(1, 14), coarse = cut(100, 2);
    CHECK(near.ber < whole && whole < near.ber + near.symbols_error);
    CHECK_EQUAL(2, coarse.terms);
    CHECK(coarse.ber < whole && whole < coarse.ber + coarse.series_error);
}

LONG_TEST(drawn_errors_span_one_step_of_the_unit_energy_taps)
{
    auto config = thesis_chain(5, 9, 6);
    const auto rounding =
        own(mclab_mcdd_rounding_create, mclab_mcdd_rounding_destroy, &config, false);
    config.filter.bits = 0;
    std::vector<float> plain(MCLAB_HALFBAND_MAX_TAPS);
    plain.resize(checked(mclab_halfband_design, &config.filter, 0.5, plain.data()));
    const double step =
        std::sqrt(std::inner_product(plain.begin(), plain.end(), plain.begin(), 0.0)) / 64;
    const auto signal_of = [](const handle<mclab_mcdd_analysis> &analysis) {
        mclab_mcdd_levels levels;
        mclab_mcdd_analysis_levels(analysis.get(), &levels);
        return levels.signal;
    };
    const double unrounded = signal_of(analyze(config));
    // The signal is nearly linear in the errors, and each has a variance of step^2 / 12.
    double expected = 0, found = 0;
    for (const size_t away : {0, 1, 3}) {
        auto taps = plain;
        taps[3 - away] = taps[3 + away] = plain[3 + away] + float(step / 100);
        config.filter.taps = taps.data();
        expected += std::pow(100 * (signal_of(analyze(config)) - unrounded), 2) / 12;
    }
    constexpr size_t draws = 200;
    for (size_t draw = 0; draw < draws; draw++)
        found += std::pow(signal_of(own(mclab_mcdd_rounding_draw, mclab_mcdd_analysis_destroy,
                                        rounding.get(), 0, draw)) -
                              unrounded,
                          2) /
                 draws;
    CHECK_NEAR(1, found / expected, 4 * std::sqrt(2.0 / draws));
}
