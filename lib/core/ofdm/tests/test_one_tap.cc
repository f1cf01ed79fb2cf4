#include "testing/testing.h"

#include <mclab/one_tap.h>

TEST(one_tap_divides_by_the_channel_and_survives_a_null)
{
    for (const size_t n : {3, 13, 37}) {
        const auto x = white_noise(n);
        auto channel = white_noise(n, 2), out = x;
        channel[1] = 0;
        std::vector<float> weights(n);
        mclab_one_tap_equalize(mclab_simd_current(), samples(out.data()), samples(channel.data()),
                               n, samples(out.data()), weights.data());
        for (size_t i = 0; i < n; i++) {
            CHECK_BELOW(1e-5, std::abs(out[i] - (i == 1 ? 0 : x[i] / channel[i])));
            CHECK_NEAR(std::norm(channel[i]), weights[i], 1e-6);
        }
    }
}

TEST(one_tap_equalizes_a_gain_just_above_the_null)
{
    const cvector channel = {{2e-10F, 0}, {0, 0.5e-10F}}, in = {{0, 6e-10F}, {1, 1}};
    cvector out(2);
    mclab_one_tap_equalize(mclab_simd_current(), samples(in.data()), samples(channel.data()), 2,
                           samples(out.data()), nullptr);
    CHECK_BELOW(1e-5, largest_difference(cvector{{0, 3}, 0}, out));
}
