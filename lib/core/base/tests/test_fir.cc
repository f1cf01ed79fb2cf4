#include "testing/testing.h"

#include <mclab/fir.h>

namespace {

auto make_fir(const cvector &taps)
{
    return own(mclab_fir_create, mclab_fir_destroy, samples(taps.data()), taps.size());
}

} // namespace

TEST(fir_is_a_convolution)
{
    const auto x = white_noise(4500);
    for (const size_t n_taps : {1, 9, 1300}) {
        auto taps = white_noise(n_taps, 2);
        for (size_t k = 12; k + 1 < n_taps; k++)
            taps[k] = 0;
        const auto make = [&] {
            return [fir = make_fir(taps)](const cf *in, size_t n, cf *out) {
                mclab_fir_process(fir.get(), samples(in), n, samples(out));
                return n;
            };
        };
        CHECK_BELOW(5e-6,
                    largest_difference(convolve(taps, x), however_split<cf>(x, make, same_size)));
    }
}

TEST(fir_changes_taps_without_a_gap)
{
    const cvector taps = {1, 2, 3}, x = white_noise(20);
    cvector y = x;
    const auto before = make_fir({0, 0, 0, 0, 1}), after = make_fir(taps);
    mclab_fir_process(before.get(), samples(y.data()), 10, samples(y.data()));
    mclab_fir_continue(after.get(), before.get());
    mclab_fir_process(after.get(), samples(&y[10]), 10, samples(&y[10]));
    CHECK_BELOW(1e-6, std::abs(cd(y[10]) - convolve(taps, x)[10]));
}

TEST(fir_normalizes_and_refuses)
{
    cvector taps = {3, {0, 4}};
    checked(mclab_fir_normalize, samples(taps.data()), taps.size());
    CHECK_BELOW(1e-7, largest_difference(taps, cvector{0.6F, {0, 0.8F}}));
    taps = {0};
    CHECK_REFUSED("all zero", checked(mclab_fir_normalize, samples(taps.data()), taps.size()));
    CHECK_REFUSED("number of taps", make_fir({}));
    CHECK_REFUSED("finite", make_fir({NAN}));
}
