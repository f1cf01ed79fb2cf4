#include "testing/testing.h"

#include <boost/math/distributions/non_central_chi_squared.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <mclab/ideal_ber.h>

namespace {

double ideal(const char *name, double rice_k, double ebn0_db)
{
    mclab_qam qam;
    double ber;
    checked(mclab_qam_init, &qam, name);
    checked(mclab_ideal_ber, &qam, rice_k, &ebn0_db, 1, &ber);
    return ber;
}

/// Cho and Yoon's closed form for rectangular QAM.
double cho_yoon(int bits_i, int bits_q, double ebn0)
{
    const double x =
        std::sqrt(3 * (bits_i + bits_q) * ebn0 / ((1 << 2 * bits_i) + (1 << 2 * bits_q) - 2));
    double sum = 0;
    for (const int bits : {bits_i, bits_q})
        for (int k = 1, m = 1 << bits; k <= bits; k++)
            for (int i = 0; i < m - (m >> k); i++) {
                const double place = double(i << (k - 1)) / m;
                sum += (int(place) % 2 ? -1 : 1) * ((1 << (k - 1)) - std::floor(place + 0.5)) *
                       std::erfc((2 * i + 1) * x) / m;
            }
    return sum / (bits_i + bits_q);
}

} // namespace

TEST(ideal_ber_in_awgn_is_cho_and_yoons)
{
    for (const double db : {-10.0, 5.0, 22.0}) {
        const double ebn0 = std::pow(10, db / 10);
        CHECK_NEAR(1, ideal("2", INFINITY, db) / cho_yoon(1, 0, ebn0), 1e-12);
        CHECK_NEAR(1, ideal("4x2", INFINITY, db) / cho_yoon(2, 1, ebn0), 1e-12);
        CHECK_NEAR(1, ideal("32x1", INFINITY, db) / cho_yoon(5, 0, ebn0), 1e-12);
        CHECK_NEAR(1, ideal("4096", INFINITY, db) / cho_yoon(6, 6, ebn0), 1e-12);
    }
}

TEST(ideal_ber_in_fading_is_the_mean_over_the_power)
{
    CHECK_NEAR((1 - std::sqrt(1000 / 1001.0)) / 2, ideal("4", 0, 30), 1e-15);
    const double k = 10;
    const boost::math::non_central_chi_squared power(2, 2 * k);
    const auto weighted = [&](double r) {
        return 2 * r * pdf(power, r * r) * cho_yoon(2, 2, 10 * r * r / (2 * (1 + k)));
    };
    const double expected =
        boost::math::quadrature::gauss_kronrod<double, 31>::integrate(weighted, 0, 15, 10, 1e-12);
    CHECK_NEAR(1, ideal("16", k, 10) / expected, 1e-10);
}
