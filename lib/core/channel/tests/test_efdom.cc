#include "testing/fading.h"

#include <mclab/efdom.h>

namespace {

constexpr size_t size = 64, prefix = 2, n_symbols = 4;
constexpr mclab_superblock block{0.2, size, prefix, n_symbols};

/// Of many superblocks: the useful energy, the interference, and what EFDOM models of them.
struct statistics {
    mean_of useful, interference, product, next_carrier, next_symbol, ici_next_carrier;
    mean_of local_product; // of the two energies on one carrier
    mean_of trend;         // what leaks to a neighbour, against the change to the next symbol

    void add(const cvector &sent, const cvector &received, const cvector &gains)
    {
        double a = 0, b = 0;
        cvector ici(sent.size());
        for (size_t i = 0; i < sent.size(); i++) {
            ici[i] = received[i] - gains[i] * sent[i];
            a += norm(gains[i]) / double(sent.size());
            b += norm(ici[i]) / double(sent.size());
        }
        useful.add(a);
        interference.add(b);
        product.add(a * b);
        next_carrier.add((gains[19] * conj(gains[3])).real());
        next_symbol.add((gains[size + 3] * conj(gains[3])).real());
        local_product.add(norm(gains[3]) * norm(ici[3]));
        trend.add((ici[4] * conj(sent[3] * (gains[size + 3] - gains[3]))).imag());
        ici_next_carrier.add((ici[4] * conj(ici[3])).real());
    }

    double rho() const
    {
        return (product.mean() - useful.mean() * interference.mean()) /
               std::sqrt(useful.variance() * interference.variance());
    }
};

const std::vector<mclab_path> &paths()
{
    static const std::vector<mclab_path> two = {rayleigh(0, 2), rayleigh(2, 1)};
    return two;
}

cvector random_points(unsigned seed)
{
    auto points = white_noise(size * n_symbols, seed);
    for (auto &point : points)
        point /= std::abs(point);
    return points;
}

statistics of_efdom(unsigned left_out, size_t blocks)
{
    const mclab_efdom_config config{profile_of(paths()), block.doppler, {size, prefix, nullptr, 0},
                                    n_symbols,           left_out,      0};
    const auto efdom = own(mclab_efdom_create, mclab_efdom_destroy, &config);
    cvector received(size * n_symbols), gains(received.size());
    statistics found;
    for (unsigned number = 0; number < blocks; number++) {
        const auto sent = random_points(number);
        mclab_efdom_process(efdom.get(), number, samples(sent.data()), samples(received.data()),
                            samples(gains.data()));
        found.add(sent, received, gains);
    }
    return found;
}

statistics of_exact_model(size_t blocks)
{
    const mclab_ofdm_layout layout{size, prefix, nullptr, 0};
    const auto ofdm = own(mclab_ofdm_create, mclab_ofdm_destroy, &layout);
    const auto fading = make_fading({profile_of(paths()),
                                     block.doppler / size,
                                     n_symbols * (size + prefix),
                                     {size, prefix, nullptr, 0},
                                     0});
    cvector signal(n_symbols * (size + prefix)), received(size * n_symbols), gains(received.size());
    statistics found;
    for (unsigned number = 0; number < blocks; number++) {
        const auto sent = random_points(number);
        mclab_ofdm_modulate(ofdm.get(), samples(sent.data()), n_symbols, samples(signal.data()));
        mclab_fading_process_symbols(fading.get(), samples(signal.data()), n_symbols,
                                     samples(signal.data()), samples(gains.data()));
        mclab_ofdm_demodulate(ofdm.get(), samples(signal.data()), n_symbols,
                              samples(received.data()));
        found.add(sent, received, gains);
    }
    return found;
}

void check_same(const mean_of &a, const mean_of &b)
{
    CHECK_NEAR(a.mean(), b.mean(), 4 * std::hypot(a.standard_error(), b.standard_error()));
}

} // namespace

LONG_TEST(efdom_and_the_exact_model_have_the_predicted_statistics)
{
    const size_t blocks = 20000;
    double ici_power, rho;
    checked(mclab_ici_power, &block, &ici_power);
    checked(mclab_rho_p, &block, &rho);
    const auto exact = of_exact_model(blocks), model = of_efdom(0, blocks);
    for (const auto &found : {exact, model}) {
        CHECK_MEAN(ici_power, found.interference);
        CHECK_MEAN(1 - ici_power, found.useful);
        CHECK_NEAR(rho, found.rho(), 4 / std::sqrt(double(blocks)));
    }
    check_same(exact.next_carrier, model.next_carrier);
    check_same(exact.next_symbol, model.next_symbol);
    check_same(exact.ici_next_carrier, model.ici_next_carrier);
}

LONG_TEST(efdom_with_slopes_ties_the_interference_to_the_data_as_the_exact_model_does)
{
    const auto exact = of_exact_model(8000), model = of_efdom(MCLAB_EFDOM_FLAT, 8000);
    for (const auto member : {&statistics::useful, &statistics::interference, &statistics::product,
                              &statistics::next_carrier, &statistics::next_symbol,
                              &statistics::local_product, &statistics::trend})
        check_same(exact.*member, model.*member);
    CHECK(std::abs(exact.trend.mean()) > 20 * exact.trend.standard_error());
    CHECK_REFUSED("no other ingredient", of_efdom(MCLAB_EFDOM_FLAT | MCLAB_EFDOM_RHO, 1));
}

TEST(efdom_with_slopes_takes_any_doppler_and_length)
{
    for (const double doppler : {0.0, 1e-4, 0.05, 3.0}) {
        const mclab_efdom_config config{profile_of(paths()), doppler, {16, prefix, nullptr, 0}, 40,
                                        MCLAB_EFDOM_FLAT,    0};
        const auto efdom = own(mclab_efdom_create, mclab_efdom_destroy, &config);
        cvector points(16 * 40, 1), gains(points.size());
        mclab_efdom_process(efdom.get(), 0, samples(points.data()), samples(points.data()),
                            samples(gains.data()));
        CHECK_BELOW(1e-4 + 20 * doppler, largest_difference(points, gains));
    }
}

TEST(efdom_leaves_out_each_ingredient)
{
    const size_t blocks = 600;
    const auto whole = of_efdom(0, blocks);
    CHECK(whole.next_symbol.mean() > 0.4 && whole.ici_next_carrier.mean() > 0.02 &&
          whole.rho() > 0.5);
    CHECK_MEAN(0, of_efdom(MCLAB_EFDOM_CHANNEL, blocks).next_symbol);
    CHECK_MEAN(0, of_efdom(MCLAB_EFDOM_ICI, blocks).ici_next_carrier);
    CHECK_BELOW(whole.interference.variance() / 10,
                of_efdom(MCLAB_EFDOM_PHI, blocks).interference.variance());
    CHECK_NEAR(0, of_efdom(MCLAB_EFDOM_RHO, blocks).rho(), 4 / std::sqrt(double(blocks)));
}

TEST(efdom_keeps_a_line_of_sight_out_of_the_fading_and_the_interference)
{
    const std::vector<mclab_path> rice = {{0, 1, MCLAB_SPECTRUM_JAKES, 3, 0}};
    const mclab_efdom_config config{profile_of(rice), 0.2, {size, prefix, nullptr, 0}, 1, 0, 0};
    const auto efdom = own(mclab_efdom_create, mclab_efdom_destroy, &config);
    const cvector silence(size);
    cvector received(size), gains(size);
    mean_of gain, interference;
    for (size_t number = 0; number < 500; number++) {
        mclab_efdom_process(efdom.get(), number, samples(silence.data()), samples(received.data()),
                            samples(gains.data()));
        gain.add(gains[5].real());
        interference.add(norm(received[5]));
    }
    CHECK_MEAN(std::sqrt(0.75), gain);
    CHECK_MEAN(0.0632599 / 4, interference); // eq. 7 at this Doppler, for a quarter of the power
}

TEST(phi_density_is_equation_42_and_its_limit)
{
    const std::vector<double> phi = {0.01, 0.5, 1, 4, 20};
    std::vector<double> density(phi.size());
    const mclab_superblock one{0.2, size, prefix, 1};
    auto profile = profile_of(paths());
    checked(mclab_phi_density, &one, &profile, phi.data(), phi.size(), density.data());
    for (size_t i = 0; i < phi.size(); i++)
        CHECK_NEAR(1, density[i] / (3 * (std::exp(-1.5 * phi[i]) - std::exp(-3 * phi[i]))), 1e-8);

    std::vector<mclab_path> equal(50);
    for (int delay = 0; delay < 50; delay++)
        equal[delay] = rayleigh(delay, 1);
    profile = profile_of(equal);
    checked(mclab_phi_density, &one, &profile, phi.data(), phi.size() - 1, density.data());
    for (size_t i = 0; i + 1 < phi.size(); i++) // a gamma density
        CHECK_NEAR(std::log(50 * std::pow(50 * phi[i], 49)) - 50 * phi[i] - std::lgamma(50),
                   std::log(density[i]), 1e-8);
}
