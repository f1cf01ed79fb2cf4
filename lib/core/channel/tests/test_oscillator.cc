#include "testing/testing.h"

#include <mclab/oscillator.h>

namespace {

auto make_oscillator(double frequency, double linewidth = 0)
{
    return own(mclab_oscillator_create, mclab_oscillator_destroy, frequency, linewidth, 0);
}

cvector phasors(const handle<mclab_oscillator> &oscillator, size_t n)
{
    cvector x(n, 1);
    mclab_oscillator_process(oscillator.get(), samples(x.data()), n, samples(x.data()));
    return x;
}

} // namespace

TEST(oscillator_keeps_its_phase_across_a_change)
{
    const auto oscillator = make_oscillator(0.1234);
    const auto before = phasors(oscillator, 1001);
    checked(mclab_oscillator_set, oscillator.get(), -0.5, 0.0);
    CHECK_REFUSED("frequency offset", checked(mclab_oscillator_set, oscillator.get(), 0.6, 0.0));
    const auto after = phasors(oscillator, 1001);
    for (size_t n = 0; n < 1001; n++) {
        CHECK_BELOW(3e-7, std::abs(cd(before[n]) - tone(0.1234 * double(n))));
        CHECK_BELOW(3e-7, std::abs(cd(after[n]) - tone(0.1234 * 1001 - 0.5 * double(n))));
    }
}

LONG_TEST(oscillator_has_not_drifted_after_1e9_samples)
{
    const auto oscillator = make_oscillator(0.0123456789);
    cvector x(10000);
    for (int i = 0; i < 100000; i++)
        mclab_oscillator_process(oscillator.get(), samples(x.data()), x.size(), samples(x.data()));
    CHECK_BELOW(1e-6, std::abs(cd(phasors(oscillator, 1)[0]) - tone(0.9)));
}

TEST(oscillator_phase_noise_is_a_random_walk)
{
    const double linewidth = 1e-3;
    const auto make = [&] {
        return [kernel = make_oscillator(0, linewidth)](const cf *in, size_t n, cf *out) {
            mclab_oscillator_process(kernel.get(), samples(in), n, samples(out));
            return n;
        };
    };
    const auto x = however_split<cf>(cvector(20001, 1), make, same_size);
    for (const size_t lag : {1, 10}) {
        const double n = 20000.0 / double(lag);
        double variance = 0;
        for (size_t i = lag; i < x.size(); i += lag)
            variance += std::pow(arg(x[i] / x[i - lag]), 2) / n;
        CHECK_NEAR(1, variance / (2 * M_PI * linewidth * double(lag)), 4 * std::sqrt(2 / n));
    }
}

TEST(oscillator_restarts_with_the_phase_noise_of_the_stream_named)
{
    const auto oscillator = make_oscillator(0.01, 1e-3);
    const auto first = phasors(oscillator, 2000);
    mclab_oscillator_restart(oscillator.get(), 1);
    const auto other = phasors(oscillator, 2000);
    CHECK_BELOW(3e-7, std::abs(other[0] - cf(1)));
    CHECK(largest_difference(first, other) > 1); // two such walks part by 5 radians rms
    mclab_oscillator_restart(oscillator.get(), 0);
    CHECK(phasors(oscillator, 2000) == first);
}
