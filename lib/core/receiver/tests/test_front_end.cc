#include "testing/testing.h"

#include <mclab/amplifier.h>
#include <mclab/iq_corrector.h>
#include <mclab/predistorter.h>

namespace {

/// By the definition, with DC.
template <class Sample>
cvector unbalanced(const std::vector<Sample> &x, double gain_db, double phase_deg, cd dc = 0)
{
    const double g = std::pow(10, gain_db / 40);
    const cd half = tone(phase_deg / 720);
    cvector y(x.size());
    for (size_t i = 0; i < x.size(); i++)
        y[i] = cf(g / half * double(x[i].real()) + cd(0, 1) * half * double(x[i].imag()) / g + dc);
    return y;
}

/// What is left of an imbalance after an estimate's correction, from the response to 1 and to j.
double image_left(double gain_db, double phase_deg, const mclab_iq_estimate &estimate)
{
    auto y = unbalanced(cvector{1, {0, 1}}, gain_db, phase_deg);
    checked(mclab_iq_correct, estimate.gain_db, estimate.phase_deg, samples(y.data()), 2,
            samples(y.data()));
    return std::norm(y[0] + cf(0, 1) * y[1]) / std::norm(y[0] - cf(0, 1) * y[1]);
}

/// An exponential variable's mean over `trials` has a relative deviation of 1 / sqrt(trials).
void check_mean(double expected, double sum, unsigned trials)
{
    CHECK_NEAR(1, sum / trials / expected, 4 / std::sqrt(trials));
}

} // namespace

TEST(iq_correction_inverts_the_definition)
{
    const auto x = white_noise(101);
    for (const auto &[gain_db, phase_deg] : {std::pair{6, -45}, {-1, 5}, {0, 0}}) {
        auto y = unbalanced(x, gain_db, phase_deg);
        checked(mclab_iq_correct, gain_db, phase_deg, samples(y.data()), y.size(),
                samples(y.data()));
        CHECK_BELOW(2e-6, largest_difference(x, y));
    }
}

LONG_TEST(iq_blind_estimate_leaves_an_image_of_one_over_2n)
{
    const unsigned trials = 400, n = 1000;
    std::mt19937 random(1);
    std::uniform_real_distribution<> uniform(-1, 1);
    double sum = 0;
    for (unsigned trial = 0; trial < trials; trial++) {
        const double gain_db = 3 * uniform(random), phase_deg = 20 * uniform(random);
        const auto y = unbalanced(white_noise(n, trial), gain_db, phase_deg, {0.5, 2});
        mclab_iq_estimate estimate;
        checked(mclab_iq_estimate_blindly, samples(y.data()), n, &estimate);
        sum += image_left(gain_db, phase_deg, estimate);
    }
    check_mean(0.5 / n, sum, trials);
}

LONG_TEST(iq_estimate_from_training_reaches_its_bound_at_any_offset)
{
    const unsigned trials = 200, n = 256, taps = 4;
    const double snr = 1e4;
    std::mt19937 random(2);
    std::uniform_real_distribution<> uniform(-1, 1);
    double sum = 0;
    for (unsigned trial = 0; trial < trials; trial++) {
        const double gain_db = uniform(random), phase_deg = 8 * uniform(random);
        const double offset = trial % 4 ? 0.49 * uniform(random) : 0;
        const auto sent = white_noise(n, trial), noise = white_noise(n, trial + trials);
        auto x = convolve(std::vector<cd>{0.8, {0, 0.48}, 0, -0.36}, sent);
        for (size_t i = 0; i < n; i++)
            x[i] = x[i] * tone(offset * double(i)) + cd(noise[i]) / std::sqrt(snr);
        const auto y = unbalanced(x, gain_db, phase_deg, 0.2);
        const mclab_iq_training training{samples(sent.data()), n, taps};
        mclab_iq_estimate estimate;
        checked(mclab_iq_estimate_from_training, &training, samples(y.data()), &estimate);
        CHECK_NEAR(offset, estimate.offset, 5 * std::sqrt(6 / (snr * n * n * n)) / (2 * M_PI));
        sum += image_left(gain_db, phase_deg, estimate);
    }
    check_mean(1 / (snr * n), sum, trials);
}

TEST(iq_estimates_refuse_what_cannot_show_the_imbalance)
{
    const auto noise = white_noise(128), other = white_noise(128, 2);
    const auto real = real_part(noise);
    const cvector on_axis(real.begin(), real.end()), constant(128, 1);
    mclab_iq_estimate estimate;
    const auto trained = [&](const cvector &sent, const cvector &y) {
        const mclab_iq_training training{samples(sent.data()), sent.size(), 2};
        checked(mclab_iq_estimate_from_training, &training, samples(y.data()), &estimate);
    };
    CHECK_REFUSED("one axis",
                  checked(mclab_iq_estimate_blindly, samples(on_axis.data()), 128, &estimate));
    CHECK_REFUSED("no signal",
                  checked(mclab_iq_estimate_blindly, samples(constant.data()), 128, &estimate));
    CHECK_REFUSED("its own image", trained(on_axis, unbalanced(on_axis, 1, 1)));
    CHECK_REFUSED("do not hold", trained(noise, other));
    CHECK_REFUSED("all zeros", trained(cvector(128), other));
}

TEST(predistorter_reads_its_tables_however_the_input_is_split)
{
    const auto x = white_noise(300);
    mclab_predistortion tables{3, 2, {}};
    for (size_t k = 0; k < MCLAB_PREDISTORTER_KNOTS; k++) {
        tables.gains[0][k] = {1 + float(k) / (MCLAB_PREDISTORTER_KNOTS - 1), 0};
        tables.gains[2][k] = {0, 0.5};
    }
    const auto make = [&] {
        const auto kernel = own(mclab_predistorter_create, mclab_predistorter_destroy);
        checked(mclab_predistorter_set, kernel.get(), &tables);
        return [kernel](const cf *in, size_t n, cf *out) {
            mclab_predistorter_process(kernel.get(), samples(in), n, samples(out));
            return n;
        };
    };
    cvector expected(x.size());
    for (size_t i = 0; i < x.size(); i++)
        expected[i] =
            x[i] * (1 + std::min(std::abs(x[i]) / 2, 1.F)) + (i < 2 ? 0 : cf(0, 0.5) * x[i - 2]);
    CHECK_BELOW(1e-5, largest_difference(expected, however_split<cf>(x, make, same_size)));
}

TEST(predistorter_learns_the_inverse_of_rapps_amplifier)
{
    const auto u = white_noise(2048);
    const double saturation = 9;
    const cd feedback(0, 0.01);
    cvector y(u.size());
    cd correlation = 0;
    double energy = 0;
    for (size_t i = 0; i < u.size(); i++) {
        y[i] =
            cf(feedback * cd(u[i]) / std::pow(1 + std::pow(std::norm(u[i]) / saturation, 2), 0.25));
        correlation += cd(y[i] * std::conj(u[i])) / feedback;
        energy += std::norm(u[i]);
    }
    const auto trainer =
        own(mclab_predistorter_trainer_create, mclab_predistorter_trainer_destroy, 1);
    mclab_predistortion tables;
    checked(mclab_predistorter_learn, trainer.get(), samples(u.data()), samples(y.data()), u.size(),
            &tables, nullptr);
    const double gain = correlation.real() / energy;
    for (size_t k = 2; k < 20; k++) {
        const double output = gain * tables.range * double(k) / (MCLAB_PREDISTORTER_KNOTS - 1);
        CHECK_NEAR(gain / std::pow(1 - std::pow(output * output / saturation, 2), 0.25),
                   tables.gains[0][k].re, 2e-3);
        CHECK_NEAR(0, tables.gains[0][k].im, 1e-5);
    }
    CHECK_REFUSED("delay", checked(mclab_predistorter_learn, trainer.get(), samples(u.data()),
                                   samples(&y[1]), 2000, &tables, nullptr));
}
