#include "testing/testing.h"

#include <mclab/coded_qam.h>

namespace {

using bits = std::vector<uint8_t>;

constexpr const char *rates[] = {"1/2", "2/3", "3/4", "5/6", "7/8"};

mclab_code make_code(const char *rate, bool swapped = false)
{
    mclab_code code;
    checked(mclab_code_init, &code, rate, swapped);
    return code;
}

bits random_bits(size_t n, unsigned seed = 1)
{
    std::mt19937 generator(seed);
    bits x(n);
    std::generate(x.begin(), x.end(), [&] { return generator() & 1; });
    return x;
}

bits encode(const mclab_code &code, const bits &x)
{
    bits coded(mclab_code_length(&code, x.size()));
    mclab_code_encode(&code, x.data(), x.size(), coded.data());
    return coded;
}

bits decode(const mclab_code &code, const std::vector<float> &soft, size_t n, unsigned soft_bits)
{
    bits x(n);
    mclab_viterbi_decode(own(mclab_viterbi_create, mclab_viterbi_destroy, n, soft_bits).get(),
                         &code, soft.data(), n, x.data());
    return x;
}

std::vector<float> in_noise(const bits &coded, float deviation, unsigned seed)
{
    auto soft = real_part(white_noise(coded.size(), seed));
    for (size_t i = 0; i < soft.size(); i++)
        soft[i] = float(M_SQRT2) * deviation * soft[i] + (coded[i] ? 1.F : -1.F);
    return soft;
}

} // namespace

TEST(code_sends_its_generators_and_punctures_as_dvb_t)
{
    CHECK((encode(make_code("1/2"), {1}) == bits{1, 1, 1, 0, 1, 1, 1, 1, 0, 0, 0, 1, 1, 1}));
    const auto x = random_bits(204), mother = encode(make_code("1/2"), x);
    const char *sent[] = {"X1Y1", "X1Y1Y2", "X1Y1Y2X3", "X1Y1Y2X3Y4X5", "X1Y1Y2Y3Y4X5Y6X7"};
    for (size_t r = 0; r < 5; r++) {
        const auto code = make_code(rates[r]);
        bits expected;
        for (size_t first = 0; first < 210; first += code.period)
            for (const char *name = sent[r]; *name; name += 2)
                expected.push_back(mother[2 * (first + name[1] - '1') + (name[0] == 'Y')]);
        CHECK(expected == encode(code, x));
        for (size_t n = 20; n < 40; n++)
            CHECK(mclab_code_length(&code, mclab_code_capacity(&code, n)) <= n &&
                  mclab_code_length(&code, mclab_code_capacity(&code, n) + 1) > n);
    }
    CHECK_REFUSED("code rate", make_code("4/5"));
}

TEST(viterbi_finds_the_nearest_codeword)
{
    // With one soft bit the metric is the Hamming distance, which a search of all codewords gives.
    for (const char *rate : {"1/2", "3/4"})
        for (const size_t n : {1, 2, 7, 8})
            for (unsigned seed = 0; seed < 10; seed++) {
                const auto code = make_code(rate, seed % 2);
                const auto soft = in_noise(encode(code, random_bits(n, seed)), 2, seed);
                const auto distance = [&](const bits &x) {
                    const auto coded = encode(code, x);
                    size_t wrong = 0;
                    for (size_t i = 0; i < coded.size(); i++)
                        wrong += (soft[i] > 0) != coded[i];
                    return wrong;
                };
                size_t nearest = SIZE_MAX;
                for (unsigned word = 0; word < 1U << n; word++) {
                    bits x(n);
                    for (size_t i = 0; i < n; i++)
                        x[i] = word >> i & 1;
                    nearest = std::min(nearest, distance(x));
                }
                CHECK_EQUAL(nearest, distance(decode(code, soft, n, 1)));
            }
}

TEST(viterbi_gives_the_bits_of_the_plain_decoder)
{
    const char *path = mclab_simd_name(mclab_simd_current());
    for (const char *rate : rates)
        for (const unsigned soft_bits : {4, 8}) {
            const auto code = make_code(rate);
            const auto sent = random_bits(1000 + soft_bits / 4);
            auto soft = in_noise(encode(code, sent), 1, 5);
            soft[7] = NAN;
            soft[70] = -INFINITY;
            checked(mclab_simd_force, "generic");
            const auto plain = decode(code, soft, sent.size(), soft_bits);
            checked(mclab_simd_force, path);
            CHECK(plain != sent && plain == decode(code, soft, sent.size(), soft_bits));
            CHECK(sent ==
                  decode(code, in_noise(encode(code, sent), 0.2F, 5), sent.size(), soft_bits));
        }
}

LONG_TEST(viterbi_is_as_good_at_the_end_of_1e8_noisy_bits)
{
    const size_t n = 10000000;
    const auto code = make_code("1/2");
    const auto sent = random_bits(n);
    auto soft = in_noise(encode(code, sent), float(std::pow(10, -0.15)), 1); // Eb/N0 = 3 dB
    const auto decoder = own(mclab_viterbi_create, mclab_viterbi_destroy, n, 8);
    bits first(n), again(n);
    mclab_viterbi_decode(decoder.get(), &code, soft.data(), n, first.data());
    for (size_t part = 0; part < 4; part++) { // the middle is the furthest from both starts
        size_t errors = 0;
        for (size_t i = part * n / 4; i < (part + 1) * n / 4; i++)
            errors += first[i] != sent[i];
        const double expected = 3.58e-4 * n / 4, burst = 10;
        CHECK_NEAR(expected, double(errors), 4 * std::sqrt(burst * expected));
    }
    for (int repeat = 1; repeat < 10; repeat++) {
        mclab_viterbi_decode(decoder.get(), &code, soft.data(), n, again.data());
        CHECK(first == again);
    }
}

TEST(coded_qam_bridges_a_notch_by_its_weights)
{
    for (const char *name : {"2", "4", "4x2", "64", "1024"}) {
        const size_t n = 601;
        mclab_qam qam;
        checked(mclab_qam_init, &qam, name);
        const auto code = make_code("2/3");
        const auto codec = own(mclab_coded_qam_create, mclab_coded_qam_destroy, &qam, &code, n, 4);
        const auto sent = random_bits(mclab_coded_qam_bits(codec.get()));
        std::vector<uint16_t> labels(n);
        cvector points(n);
        mclab_coded_qam_encode(codec.get(), sent.data(), labels.data());
        mclab_qam_map(&qam, labels.data(), n, samples(points.data()));
        std::vector<float> weights(n, 1);
        for (size_t i = 100; i < 150; i++) {
            points[i] *= -1;
            weights[i] = 1e-3F;
        }
        bits weighted(sent.size()), unweighted(sent.size());
        mclab_coded_qam_decode(codec.get(), samples(points.data()), weights.data(),
                               weighted.data());
        mclab_coded_qam_decode(codec.get(), samples(points.data()), nullptr, unweighted.data());
        CHECK(weighted == sent && unweighted != sent);
    }
}
