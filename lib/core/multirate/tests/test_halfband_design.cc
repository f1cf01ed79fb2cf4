#include "testing/halfband.h"

#include <numeric>

namespace {

double rejection_db(const std::vector<float> &taps, double passband)
{
    double worst = 0;
    for (int i = 0; i <= 2000; i++) {
        cd response = 0;
        for (size_t k = 0; k < taps.size(); k++)
            response += double(taps[k]) * tone((0.5 - passband / 4 * i / 2000) * double(k));
        worst = std::max(worst, std::abs(response));
    }
    return -decibels(worst);
}

double norm(const std::vector<float> &taps)
{
    return std::sqrt(std::inner_product(taps.begin(), taps.end(), taps.begin(), 0.0));
}

} // namespace

TEST(halfband_spline_is_salhany_table_3_1)
{
    const std::vector<std::vector<double>> table = {
        {0.75665, 0.45332, -0.089710, 0.014016},
        {0.74870, 0.45594, -0.10517, 0.027726, -0.0040322},
        {0.74360, 0.45711, -0.11445, 0.037310, -0.0094372, 0.0012562},
        {0.73998, 0.45767, -0.12066, 0.044390, -0.014345, 0.0033404, -0.00041048}};
    for (const auto &row : table) {
        const auto taps = design(by_length(4 * row.size() - 5, MCLAB_HALFBAND_SPLINE));
        for (size_t i = 0; i < row.size(); i++)
            CHECK_NEAR(row[i], taps[taps.size() / 2 + (i ? 2 * i - 1 : 0)] / norm(taps),
                       5e-5 * std::abs(row[i]));
    }
}

TEST(halfband_equiripple_rejects_as_much_as_scipy_remez)
{
    CHECK_NEAR(55.95, rejection_db(design(by_length(11)), 0.5), 0.02);
    CHECK_NEAR(72.41, rejection_db(design(by_length(15)), 0.5), 0.02);
    CHECK_NEAR(88.63, rejection_db(design(by_length(19)), 0.5), 0.03);
    CHECK(rejection_db(design(by_length(511)), 0.5) > 135); // all that floats can hold
}

LONG_TEST(halfband_design_is_the_shortest_that_reaches_the_attenuation)
{
    for (const double passband : {0.001, 0.1, 0.5, 0.8, 0.95})
        for (const double attenuation : {10.0, 40.0, 70.0, 100.0, 120.0})
            for (const auto method : {MCLAB_HALFBAND_EQUIRIPPLE, MCLAB_HALFBAND_SPLINE}) {
                if (method == MCLAB_HALFBAND_SPLINE && passband > 0.9 && attenuation > 70)
                    continue; // longer than the limit
                const auto taps = design(by_attenuation(attenuation, method), passband);
                CHECK(rejection_db(taps, passband) >= attenuation);
                if (taps.size() > 3)
                    CHECK_BELOW(attenuation,
                                rejection_db(design(by_length(taps.size() - 4, method), passband),
                                             passband));
            }
    CHECK(rejection_db(design(by_attenuation(70), 0.98), 0.98) >= 70);
    CHECK_REFUSED("more than 511 taps", design(by_attenuation(100), 0.999));
}

TEST(halfband_rounds_unit_energy_taps)
{
    // Table 3-1 at Ltap 9, times 64 and rounded.
    const std::vector<float> codes = {0, 0, 2, 0, -7, 0, 29, 48, 29, 0, -7, 0, 2, 0, 0};
    auto taps = design(by_length(15, MCLAB_HALFBAND_SPLINE, 6));
    for (auto &tap : taps)
        tap *= float(64 / norm(design(by_length(15, MCLAB_HALFBAND_SPLINE))));
    CHECK_BELOW(1e-5, largest_difference(codes, taps));
}

TEST(halfband_checks_given_taps)
{
    const auto given = [](const std::vector<float> &taps) {
        return design({taps.data(), taps.size(), 0, MCLAB_HALFBAND_EQUIRIPPLE, 0});
    };
    CHECK((given({0, 1, 2, 1, 0}) == std::vector<float>{1, 2, 1}));
    CHECK_REFUSED("not 4", given({1, 2, 2, 1}));
    CHECK_REFUSED("symmetric", given({1, 2, 3}));
    CHECK_REFUSED("tap 0 is 1", given({1, 2, 3, 2, 1}));
    CHECK_REFUSED("finite", given({NAN, 1, NAN}));
    CHECK_REFUSED("attenuation_db", design(by_attenuation(NAN)));
    CHECK_REFUSED("passband", design(by_attenuation(70), 1));
    CHECK_REFUSED("bits", design(by_length(7, MCLAB_HALFBAND_SPLINE, 25)));
}
