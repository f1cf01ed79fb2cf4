#include "testing/testing.h"

#include <Random123/threefry.h>
#include <boost/math/distributions/chi_squared.hpp>
#include <mclab/random.h>

namespace {

std::array<uint32_t, 4> reference_words(const mclab_random &random, uint64_t counter)
{
    const threefry4x32_ctr_t x = {{uint32_t(counter), uint32_t(counter >> 32),
                                   uint32_t(random.stream), uint32_t(random.stream >> 32)}};
    const threefry4x32_key_t key = {
        {uint32_t(random.seed), uint32_t(random.seed >> 32), uint32_t(random.purpose), 0}};
    const auto y = threefry4x32_R(16, x, key);
    return {y.v[0], y.v[1], y.v[2], y.v[3]};
}

cvector gaussian(const mclab_random &random, uint64_t first, size_t n)
{
    cvector x(n);
    mclab_random_add_gaussian(&random, first, 1, samples(x.data()), n, samples(x.data()));
    return x;
}

} // namespace

TEST(random_words_are_those_of_random123)
{
    const auto random = mclab_random_stream(0x123456789ABCDEF, MCLAB_RANDOM_ADC, 0xFEDCBA987654321);
    for (const uint64_t first : {0ULL, 5ULL, (4ULL << 32) - 301}) {
        std::vector<uint32_t> words(700);
        mclab_random_words(&random, first, words.size(), words.data());
        for (size_t i = 0; i < words.size(); i++)
            CHECK_EQUAL(reference_words(random, (first + i) / 4)[(first + i) % 4], words[i]);
    }
}

TEST(random_gaussian_is_box_muller_in_double_precision)
{
    const auto random = mclab_random_stream(0, MCLAB_RANDOM_NOISE, 0);
    const uint64_t first = (2ULL << 32) - 10001;
    const auto x = gaussian(random, first, 50000);
    for (size_t i = 0; i < x.size(); i++) {
        const auto words = reference_words(random, (first + i) / 2);
        const uint32_t a = words[(first + i) % 2 * 2], b = words[(first + i) % 2 * 2 + 1];
        const double radius =
            std::sqrt(-2 * std::log(((a >> 1) + ((b & 0xFFF) + 0.5) / 4096) / 0x1p31));
        const cd z = std::polar(radius, ((int32_t(b) >> 12) + 0.5) * M_PI / 0x1p20);
        // Rounding the uniform to 2^-24 moves a small radius by that over the radius.
        CHECK_BELOW(1e-6 * radius + 1e-7 / radius, std::abs(cd(x[i]) - (a & 1 ? -conj(z) : z)));
    }
}

LONG_TEST(random_gaussian_has_true_tails)
{
    const auto random = mclab_random_stream(0, MCLAB_RANDOM_NOISE, 0);
    const size_t chunk = 1 << 16, n = size_t(1) << 29, n_bins = 24; // of 1/4 sigma, then the rest
    std::vector<double> counts(n_bins);
    for (uint64_t first = 0; first < n; first += chunk)
        for (const cf z : gaussian(random, first, chunk))
            for (const float rail : {z.real(), z.imag()})
                counts[std::min(n_bins - 1, size_t(int(4 * std::abs(rail))))]++;
    double chi_squared = 0;
    for (size_t bin = 0; bin < n_bins; bin++) {
        const auto beyond = [](size_t edge) { return std::erfc(double(edge) / 4 / M_SQRT2); };
        const double expected = 2.0 * n * (beyond(bin) - (bin + 1 < n_bins ? beyond(bin + 1) : 0));
        chi_squared += std::pow(counts[bin] - expected, 2) / expected;
    }
    CHECK(counts.back() > 0); // past 5.75 sigma, where 9.6 are expected
    CHECK_BELOW(quantile(boost::math::chi_squared(n_bins - 1), 0.999), chi_squared);
}

TEST(random_streams_are_white_and_uncorrelated)
{
    const size_t n = 1 << 16;
    const auto x = gaussian(mclab_random_stream(0, MCLAB_RANDOM_NOISE, 0), 0, n);
    const auto correlation = [&](const cvector &y, bool conjugate = true) {
        cd sum = 0;
        for (size_t i = 0; i < n; i++)
            sum += cd(x[i] * (conjugate ? conj(y[i]) : y[i]));
        return std::abs(sum) / (2.0 * n);
    };
    const double limit = 4 / std::sqrt(double(n));
    CHECK_NEAR(1, correlation(x), limit);
    CHECK_BELOW(M_SQRT2 * limit, correlation(x, false));
    CHECK_BELOW(limit, correlation(gaussian(mclab_random_stream(1, MCLAB_RANDOM_NOISE, 0), 0, n)));
    CHECK_BELOW(limit, correlation(gaussian(mclab_random_stream(0, MCLAB_RANDOM_DATA, 0), 0, n)));
    CHECK_BELOW(limit, correlation(gaussian(mclab_random_stream(0, MCLAB_RANDOM_NOISE, 1), 0, n)));
    for (const uint64_t lag : {1, 2, 16, 64, 16384})
        CHECK_BELOW(limit,
                    correlation(gaussian(mclab_random_stream(0, MCLAB_RANDOM_NOISE, 0), lag, n)));
}

TEST(simd_refuses_an_unknown_path)
{
    CHECK_REFUSED("not 'sse9'", checked(mclab_simd_force, "sse9"));
}
