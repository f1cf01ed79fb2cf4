#include "testing/sampler.h"

#include <mclab/adc_blind.h>
#include <mclab/adc_injector.h>
#include <mclab/fir.h>

namespace {

cvector through(const mclab_adc &adc, cvector x)
{
    const mclab_adc_injector_config config{false, 4096, 0, 0, 0};
    mclab_adc_injector_process(
        own(mclab_adc_injector_create, mclab_adc_injector_destroy, &adc, &config).get(), x.data(),
        x.size(), x.data());
    return x;
}

cvector coloured_noise(const cvector &taps, size_t n = 1 << 17)
{
    auto x = white_noise(n);
    mclab_fir_process(
        own(mclab_fir_create, mclab_fir_destroy, samples(taps.data()), taps.size()).get(),
        samples(x.data()), n, samples(x.data()));
    return x;
}

auto make_blind(size_t lanes, bool real = false, double memory = 1)
{
    return own(mclab_adc_blind_create, mclab_adc_blind_destroy, lanes, real, memory);
}

template <class Sample>
mclab_adc_blind_result update(const handle<mclab_adc_blind> &blind, const std::vector<Sample> &x,
                              size_t piece = 4096)
{
    for (size_t done = 0; done < x.size(); done += piece)
        mclab_adc_blind_process(blind.get(), &x[done], std::min(piece, x.size() - done));
    mclab_adc_blind_result result;
    mclab_adc_blind_update(blind.get(), &result);
    return result;
}

} // namespace

TEST(blind_estimate_is_within_its_standard_error)
{
    for (const size_t lanes : {3, 4}) {
        auto adc = without_means(draw_adc(lanes, 20));
        const auto x = through(adc, coloured_noise({0.8F, {0.3F, 0.5F}}));
        const double offset_error = std::sqrt(double(lanes) / double(x.size()));
        const auto found = update(make_blind(lanes), x);
        CHECK_EQUAL(MCLAB_BLIND_GOOD, found.status);
        CHECK_BELOW(0.005, found.standard_error);
        CHECK_BELOW(4 * std::max(offset_error, found.standard_error),
                    largest_difference(adc, found.adc));
        CHECK_EQUAL(0, largest_difference(found.adc, update(make_blind(lanes), x, 7).adc));

        const auto real = update(make_blind(lanes, true), real_part(x));
        adc.q = adc.i;
        CHECK_EQUAL(MCLAB_BLIND_GOOD, real.status);
        CHECK_BELOW(4 * std::max(offset_error, real.standard_error),
                    largest_difference(without_means(adc), real.adc));
    }
}

TEST(blind_estimate_holds_when_it_cannot_work)
{
    const auto adc = without_means(draw_adc(4, 10), true);
    const auto blind = make_blind(4);
    CHECK_EQUAL(MCLAB_BLIND_UNCERTAIN, update(make_blind(4), white_noise(2300)).status);
    const auto good = update(blind, through(adc, white_noise(1 << 17)));
    CHECK_EQUAL(MCLAB_BLIND_GOOD, good.status);

    auto held_twice = white_noise(1 << 15);
    for (size_t n = 0; n < held_twice.size(); n += 2)
        held_twice[n + 1] = held_twice[n];
    const std::pair<cvector, mclab_blind_status> cases[] = {
        {cvector(8192, NAN), MCLAB_BLIND_UNCERTAIN},
        {through(adc, cvector(8192)), MCLAB_BLIND_NO_SIGNAL},
        {through(adc, held_twice), MCLAB_BLIND_NOT_STATIONARY}};
    for (const auto &[x, status] : cases) {
        const auto result = update(blind, x);
        CHECK_EQUAL(status, result.status);
        CHECK_EQUAL(0, largest_difference(good.adc, result.adc));
    }
    CHECK_REFUSED("memory", make_blind(4, false, 2));
}

TEST(blind_memory_weighs_the_earlier_samples)
{
    mclab_adc earlier{};
    earlier.lanes = 2;
    earlier.i = earlier.q = {{0.06, -0.06}, {}, {}};
    const auto blind = make_blind(2, false, 0.25);
    update(blind, through(earlier, white_noise(1 << 15)));
    const auto found = update(blind, white_noise(1 << 15, 2));
    CHECK_NEAR(0.06 * 0.25 / 1.25, (found.adc.i.gain[0] + found.adc.q.gain[0]) / 2,
               3 * found.standard_error);
    CHECK_BELOW(0.006, found.standard_error);
}
