#include "testing/testing.h"

#include <mclab/channel_bank.h>

namespace {

using channels = std::vector<mclab_bank_channel>;

auto bank_of(const channels &list, double transition = 0.25, double attenuation_db = 70)
{
    const mclab_channel_bank_config config{list.data(), list.size(), false,
                                           {},          transition,  attenuation_db};
    return own(mclab_channel_bank_create, mclab_channel_bank_destroy, &config);
}

/// The last channel's output, of at most three.
size_t last_channel(mclab_channel_bank *bank, const cf *in, size_t n, cf *out)
{
    cvector others(n);
    mclab_cf32 *ports[3] = {samples(others.data()), samples(others.data()), samples(others.data())};
    size_t written[3], last = 0;
    while (mclab_channel_bank_decimation(bank, last + 1))
        last++;
    ports[last] = samples(out);
    mclab_channel_bank_process(bank, in, n, ports, written);
    return written[last];
}

cvector run(mclab_channel_bank *bank, const cvector &x)
{
    cvector y(x.size());
    y.resize(last_channel(bank, x.data(), x.size(), y.data()));
    return y;
}

/// Over a whole FFT, the output's largest distance from `gain` times a tone `offset` from the
/// centre.
double distance(const mclab_bank_channel &channel, double transition, double attenuation_db,
                double offset, double gain)
{
    const auto bank = bank_of({channel}, transition, attenuation_db);
    const size_t delay = mclab_channel_bank_delay(bank.get()),
                 step = mclab_channel_bank_decimation(bank.get(), 0);
    cvector x(3 * delay);
    for (size_t n = 0; n < x.size(); n++)
        x[n] = cf(tone((channel.center + offset) * double(n)));
    const cvector y = run(bank.get(), x);
    double largest = 0;
    for (size_t m = 2 * delay / step; m < x.size() / step; m++)
        largest = std::max(largest,
                           std::abs(cd(y.at(m)) - gain * tone(offset * double(m * step - delay))));
    return largest;
}

} // namespace

TEST(a_bank_channel_passes_its_width_and_rejects_the_rest)
{
    for (const mclab_bank_channel channel :
         {mclab_bank_channel{0.1234, 0.05, 0}, {-0.5, 0.1, 5}, {0.0007, 0.6, 0}}) {
        CHECK_BELOW(0.0058, distance(channel, 0.25, 70, -channel.width / 2, 1)); // 0.05 dB
        CHECK_BELOW(-70, decibels(distance(channel, 0.25, 70, 0.75 * channel.width, 0)));
    }
}

LONG_TEST(bank_channels_keep_their_promises_for_random_settings)
{
    std::mt19937 random(1);
    const auto between = [&](double low, double high) {
        return std::uniform_real_distribution(low, high)(random);
    };
    for (int trial = 0; trial < 60; trial++) {
        const size_t decimation = 1 + random() % 12;
        const double transition = between(0.05, 1), attenuation_db = between(20, 110),
                     width = (trial % 2 ? 1 : between(0.3, 1)) / double(decimation) /
                             (1 + 2 * transition),
                     stop = width * (0.5 + transition);
        const mclab_bank_channel channel{between(-0.5, 0.5), width, decimation};
        CHECK_BELOW(0.0058,
                    distance(channel, transition, attenuation_db, between(-0.5, 0.5) * width, 1) -
                        std::pow(10, -attenuation_db / 20));
        for (const double offset :
             {-stop, stop + between(0, 0.1) * (0.5 - stop), between(stop, 0.5)})
            CHECK_BELOW(-attenuation_db,
                        decibels(distance(channel, transition, attenuation_db, offset, 0)));
    }
}

TEST(a_bank_does_not_depend_on_the_split)
{
    const channels list = {{0.3, 0.2, 0}, {-0.11, 0.05, 6}};
    CHECK_EQUAL(2, mclab_channel_bank_decimation(bank_of(list).get(), 0));
    const cvector y = however_split<cf>(
        white_noise(6005),
        [&] {
            return [bank = bank_of(list)](const cf *in, size_t n, cf *out) {
                return last_channel(bank.get(), in, n, out);
            };
        },
        [](size_t n) { return (n + 5) / 6; });
    CHECK_EQUAL(1000, y.size());
}

TEST(a_retuned_bank_becomes_the_bank_made_so)
{
    const channels before = {{0.3, 0.1, 4}}, after = {{-0.2345, 0.12, 4}};
    const cvector x = white_noise(6000);
    const auto bank = bank_of(before);
    run(bank.get(), {x.begin(), x.begin() + 2000});
    checked(mclab_channel_bank_tune, bank.get(), after.data());
    for (const auto &bad : {std::pair("does not fit", mclab_bank_channel{0, 0.2, 0}),
                            {"no less than", {0, 0.01, 0}},
                            {"center", {0.6, 0.1, 0}}})
        CHECK_REFUSED(bad.first, checked(mclab_channel_bank_tune, bank.get(), &bad.second));
    const cvector y = run(bank.get(), {x.begin() + 2000, x.end()}),
                  expected = run(bank_of(after).get(), x);
    const long settled = long(4000 - mclab_channel_bank_delay(bank.get())) / 4;
    CHECK(std::equal(y.end() - settled, y.end(), expected.end() - settled));
}

TEST(bad_banks_are_refused)
{
    CHECK_REFUSED("number of centers", bank_of({}));
    CHECK_REFUSED("width must be above 0", bank_of({{0, NAN, 0}}));
    CHECK_REFUSED("decimate first", bank_of({{0, 1e-300, 0}}));
    CHECK_REFUSED("decimate first", bank_of({{0, 1e-4, 997}, {0, 1e-4, 991}}));
}
