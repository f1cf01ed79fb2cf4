#include "testing/sampler.h"

TEST(adc_draw_is_uniform_within_the_level)
{
    double sum = 0, squares = 0, n = 0;
    for (uint64_t seed = 0; seed < 20; seed++) {
        const auto adc = draw_adc(64, 10, seed), half = draw_adc(64, 5, seed);
        CHECK_NEAR(adc.q.skew[9] / 2, half.q.skew[9], 1e-15);
        CHECK(adc.i.gain[0] != adc.q.gain[0]);
        for (const auto &rail : {adc.i, adc.q})
            for (size_t l = 0; l < 64; l++)
                for (const double value : {rail.gain[l], rail.skew[l], rail.offset[l] * M_SQRT2}) {
                    CHECK_BELOW(0.1, std::abs(value));
                    sum += 10 * value;
                    squares += 100 * value * value;
                    n++;
                }
    }
    CHECK_NEAR(0, sum / n, 4 * std::sqrt(1 / 3.0 / n));
    CHECK_NEAR(1 / 3.0, squares / n, 4 * std::sqrt(4 / 45.0 / n));
}

TEST(adc_names_the_value_it_refuses)
{
    CHECK_REFUSED("lanes", draw_adc(0, 1));
    CHECK_REFUSED("lanes", draw_adc(65, 1));
    CHECK_REFUSED("level_percent", draw_adc(4, -1));
    auto adc = draw_adc(4, 10);
    adc.q.skew[2] = NAN;
    CHECK_REFUSED("the skew of Q lane 2", checked(mclab_adc_check, &adc));
}
