#include "testing/testing.h"

#include <mclab/ber_probe.h>
#include <mclab/prbs.h>

namespace {

using bits = std::vector<uint8_t>;

constexpr size_t length = 40000;

bits prbs(unsigned order, size_t n = length + 8000)
{
    mclab_prbs generator;
    checked(mclab_prbs_init, &generator, order, 77);
    bits x(n);
    mclab_prbs_bits(&generator, n, x.data());
    return x;
}

/// Returns how many bits it flipped.
size_t damage(bits &x, size_t first, size_t end, double rate, unsigned seed = 1)
{
    std::mt19937 generator(seed);
    std::bernoulli_distribution flip(rate);
    size_t count = 0;
    for (size_t n = first; n < end; n++)
        if (flip(generator)) {
            x[n] ^= 1;
            count++;
        }
    return count;
}

bits pack(const bits &x)
{
    bits bytes(length / 8);
    for (size_t n = 0; n < length; n++)
        bytes[n / 8] |= x[n] << (7 - n % 8);
    return bytes;
}

auto make_probe(const mclab_ber_probe_config &config)
{
    return own(mclab_ber_probe_create, mclab_ber_probe_destroy, &config);
}

mclab_ber_report report_of(const handle<mclab_ber_probe> &probe)
{
    mclab_ber_report report;
    mclab_ber_probe_report(probe.get(), &report);
    return report;
}

/// Counts the first `length` bits, and checks that packing and splitting make no difference.
mclab_ber_report measure(unsigned order, const bits &received, const bits &reference)
{
    std::vector<mclab_ber_report> reports;
    for (const bool packed : {false, true})
        for (const size_t piece : {1, 7, 4096}) {
            const auto probe = make_probe({order, packed, 3000, 2560});
            const bits a = packed ? pack(received) : received,
                       b = packed ? pack(reference) : reference;
            const size_t n = packed ? length / 8 : length;
            for (size_t done = 0; done < n; done += piece)
                mclab_ber_probe_process(probe.get(), &a[done], order ? nullptr : &b[done],
                                        std::min(piece, n - done));
            reports.push_back(report_of(probe));
            CHECK_EQUAL(reports[0].total.bits, reports.back().total.bits);
            CHECK_EQUAL(reports[0].total.errors, reports.back().total.errors);
            CHECK_EQUAL(reports[0].window.errors, reports.back().window.errors);
        }
    CHECK_EQUAL(length, reports[0].total.bits + reports[0].skipped_bits);
    return reports[0];
}

} // namespace

TEST(probe_counts_every_bit_of_an_aligned_stream)
{
    auto x = prbs(23);
    const size_t early = damage(x, 0, 37376, 0.01), recent = damage(x, 37376, 39936, 0.1);
    const auto report = measure(0, x, prbs(23));
    CHECK(report.locked);
    CHECK_EQUAL(length, report.total.bits);
    CHECK_EQUAL(early + recent, report.total.errors);
    CHECK_EQUAL(2560, report.window.bits);
    CHECK_EQUAL(recent, report.window.errors);
}

TEST(probe_gives_wilsons_interval_without_errors)
{
    const auto x = prbs(23);
    const auto report = measure(0, x, x);
    CHECK_EQUAL(0, report.total.ci_low);
    CHECK_NEAR(3.841459 / (length + 3.841459), report.total.ci_high, 1e-10);
}

// Errors come only in fades of random length. With a mean length of 1 they are independent.
LONG_TEST(probe_intervals_cover_the_rate_of_bursts)
{
    constexpr size_t n = 1 << 18, trials = 400;
    constexpr double faded_share = 0.02, faded_rate = 0.05, rate = faded_share * faded_rate;
    std::mt19937 generator(length);
    for (const double fade_length : {1.0, 300.0}) {
        std::exponential_distribution<double> clear(faded_share / (1 - faded_share) / fade_length),
            fade(1 / fade_length), to_error(faded_rate);
        double covered[2] = {}, width = 0;
        for (size_t trial = 0; trial < trials; trial++) {
            bits x(n / 8);
            for (double start = clear(generator); start < n;) {
                const double end = std::min<double>(n, start + fade(generator));
                for (double at = start + to_error(generator); at < end; at += to_error(generator))
                    x[size_t(at) / 8] |= 1 << size_t(at) % 8;
                start = end + clear(generator);
            }
            const auto probe = make_probe({0, true, 0, n * 3 / 4});
            for (auto &byte : x)
                byte ^= 0x0F; // or it would look unpacked
            mclab_ber_probe_process(probe.get(), x.data(), bits(n / 8, 0x0F).data(), x.size());
            const auto report = report_of(probe);
            covered[0] += report.total.ci_low < rate && rate < report.total.ci_high;
            covered[1] += report.window.ci_low < rate && rate < report.window.ci_high;
            width += (report.total.ci_high - report.total.ci_low) / trials;
        }
        // Three deviations below 95%.
        for (const double count : covered)
            CHECK(count / trials > 0.95 - 3 * std::sqrt(0.95 * 0.05 / trials));
        if (fade_length == 1)
            CHECK_BELOW(1.3 * 2 * 1.96 * std::sqrt(rate / n), width);
    }
}

TEST(probe_finds_a_delay_of_either_sign)
{
    const auto x = prbs(23);
    for (const int delay : {1, -1, 777, 3000, -3000}) {
        bits received(x.begin() + 4000 - delay, x.end());
        const size_t errors = damage(received, 6000, 30000, 0.2);
        const auto report = measure(0, received, {x.begin() + 4000, x.end()});
        CHECK_EQUAL(delay, report.delay);
        CHECK_EQUAL(errors, report.total.errors);
        CHECK(report.skipped_bits <= 4096);
        CHECK_EQUAL(0, report.slips);
    }
}

TEST(probe_locks_to_every_prbs_after_garbage_and_in_noise)
{
    for (const unsigned order : {7, 9, 11, 15, 23, 31, 100}) {
        auto x = prbs(order);
        damage(x, 0, 1300, 0.5);
        damage(x, 1300, 2048, 0.05);
        const size_t errors = damage(x, 2048, length, 0.1);
        const auto report = measure(order, x, x);
        CHECK_EQUAL(2048, report.skipped_bits);
        CHECK_EQUAL(errors, report.total.errors);
    }
}

TEST(probe_regains_the_alignment_after_a_slip_without_false_errors)
{
    for (const unsigned order : {0, 23})
        for (const int place : {20000, 20100, 20220}) {
            auto x = prbs(23);
            x.erase(x.begin() + place, x.begin() + place + 5);
            const auto report = measure(order, x, prbs(23));
            CHECK(report.locked);
            CHECK_EQUAL(1, report.slips);
            CHECK_EQUAL(0, report.total.errors);
            CHECK(report.skipped_bits <= 2560);
        }
}

TEST(probe_starts_its_window_again_after_a_slip)
{
    auto x = prbs(23);
    x.erase(x.begin() + length - 2400);
    const auto report = measure(23, x, x);
    CHECK(report.window.bits > 0);
    CHECK_EQUAL(0, report.window.errors);
}

TEST(probe_counts_the_errors_of_a_fade)
{
    for (const unsigned order : {0, 23}) {
        auto x = prbs(23);
        const size_t errors = damage(x, 10000, 15000, 0.5);
        const auto report = measure(order, x, prbs(23));
        CHECK_EQUAL(errors, report.total.errors);
        CHECK_EQUAL(0, report.slips);
    }
}

TEST(probe_does_not_lock_to_noise_or_silence)
{
    bits x(length);
    for (int noisy = 0; noisy < 2; noisy++) {
        damage(x, 0, length, 0.5 * noisy);
        for (const unsigned order : {0, 31}) {
            const auto report = measure(order, x, prbs(23));
            CHECK(!report.locked);
            CHECK_EQUAL(0, report.total.bits);
            CHECK_EQUAL(1, report.total.ci_high);
        }
    }
}

TEST(probe_keeps_its_alignment_across_a_reset)
{
    auto x = prbs(15);
    damage(x, 3000, 5001, 0.1);
    x[6000] ^= 1;
    const auto probe = make_probe({15, false, 0, 1000});
    mclab_ber_probe_process(probe.get(), x.data(), nullptr, 5001);
    mclab_ber_probe_reset(probe.get());
    mclab_ber_probe_process(probe.get(), &x[5001], nullptr, 2000);
    CHECK_EQUAL(2000, report_of(probe).total.bits);
    CHECK_EQUAL(1, report_of(probe).total.errors);
}

LONG_TEST(probe_counts_past_32_bits)
{
    const auto probe = make_probe({0, true, 0, 256});
    const bits zeros(1 << 16), eighths(1 << 16, 0x10);
    for (int i = 0; i < 8200; i++)
        mclab_ber_probe_process(probe.get(), eighths.data(), zeros.data(), zeros.size());
    CHECK_EQUAL(8200ULL << 19, report_of(probe).total.bits);
    CHECK_EQUAL(0.125, report_of(probe).total.ber);
}

TEST(probe_refuses_bad_settings)
{
    CHECK_REFUSED("max_delay", make_probe({0, false, 65537, 1000}));
    CHECK_REFUSED("window_bits", make_probe({0, false, 0, 10}));
    CHECK_REFUSED("order", make_probe({8, false, 0, 1000}));
}
