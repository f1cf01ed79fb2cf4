#include "testing/testing.h"

#include <mclab/awgn.h>

namespace {

auto make_awgn(const mclab_noise_level &level)
{
    return own(mclab_awgn_create, mclab_awgn_destroy, &level, 0);
}

} // namespace

TEST(awgn_adds_the_power_that_ebn0_asks_for)
{
    const auto x = white_noise(20000);
    const auto make = [] {
        return [kernel = make_awgn({10, 4, 2})](const cf *in, size_t n, cf *out) {
            mclab_awgn_process(kernel.get(), samples(in), n, samples(out));
            return n;
        };
    };
    const auto y = however_split<cf>(x, make, same_size);
    const auto n = double(x.size());
    double power = 0;
    for (size_t i = 0; i < x.size(); i++)
        power += std::norm(y[i] - x[i]) / n;
    CHECK_NEAR(0.05, power, 0.05 * 4 / std::sqrt(n));
}

TEST(awgn_refuses_a_bad_level)
{
    CHECK_REFUSED("ebn0_db", make_awgn({NAN, 2, 1}));
    CHECK_REFUSED("bits_per_symbol", make_awgn({10, 0, 1}));
    CHECK_REFUSED("symbol_energy", make_awgn({10, 2, -1}));
}
