#include "testing/testing.h"

#include <mclab/qam.h>
#include <numeric>

namespace {

constexpr const char *names[] = {"2",   "4",    "8",   "16",   "4x2",
                                 "2x8", "32x1", "256", "4096", "4096x1"};

mclab_qam make_qam(const char *name)
{
    mclab_qam qam;
    checked(mclab_qam_init, &qam, name);
    return qam;
}

cvector all_points(const mclab_qam &qam)
{
    std::vector<uint16_t> labels(1U << mclab_qam_bits(&qam));
    std::iota(labels.begin(), labels.end(), 0xF000); // the high bits must not matter
    cvector points(labels.size());
    mclab_qam_map(&qam, labels.data(), labels.size(), samples(points.data()));
    return points;
}

} // namespace

TEST(qam_16_is_the_constellation_of_802_11a)
{
    const float levels[] = {-3, -1, 3, 1};
    const auto points = all_points(make_qam("16"));
    for (size_t label = 0; label < 16; label++)
        CHECK_BELOW(1e-6, std::abs(points[label] * std::sqrt(10.F) -
                                   cf(levels[label / 4], levels[label % 4])));
}

TEST(qam_has_unit_energy_and_neighbours_differ_in_one_bit)
{
    for (const char *name : names) {
        const auto qam = make_qam(name);
        const auto points = all_points(qam);
        double energy = 0;
        size_t neighbours = 0;
        for (size_t label = 0; label < points.size(); label++) {
            energy += std::norm(points[label]);
            for (size_t bit = 1; bit < points.size(); bit *= 2)
                neighbours +=
                    std::abs(points[label] - points[label ^ bit]) < 2.5 * qam.half_spacing;
        }
        CHECK_NEAR(1, energy / double(points.size()), 1e-6);
        CHECK_EQUAL(2 * (2 * points.size() - (1U << qam.bits_i) - (1U << qam.bits_q)), neighbours);
    }
}

TEST(qam_slices_to_the_nearest_point)
{
    auto x = white_noise(101);
    for (const char *name : names) {
        const auto qam = make_qam(name);
        const auto points = all_points(qam);
        const auto slice = [&] {
            return [&](const cf *in, size_t n, uint16_t *out) {
                mclab_qam_slice(&qam, samples(in), n, out);
                return n;
            };
        };
        const auto labels = however_split<uint16_t>(x, slice, same_size);
        for (size_t i = 0; i < x.size(); i++) {
            const auto nearer = [&](cd a, cd b) { return norm(a - cd(x[i])) < norm(b - cd(x[i])); };
            CHECK_EQUAL(std::min_element(points.begin(), points.end(), nearer) - points.begin(),
                        labels[i]);
        }
    }
    const auto qam = make_qam("16");
    uint16_t label;
    x = {{INFINITY, NAN}};
    mclab_qam_slice(&qam, samples(x.data()), 1, &label);
    CHECK_EQUAL(0b1000, label);
}

TEST(qam_takes_bits_highest_first)
{
    const auto qam = make_qam("4x2");
    std::vector<uint8_t> bits;
    for (unsigned i = 0; i < 1100; i++)
        for (const unsigned shift : {2, 1, 0})
            bits.push_back(i >> shift & 1);
    const auto map = [&] {
        return [&](const uint8_t *in, size_t n, cf *out) {
            mclab_qam_map_bits(&qam, in, n / 3, samples(out));
            return n / 3;
        };
    };
    const auto x = however_split<cf>(
        bits, map, [](size_t n) { return n / 3; }, 3);
    const auto points = all_points(qam);
    for (size_t i = 0; i < x.size(); i++)
        CHECK_EQUAL(points[i % 8], x[i]);
    std::vector<uint8_t> back(bits.size());
    mclab_qam_slice_bits(&qam, samples(x.data()), x.size(), back.data());
    CHECK(bits == back);
}

TEST(qam_soft_decisions_have_the_signs_of_the_hard_ones)
{
    const size_t n = 101;
    const auto x = white_noise(n);
    const std::vector<float> weights(n, 3);
    for (const char *name : names) {
        const auto qam = make_qam(name);
        const size_t per_label = mclab_qam_bits(&qam);
        std::vector<uint8_t> bits(n * per_label);
        std::vector<float> soft(bits.size());
        mclab_qam_slice_bits(&qam, samples(x.data()), n, bits.data());
        mclab_qam_soft(&qam, samples(x.data()), weights.data(), n, soft.data());
        for (size_t i = 0; i < bits.size(); i++)
            CHECK_EQUAL(bits[i], soft[i % per_label * n + i / per_label] > 0);
        CHECK_NEAR(3 * x[5].real(), soft[5], 1e-6);
    }
}

TEST(qam_refuses_other_names)
{
    for (const char *name : {"", "1", "12", "8192", "128x64", "4x", "x4", "4x2x", "-4", "16qam"})
        CHECK_REFUSED("qam must be", make_qam(name));
}

TEST(qam_gives_the_odd_bit_to_i)
{
    CHECK_EQUAL(2, make_qam("8").bits_i);
    CHECK_EQUAL(1, make_qam("8").bits_q);
}
