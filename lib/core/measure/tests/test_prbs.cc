#include "testing/testing.h"

#include <mclab/prbs.h>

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
    for (const unsigned order : {7, 9, 11, 15, 23, 31})
        for (const size_t n : {0, 1, 30, 127, 100001})
            for (const uint64_t periods : {0ULL, 1ULL, 5000000000ULL}) {
                mclab_prbs stepped;
                checked(mclab_prbs_init, &stepped, order, n);
                mclab_prbs skipped = stepped;
                mclab_prbs_bits(&stepped, n, std::vector<uint8_t>(n).data());
                mclab_prbs_skip(&skipped, n + periods * ((1ULL << order) - 1));
                CHECK_EQUAL(stepped.state, skipped.state);
            }
}

TEST(prbs_refuses_other_orders)
{
    mclab_prbs prbs;
    for (const unsigned order : {0, 8, 32})
        CHECK_REFUSED("order", checked(mclab_prbs_init, &prbs, order, 0));
}
