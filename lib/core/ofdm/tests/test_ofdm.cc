#include "testing/testing.h"

#include <mclab/ofdm.h>

namespace {

auto make_ofdm(const mclab_ofdm_layout &layout)
{
    return own(mclab_ofdm_create, mclab_ofdm_destroy, &layout);
}

template <class Direction>
cvector run(Direction direction, const mclab_ofdm_layout &layout, const cvector &x, size_t n_in,
            size_t n_out)
{
    const auto room = [=](size_t n) { return n / n_in * n_out; };
    const auto make = [&] {
        return [=, kernel = make_ofdm(layout)](const cf *in, size_t n, cf *out) {
            direction(kernel.get(), samples(in), n / n_in, samples(out));
            return room(n);
        };
    };
    return however_split<cf>(x, make, room, n_in);
}

void check_layout(const mclab_ofdm_layout &layout, const std::vector<size_t> &bins)
{
    const size_t size = layout.fft_size, length = layout.prefix + size, n_symbols = 9;
    CHECK_EQUAL(bins.size(), mclab_ofdm_carriers(make_ofdm(layout).get()));
    const auto sent = white_noise(n_symbols * bins.size());
    std::vector<cd> expected(n_symbols * length);
    for (size_t n = 0; n < expected.size(); n++)
        for (size_t k = 0; k < bins.size(); k++)
            expected[n] +=
                cd(sent[n / length * bins.size() + k]) / std::sqrt(double(size)) *
                tone(double(bins[k]) * (double(n % length) - double(layout.prefix)) / double(size));
    const auto signal = run(mclab_ofdm_modulate, layout, sent, bins.size(), length);
    CHECK_BELOW(1e-6, largest_difference(expected, signal));
    CHECK_BELOW(1e-6, largest_difference(
                          sent, run(mclab_ofdm_demodulate, layout, signal, length, bins.size())));
}

} // namespace

TEST(ofdm_is_a_sum_of_carriers)
{
    const int listed[] = {3, 4, -1, 40, 0};
    check_layout({8, 2, nullptr, 0}, {0, 1, 2, 3, 4, 5, 6, 7});
    check_layout({5, 5, nullptr, 0}, {0, 1, 2, 3, 4});
    check_layout({64, 16, nullptr, 4}, {1, 2, 62, 63});
    check_layout({1200, 7, nullptr, 5}, {0, 1, 2, 1198, 1199});
    check_layout({67, 0, listed, 5}, {3, 4, 66, 40, 0});
}

TEST(ofdm_refuses_a_bad_layout)
{
    const int listed[] = {7, -1, 8};
    CHECK_REFUSED("fft_size", make_ofdm({1, 0, nullptr, 0}));
    CHECK_REFUSED("prefix", make_ofdm({8, 9, nullptr, 0}));
    CHECK_REFUSED("number of active", make_ofdm({8, 0, nullptr, 9}));
    CHECK_REFUSED("listed twice", make_ofdm({8, 0, listed, 2}));
    CHECK_REFUSED("-4 to 7, not 8", make_ofdm({8, 0, listed + 1, 2}));
}
