#include "testing/fading.h"

#include <mclab/power_meter.h>

namespace {

/// The reading that holds after each sample.
std::vector<double> readings(const cvector &x)
{
    const auto make = [] {
        return [meter = own(mclab_power_meter_create, mclab_power_meter_destroy)](
                   const cf *in, size_t n, double *out) {
            for (size_t done = 0, run; done < n; done += run) {
                const double before = mclab_power_meter_power(meter.get());
                run = mclab_power_meter_process(meter.get(), samples(in + done), n - done);
                std::fill_n(out + done, run, before);
                out[done + run - 1] = mclab_power_meter_power(meter.get());
            }
            return n;
        };
    };
    return however_split<double>(x, make, same_size);
}

/// Gaussian bursts of unit power times `scale`, each after a gap, all in noise of this amplitude.
cvector bursts(size_t n, size_t length, size_t gap, float scale, float noise)
{
    auto x = white_noise(n);
    const auto floor = white_noise(n, 2);
    for (size_t i = 0; i < n; i++)
        x[i] = scale * ((i % (length + gap) < gap ? cf() : x[i]) + noise * floor[i]);
    return x;
}

} // namespace

TEST(power_meter_leaves_out_silence_and_nan)
{
    auto x = bursts(12000, 50, 21, 12, 0);
    x[500] = NAN;
    x[900] = 3e38F;
    const auto found = readings(x);
    CHECK_EQUAL(0, found[94]);
    CHECK_NEAR(144, found[95], 144 * 4 / std::sqrt(11.0));
    CHECK_NEAR(144, found.back(), 144 * 4 / std::sqrt(5000.0));
}

LONG_TEST(power_meter_reads_the_bursts_at_any_level_length_and_noise)
{
    std::mt19937 random(1);
    const auto between = [&](double low, double high) {
        return low * std::pow(high / low, std::uniform_real_distribution<>()(random));
    };
    for (int trial = 0; trial < 40; trial++) {
        const auto length = size_t(between(300, 5000)), gap = size_t(between(100, 5000));
        const auto scale = float(between(1e-9, 1e9));
        const auto noise = trial % 4 ? float(between(1e-3, 0.316)) : 0;
        const double found = readings(bursts(100000, length, gap, scale, noise)).back();
        const double counted = 60000.0 * double(length) / double(length + gap);
        CHECK_NEAR(1 + noise * noise, found / scale / scale, 4 / std::sqrt(counted));
    }
}

LONG_TEST(power_meter_takes_no_fade_for_a_gap_and_follows_a_new_level)
{
    const std::vector<mclab_path> paths = {rayleigh(0, 1)};
    for (const double doppler : {0.002, 0.02}) {
        cvector x(200000, 1);
        mclab_fading_process(make_fading({profile_of(paths), doppler, 0, {}, 1}).get(),
                             samples(x.data()), x.size(), samples(x.data()));
        CHECK_NEAR(1, readings(x).back(), 0.03);
    }
    auto x = white_noise(3000000);
    for (size_t i = 0; i < 300000; i++)
        x[i] *= 10;
    CHECK_NEAR(1, readings(x).back(), 0.02);
}
