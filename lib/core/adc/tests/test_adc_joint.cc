#include "testing/sampler.h"

#include <mclab/adc_joint.h>

namespace {

constexpr size_t size = 64, prefix = 7, n_symbols = 6, length = n_symbols * (prefix + size);

auto make_joint(size_t lanes, size_t iterations, double tolerance = 0, double memory = 0)
{
    const mclab_adc_joint_config config{
        lanes, {size, prefix, nullptr, 0}, nullptr, n_symbols, 0, iterations, tolerance, memory};
    return own(mclab_adc_joint_create, mclab_adc_joint_destroy, &config);
}

cd response(size_t bin)
{
    return 0.8 + cd(0.3, -0.5) * tone(-2.0 * double(bin) / size);
}

/// Sampled by the definition, without the injector.
cvector packet(const mclab_adc &adc, size_t position, float noise = 0, unsigned seed = 1)
{
    cvector bins(size), x = white_noise(length, seed);
    mclab_training_symbol(size, samples(bins.data()));
    for (size_t bin = 0; bin < size; bin++)
        bins[bin] *= cf(response(bin));
    const auto signal = tones::of_spectrum(bins);
    for (size_t n = 0; n < length; n++)
        x[n] = noise * x[n] +
               cf(signal.sampled(adc, position + n, double(n % (prefix + size)) - prefix));
    return x;
}

mclab_adc_joint_result estimate(const handle<mclab_adc_joint> &joint, const cvector &x,
                                size_t position = 0)
{
    mclab_adc_joint_result result;
    CHECK(mclab_adc_joint_estimate(joint.get(), samples(x.data()), position, &result));
    return result;
}

} // namespace

TEST(joint_estimate_converges_to_the_mismatch_and_the_channel)
{
    for (const size_t lanes : {8, 6}) {
        const auto adc = without_means(draw_adc(lanes, 10));
        const auto x = packet(adc, 5);
        double residual = 1;
        for (const size_t iterations : {0, 1, 3}) {
            const double next = estimate(make_joint(lanes, iterations), x, 5).residual;
            CHECK_BELOW(residual / 3, next);
            residual = next;
        }
        const auto joint = make_joint(lanes, 1000, 1e-5);
        const auto found = estimate(joint, x, 5);
        CHECK_BELOW(1000, found.iterations);
        CHECK_BELOW(1e-3, largest_difference(adc, found.adc));
        CHECK_BELOW(1e-3, std::abs(cd(found.response[9].re, found.response[9].im) - response(9)));
        CHECK_NEAR(-0.5, found.channel[2].im, 1e-3);
    }
}

TEST(joint_estimate_moves_a_common_gain_and_skew_to_the_channel)
{
    mclab_adc adc{};
    adc.lanes = 2;
    adc.i = adc.q = {{0.15, 0.05}, {0.08, 0.12}, {}};
    const auto joint = make_joint(2, 100);
    const auto found = estimate(joint, packet(adc, 0));
    CHECK_BELOW(1e-3, largest_difference(without_means(adc), found.adc));
    CHECK_BELOW(2e-3, std::abs(cd(found.response[20].re, found.response[20].im) -
                               1.1 * response(20) * tone(0.1 * 20 / size)));
}

TEST(joint_estimate_tracks_a_drift_with_less_noise_than_one_packet)
{
    const auto alone = make_joint(4, 3), tracking = make_joint(4, 1, 0, 0.8);
    auto adc = without_means(draw_adc(4, 10));
    double error_alone = 0, error_tracking = 0;
    for (unsigned n = 0; n < 24; n++) {
        adc.i.gain[0] += 0.001;
        adc.i.gain[1] -= 0.001;
        const auto x = packet(adc, n * length, 0.2F, n);
        const auto single = estimate(alone, x, n * length),
                   tracked = estimate(tracking, x, n * length);
        CHECK_NEAR(0.04, single.residual, 0.01);
        error_alone += n < 8 ? 0 : largest_difference(adc, single.adc);
        error_tracking += n < 8 ? 0 : largest_difference(adc, tracked.adc);
    }
    CHECK_BELOW(error_alone / 2, error_tracking); // a memory of 0.8 leaves a third of the noise

    mclab_adc_joint_result result;
    for (const float bad : {0.F, NAN})
        CHECK(!mclab_adc_joint_estimate(make_joint(4, 3).get(),
                                        samples(cvector(length, bad).data()), 0, &result));
}

TEST(joint_estimate_refuses_bad_settings)
{
    CHECK_REFUSED("lanes", make_joint(0, 3));
    CHECK_REFUSED("memory", make_joint(4, 3, 0, 1));
}

TEST(joint_estimate_uses_the_callers_training)
{
    cvector training(size); // the library's, times j: the channel then seems turned back
    mclab_training_symbol(size, samples(training.data()));
    const auto adc = without_means(draw_adc(4, 10));
    const auto usual = make_joint(4, 0);
    const auto expected = estimate(usual, packet(adc, 0)).channel[0];
    for (auto &carrier : training)
        carrier *= cf(0, 1);
    const mclab_adc_joint_config config{
        4, {size, prefix, nullptr, 0}, samples(training.data()), n_symbols, 0, 0, 0, 0};
    const auto own_training = own(mclab_adc_joint_create, mclab_adc_joint_destroy, &config);
    CHECK_NEAR(-expected.re, estimate(own_training, packet(adc, 0)).channel[0].im, 1e-4);
}
