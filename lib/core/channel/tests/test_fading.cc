#include "testing/fading.h"

#include <boost/math/special_functions/bessel.hpp>

namespace {

cvector pass(const handle<mclab_fading> &fading, cvector x)
{
    mclab_fading_process(fading.get(), samples(x.data()), x.size(), samples(x.data()));
    return x;
}

/// Over many seeds, at one place in the stream.
void check_statistics(uint64_t position, mclab_spectrum spectrum,
                      const std::function<cd(double)> &autocorrelation)
{
    const double doppler = 0.002;
    const size_t lags[] = {0, 100, 191, 400};
    const std::vector<mclab_path> paths = {rayleigh(0, 3, spectrum)};
    mean_of real[4], imaginary[4], across[4];
    for (uint64_t seed = 0; seed < 500; seed++) {
        const auto fading = make_fading({profile_of(paths), doppler, 0, {}, seed});
        cf first;
        for (size_t i = 0; i < 4; i++) {
            mclab_fading_seek(fading.get(), position + lags[i]);
            const cf h = pass(fading, {1})[0];
            first = i ? first : h;
            real[i].add((h * conj(first)).real());
            imaginary[i].add((h * conj(first)).imag());
            across[i].add(h.real() * first.imag());
        }
    }
    for (size_t i = 0; i < 4; i++) {
        const cd expected = autocorrelation(2 * M_PI * doppler * double(lags[i]));
        CHECK_MEAN(expected.real(), real[i]);
        CHECK_MEAN(expected.imag(), imaginary[i]);
        CHECK_MEAN(-expected.imag() / 2, across[i]);
    }
}

cd gaussian_line(double x, double center, double width)
{
    return width * std::polar(std::exp(-std::pow(x * width, 2) / 2), x * center);
}

} // namespace

TEST(fading_has_its_spectrum_early_and_late)
{
    for (const uint64_t position : {0ULL, 1000000000ULL})
        check_statistics(position, MCLAB_SPECTRUM_JAKES,
                         [](double x) { return boost::math::cyl_bessel_j(0, x); });
    check_statistics(0, MCLAB_SPECTRUM_GAUS1, [](double x) {
        return (gaussian_line(x, -0.8, 0.05) + 0.1 * gaussian_line(x, 0.4, 0.1)) / 0.06;
    });
    check_statistics(0, MCLAB_SPECTRUM_GAUS2, [](double x) {
        return (gaussian_line(x, 0.7, 0.1) + 0.0316 * gaussian_line(x, -0.4, 0.15)) / 0.10474;
    });
}

LONG_TEST(fading_run_for_1e9_samples_is_where_a_seek_puts_it)
{
    const std::vector<mclab_path> paths = {{0, 1, MCLAB_SPECTRUM_JAKES, 0.5, 0.7}};
    const mclab_fading_config config{profile_of(paths), 1e-5, 0, {}, 1};
    const auto run = make_fading(config), sought = make_fading(config);
    const cvector ones(4000, 1);
    cvector h(ones.size());
    mean_of power;
    for (int i = 0; i < 250000; i++) {
        mclab_fading_process(run.get(), samples(ones.data()), h.size(), samples(h.data()));
        power.add(norm(h[0]));
    }
    CHECK_NEAR(1, power.mean(), 4 / std::sqrt(1e4)); // there are 1e4 Doppler cycles
    mclab_fading_seek(sought.get(), 1000000000);
    CHECK_BELOW(2e-3, largest_difference(pass(run, ones), pass(sought, ones)));
}

TEST(fading_lines_stay_66_db_from_the_sums_of_sinusoids)
{
    const std::vector<mclab_path> paths = {{0, 1, MCLAB_SPECTRUM_GAUS1, 1, 1}};
    const mclab_fading_config config{profile_of(paths), 0.0699 / (2 * M_PI * 64), 0, {}, 3};
    const auto lines = pass(make_fading(config), cvector(30000, 1));
    const auto exact = make_fading(config);
    double error = 0, power = 0;
    for (size_t n = 0; n < lines.size(); n += 37) {
        mclab_fading_seek(exact.get(), n); // puts a knot there
        error += norm(pass(exact, {1})[0] - lines[n]);
        power += norm(lines[n]);
    }
    CHECK_BELOW(-66, 10 * std::log10(error / power));
}

TEST(fading_paths_keep_their_energy_between_samples)
{
    const std::vector<mclab_path> paths = {
        rayleigh(0, 2), rayleigh(0.4, 1), {20.5, 0.5, MCLAB_SPECTRUM_JAKES, 0.5, 0}};
    for (const bool interpolate : {false, true}) {
        const auto fading = make_fading({profile_of(paths, interpolate), 0, 50, {}, 0});
        cvector impulse(50);
        impulse[0] = 1;
        mean_of early, late;
        for (int block = 0; block < 3000; block++) {
            const auto h = pass(fading, impulse);
            double energies[2] = {0, 0};
            for (size_t k = 0; k < h.size(); k++)
                energies[k >= 18] += norm(h[k]);
            early.add(energies[0]);
            late.add(energies[1]);
        }
        CHECK_MEAN(0.75, early);
        CHECK_MEAN(0.25, late);
    }
    const std::vector<mclab_path> direct = {{2.25, 0, MCLAB_SPECTRUM_JAKES, 1, 0}};
    cvector x(40);
    for (size_t n = 0; n < x.size(); n++)
        x[n] = cf(tone(0.3 * double(n)));
    CHECK_NEAR(0,
               arg(cd(pass(make_fading({profile_of(direct, true), 0, 0, {}, 0}), x)[30]) /
                   tone(0.3 * (30 - 7 - 2.25))),
               5e-3);
}

TEST(fading_does_not_depend_on_the_split_and_knows_each_symbols_channel)
{
    const std::vector<mclab_path> paths = {rayleigh(0, 1), {3, 1, MCLAB_SPECTRUM_GAUS2, 1, 0.7}};
    for (const uint64_t block_length : {0, 777}) {
        const mclab_fading_config config{
            profile_of(paths), 3e-4, block_length, {32, 5, nullptr, 0}, 9};
        const auto make = [&] {
            return [kernel = make_fading(config)](const cf *in, size_t n, cf *out) {
                mclab_fading_process(kernel.get(), samples(in), n, samples(out));
                return n;
            };
        };
        cvector x(37 * 120), y(x.size()), response(32 * 120);
        for (size_t n = 0; n < x.size(); n++)
            x[n] = cf(tone(5 * (double(n % 37) - 5) / 32) / std::sqrt(32.0)); // carrier 5 alone
        mclab_fading_process_symbols(make_fading(config).get(), samples(x.data()), 120,
                                     samples(y.data()), samples(response.data()));
        CHECK(y == however_split<cf>(x, make, same_size));
        for (size_t s = 0; s < 120; s++)
            CHECK_BELOW(2e-6, std::abs(dft(&y[37 * s + 5], 32)[5] - cd(response[32 * s + 5])));
    }
}

TEST(fading_changes_doppler_without_a_jump)
{
    const std::vector<mclab_path> paths = {{0, 1, MCLAB_SPECTRUM_JAKES, 1, 0.7}};
    const auto fading = make_fading({profile_of(paths), 1e-4, 0, {}, 0});
    const auto moving = pass(fading, cvector(5001, 1));
    checked(mclab_fading_set_doppler, fading.get(), 0.0);
    CHECK_BELOW(2e-3,
                largest_difference(cvector(3000, moving.back()), pass(fading, cvector(3000, 1))));
    CHECK_REFUSED("Doppler", checked(mclab_fading_set_doppler, fading.get(), -1.0));
    CHECK_REFUSED("number of paths", make_fading({}));
    CHECK_REFUSED("no power", make_fading({profile_of({rayleigh(0, 0)}), 0, 0, {}, 0}));
}

TEST(fading_line_of_sight_turns_at_its_share_of_the_doppler_frequency)
{
    const std::vector<mclab_path> paths = {{0, 0, MCLAB_SPECTRUM_JAKES, 2, -0.7}};
    const auto h = pass(make_fading({profile_of(paths), 1e-3, 0, {}, 0}), cvector(3000, 1));
    for (size_t n = 0; n < h.size(); n++)
        CHECK_BELOW(1e-3, std::abs(cd(h[n]) - tone(-0.7e-3 * double(n))));
}

TEST(fading_response_folds_a_delay_longer_than_the_fft)
{
    const std::vector<mclab_path> paths = {{19, 0, MCLAB_SPECTRUM_JAKES, 1, 0}};
    cvector x(16), response(16);
    mclab_fading_process_symbols(
        make_fading({profile_of(paths), 0, 0, {16, 0, nullptr, 0}, 0}).get(), samples(x.data()), 1,
        samples(x.data()), samples(response.data()));
    for (size_t k = 0; k < 16; k++)
        CHECK_BELOW(1e-6, std::abs(cd(response[k]) - tone(-19 * double(k) / 16)));
}

LONG_TEST(fading_averaged_over_time_follows_j0_for_18_doppler_cycles)
{
    const size_t cycle = 4, n = 400000;
    const std::vector<mclab_path> paths = {rayleigh(0, 1)};
    for (uint64_t seed = 0; seed < 3; seed++) {
        const auto h =
            pass(make_fading({profile_of(paths), 1.0 / cycle, 0, {}, seed}), cvector(n + 200, 1));
        for (size_t lag = 0; lag < 200; lag += 3) {
            double sum = 0;
            for (size_t i = 0; i < n; i++)
                sum += (h[i + lag] * conj(h[i])).real();
            CHECK_NEAR(boost::math::cyl_bessel_j(0, 2 * M_PI * double(lag) / cycle), sum / n,
                       lag <= 18 * cycle ? 0.01 : 0.4);
        }
    }
}
