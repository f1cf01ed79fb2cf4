#include "testing/testing.h"

#include <mclab/ber_probe.h>
#include <mclab/prbs.h>
#include <mclab/qam.h>

namespace {

using bits = std::vector<uint8_t>;
using change = std::function<cf(cf)>;

constexpr size_t length = 12000, delay = 301;

bits pattern(unsigned order, size_t n = length + 2 * delay, bool packed = false)
{
    mclab_prbs generator;
    checked(mclab_prbs_init, &generator, order, 5);
    bits x(n);
    (packed ? mclab_prbs_packed : mclab_prbs_bits)(&generator, n, x.data());
    return x;
}

bits with_errors(bits x, double rate)
{
    std::mt19937 generator(x.size());
    std::bernoulli_distribution flip(rate);
    for (auto &bit : x)
        bit ^= flip(generator);
    return x;
}

/// Maps the bits, changes each point, and decides again.
bits through(const char *constellation, const change &channel, bits x)
{
    mclab_qam qam;
    checked(mclab_qam_init, &qam, constellation);
    cvector points(x.size() / mclab_qam_bits(&qam));
    mclab_qam_map_bits(&qam, x.data(), points.size(), samples(points.data()));
    std::transform(points.begin(), points.end(), points.begin(), channel);
    mclab_qam_slice_bits(&qam, samples(points.data()), points.size(), x.data());
    return x;
}

struct watched_probe {
    handle<mclab_ber_probe> kernel;
    mclab_ber_report report{};
    mclab_ber_diagnosis diagnosis{};

    explicit watched_probe(unsigned order, bool packed = false)
    {
        const mclab_ber_probe_config config{order, packed, 2 * delay, 4096};
        kernel = own(mclab_ber_probe_create, mclab_ber_probe_destroy, &config);
    }

    watched_probe &feed(const uint8_t *received, const uint8_t *reference, size_t n)
    {
        for (size_t done = 0; done < n; done += 100)
            mclab_ber_probe_process(kernel.get(), received + done, reference + done,
                                    std::min<size_t>(100, n - done));
        mclab_ber_probe_report(kernel.get(), &report);
        mclab_ber_probe_diagnose(kernel.get(), &diagnosis);
        return *this;
    }

    /// It names the fault, and has no number to show.
    void check_finds(const std::string &name) const
    {
        CPPUNIT_ASSERT_EQUAL(name, std::string(diagnosis.name));
        CHECK(std::string(diagnosis.hint).size() > 20);
        CHECK(!report.locked);
        CHECK_EQUAL(0, report.total.bits);
        CHECK_EQUAL(0, report.window.bits);
    }
};

cf quarter_turn(cf x)
{
    return {-x.imag(), x.real()};
}

} // namespace

LONG_TEST(probe_names_each_turn_and_mirror_of_each_constellation)
{
    const std::vector<std::pair<std::string, change>> mistakes = {
        {"turned", quarter_turn},
        {"turned", [](cf x) { return -quarter_turn(x); }},
        {"swapped", [](cf x) { return cf(x.imag(), x.real()); }},
        {"signs", [](cf x) { return conj(x); }},
        {"signs", [](cf x) { return -x; }}};
    const unsigned orders[] = {0, 23, 100, 9};
    size_t trial = 0;
    for (const std::string qam : {"4", "16", "64", "256", "4096"})
        for (const auto &[name, channel] : mistakes) {
            const unsigned order = orders[trial++ % 4];
            const auto sent = pattern(order ? order : 100),
                       received = with_errors(through(qam.c_str(), channel, sent), 0.02);
            const bool all_inverted = qam == "4" && channel({1, 2}) == cf(-1, -2);
            watched_probe(order)
                .feed(&received[delay], sent.data(), length)
                .check_finds(all_inverted ? "inverted" : name);
        }
}

LONG_TEST(probe_names_reversed_bytes_other_patterns_and_silence)
{
    const auto sent = pattern(100);
    auto reversed = sent;
    for (size_t i = 0; i < length; i += 8)
        std::reverse(&reversed[i], &reversed[i + 8]);
    for (const unsigned order : {0, 100}) {
        watched_probe(order).feed(&reversed[3], sent.data(), length - 3).check_finds("bit_order");
        watched_probe(order).feed(bits(length).data(), sent.data(), length).check_finds("stuck");
    }
    for (const unsigned other : {15, 103}) {
        const auto x = with_errors(pattern(other), 0.02);
        watched_probe probe(104);
        probe.feed(x.data(), x.data(), length).check_finds("other_pattern");
        CHECK(std::string(probe.diagnosis.hint).find(std::to_string(other)) != std::string::npos);
    }
    const auto unknown = pattern(1000, 17000);
    watched_probe(100).feed(unknown.data(), unknown.data(), unknown.size()).check_finds("no_match");
}

TEST(probe_names_wrong_packing_and_passes_flags_and_characters)
{
    const auto packed = pattern(23, 3000, true), plain = pattern(23, 3000);
    auto pairs = packed, flagged = plain, characters = plain, levels = plain;
    for (size_t i = 0; i < plain.size(); i++) {
        pairs[i] &= 3;
        flagged[i] |= i % 100 ? 0 : 2;
        characters[i] += '0';
        levels[i] *= 255;
    }
    for (const unsigned order : {0, 23}) {
        for (const auto &x : {packed, pairs})
            watched_probe(order).feed(x.data(), x.data(), x.size()).check_finds("packed");
        watched_probe(order, true).feed(plain.data(), plain.data(), 3000).check_finds("unpacked");
        for (const auto &x : {flagged, characters, levels})
            CHECK(watched_probe(order).feed(x.data(), plain.data(), x.size()).report.locked);
    }
    watched_probe(0).feed(plain.data(), packed.data(), plain.size()).check_finds("packed");
}

LONG_TEST(probe_counts_a_passing_turn_as_errors_and_finds_no_fault_in_noise)
{
    const auto sent = pattern(100, 3 * length), turned = through("4", quarter_turn, sent);
    size_t errors = 0;
    for (size_t i = length; i < 2 * length; i++)
        errors += sent[i] != turned[i];
    for (const unsigned order : {0, 100}) {
        watched_probe probe(order);
        probe.feed(sent.data(), sent.data(), length).feed(&turned[length], &sent[length], length);
        CHECK_EQUAL(MCLAB_FAULT_TURNED, probe.diagnosis.fault);
        probe.feed(&sent[2 * length], &sent[2 * length], length);
        CHECK_EQUAL(MCLAB_FAULT_NONE, probe.diagnosis.fault);
        CHECK_EQUAL(errors, probe.report.total.errors);

        const auto noisy = with_errors(sent, 0.15);
        watched_probe other(order);
        for (size_t at = 0; at < sent.size(); at += 1000)
            CHECK(!other.feed(&noisy[at], &sent[at], 1000).diagnosis.fault);
        CHECK_NEAR(0.15, other.report.total.ber, 0.01);
    }
}
