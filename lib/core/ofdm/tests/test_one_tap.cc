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
