#include "testing/testing.h"

#include <mclab/prbs.h>
#include <set>

TEST(prbs_follows_its_polynomial)
{
    const unsigned polynomials[][2] = {{7, 6}, {9, 5}, {11, 9}, {15, 14}, {23, 18}, {31, 28}};
    for (const auto &polynomial : polynomials) {
        const unsigned order = polynomial[0], tap = polynomial[1];
        mclab_prbs start;
        checked(mclab_prbs_init, &start, order, 0);
        const auto make = [&] {
            return [prbs = start](const uint8_t *, size_t n, uint8_t *out) mutable {
                mclab_prbs_bits(&prbs, n, out);
                return n;
            };
        };
        const auto bits = however_split<uint8_t>(std::vector<uint8_t>(40000), make, same_size);
        for (size_t n = order; n < bits.size(); n++)
            CHECK_EQUAL(bits[n - order] ^ bits[n - tap], bits[n]);
        if (order <= 15) // a maximal sequence has one more 1 than 0
            CHECK_EQUAL(1 << (order - 1), std::count(&bits[0], &bits[(1 << order) - 1], 1));

        std::vector<uint8_t> packed(100);
        mclab_prbs_packed(&start, packed.size(), packed.data());
        for (size_t n = 0; n < 8 * packed.size(); n++)
            CHECK_EQUAL(packed[n / 8] >> (7 - n % 8) & 1, bits[n]);
    }
}

TEST(prbs_skips_to_where_stepping_leads)
{
    for (const unsigned order : {7, 9, 11, 15, 23, 31, 100, 1123})
        for (const size_t n : {0, 1, 30, 127, 100001})
            for (const uint64_t periods : {0ULL, 1ULL, 5000000000ULL}) {
                mclab_prbs stepped;
                checked(mclab_prbs_init, &stepped, order, n);
                mclab_prbs skipped = stepped;
                mclab_prbs_bits(&stepped, n, std::vector<uint8_t>(n).data());
                mclab_prbs_skip(&skipped, n + periods * ((1ULL << skipped.order) - 1));
                CHECK_EQUAL(stepped.state, skipped.state);
            }
}

TEST(prbs_random_pattern_follows_its_taps_and_stays_as_released)
{
    mclab_prbs prbs;
    checked(mclab_prbs_init, &prbs, MCLAB_PRBS_RANDOM, 0);
    CHECK_EQUAL(1401514624U, prbs.tap);
    std::vector<uint8_t> bits(1003);
    mclab_prbs_bits(&prbs, bits.size(), bits.data());
    for (size_t n = 31; n < bits.size(); n++) {
        unsigned sum = 0;
        for (unsigned lag = 1; lag <= 31; lag++)
            sum ^= prbs.tap >> (lag - 1) & bits[n - lag];
        CHECK_EQUAL(sum, bits[n]);
    }
}

// The period is prime, so a sequence that returns after it, and is not constant, is maximal.
LONG_TEST(prbs_random_patterns_are_maximal_and_all_differ)
{
    std::set<unsigned> seen;
    for (unsigned number = MCLAB_PRBS_RANDOM; number <= MCLAB_PRBS_LAST_RANDOM; number++) {
        mclab_prbs start;
        checked(mclab_prbs_init, &start, number, number);
        mclab_prbs moved = start;
        mclab_prbs_skip(&moved, 1);
        CHECK(moved.state != start.state);
        mclab_prbs_skip(&moved, (1U << 31) - 2);
        CHECK_EQUAL(start.state, moved.state);
        CHECK(seen.insert(start.tap).second);
    }
}

// Among 2^17 stretches of 512 fair bits, one is 5.5 deviations lopsided with a chance of 0.5%.
LONG_TEST(prbs_random_patterns_lack_the_lopsided_stretches_of_order_23)
{
    const auto most_lopsided = [](unsigned order) {
        mclab_prbs prbs;
        checked(mclab_prbs_init, &prbs, order, 0);
        std::vector<uint8_t> bits(512);
        double most = 0;
        for (int stretch = 0; stretch < 1 << 17; stretch++) {
            mclab_prbs_bits(&prbs, bits.size(), bits.data());
            most = std::max(most, std::abs(double(std::count(bits.begin(), bits.end(), 1)) - 256));
        }
        return most / std::sqrt(512 / 4.0);
    };
    CHECK(most_lopsided(23) > 5.5);
    for (const unsigned number : {100, 101, 104, 1123})
        CHECK_BELOW(5.5, most_lopsided(number));
}

TEST(prbs_refuses_other_orders)
{
    mclab_prbs prbs;
    for (const unsigned order : {0, 8, 32, 99, 1124})
        CHECK_REFUSED("order", checked(mclab_prbs_init, &prbs, order, 0));
}
