// The methods that run the simulator's stages: `exact` beyond mismatch, and `sa-link`.
#include "testing/fading.h"
#include "testing/predictor.h"

#include <mclab/ideal_ber.h>

namespace {

/// What a carrier gets from one `distance` bins above it, under a frequency offset.
cd leak(size_t size, double distance, double cfo)
{
    cd sum;
    for (size_t n = 0; n < size; n++)
        sum += tone((distance + cfo) * double(n) / double(size));
    return sum / double(size);
}

double ideal(const char *name, double rice_k, double ebn0_db)
{
    mclab_qam qam;
    double ber;
    checked(mclab_qam_init, &qam, name);
    checked(mclab_ideal_ber, &qam, rice_k, &ebn0_db, 1, &ber);
    return ber;
}

void check_agree(const mean_of &found, const mclab_link_counts &counts)
{
    CHECK_NEAR(ber_of(counts), found.mean(),
               4 * std::hypot(standard_error(counts), found.standard_error()));
}

} // namespace

TEST(exact_frequency_offset_is_the_mean_over_every_pattern_of_data)
{
    const size_t size = 6, n_signs = 2 * (size - 1);
    const double cfo = 0.12;
    auto config = plain_link("4", size, 2);
    config.cfo = cfo;
    const cd own = leak(size, 0, cfo);
    std::vector<double> weights;
    for (size_t distance = 1; distance < size; distance++) {
        const cd weight = leak(size, double(distance), cfo) / own;
        weights.insert(weights.end(), {weight.real(), weight.imag()});
    }
    for (const double db : {3.0, 20.0}) {
        double sum = 0;
        for (unsigned pattern = 0; pattern < 1U << n_signs; pattern++) {
            double received = 1;
            for (size_t i = 0; i < n_signs; i++)
                received += pattern >> i & 1 ? weights[i] : -weights[i];
            sum += std::erfc(received * std::abs(own) * std::pow(10, db / 20)) / 2;
        }
        CHECK_NEAR(1, predict(config, MCLAB_PREDICT_EXACT, db) / sum * (1U << n_signs), 1e-4);
    }
}

LONG_TEST(exact_follows_noise_and_offsets_through_a_converter_behind_a_short_prefix)
{
    const cvector taps = {0.95F, 0, 0, {0, 0.3F}};
    const auto adc = draw_adc(3, 12);
    auto config = plain_link("4x2", 16, 1);
    config.taps = samples(taps.data());
    config.n_taps = taps.size();
    config.adc = &adc;
    config.cfo = -0.03;
    for (const double db : {4.0, 14.0}) {
        const double exact = predict(config, MCLAB_PREDICT_EXACT, db);
        const auto counts = simulate(config, db, 60000);
        CHECK_NEAR(exact, ber_of(counts), 4 * standard_error(counts));
        CHECK_MEAN(exact, sample(config, MCLAB_PREDICT_SA_LINK, db, 30000));
    }
}

TEST(drawing_peaks_has_no_bias)
{
    // So far from its limit the amplifier does nothing, and only the weights can move the mean.
    const mclab_amplifier_config amplifier{MCLAB_AMPLIFIER_CLIPPER, 40, false, 0, 0, false};
    for (const char *qam : {"16", "8x1"}) {
        auto config = plain_link(qam, 16, 0);
        config.amplifier = &amplifier;
        CHECK_MEAN(ideal(qam, INFINITY, 10), sample(config, MCLAB_PREDICT_SA_LINK, 10, 3000));
    }
}

TEST(drawing_fades_finds_a_ber_of_one_in_a_billion)
{
    for (const double k : {0.0, 3.0}) {
        const std::vector<mclab_path> paths = {{0, 0.5, MCLAB_SPECTRUM_JAKES, k, 0},
                                               rayleigh(3, 0.5)};
        auto config = plain_link("16", 16, 4);
        config.profile = profile_of(paths);
        const auto found = sample(config, MCLAB_PREDICT_SA_LINK, 85, 3000);
        CHECK_NEAR(ideal("16", k, 85), found.mean(), 4 * found.standard_error());
        CHECK_BELOW(0.1 * found.mean(), found.standard_error());
    }
}

LONG_TEST(sampling_meets_the_simulator_with_peaks_fades_and_phase_noise)
{
    const mclab_amplifier_config amplifier{MCLAB_AMPLIFIER_CLIPPER, 5.5, false, 0, 0, false};
    const std::vector<mclab_path> paths = {{0, 0.1, MCLAB_SPECTRUM_JAKES, 1, 0}, rayleigh(2, 0.1)};
    auto config = plain_link("64", 32, 4);
    config.amplifier = &amplifier;
    check_agree(sample(config, MCLAB_PREDICT_SA_LINK, 25, 30000), simulate(config, 25, 200000));
    config.profile = profile_of(paths);
    config.linewidth = 0.001;
    config.frame_symbols = 2;
    check_agree(sample(config, MCLAB_PREDICT_SA_LINK, 30, 20000), simulate(config, 30, 40000));
}

TEST(the_interference_floor_is_that_of_twice_the_leak)
{
    auto config = plain_link("4", 1024, 0);
    config.cfo = 0.2;
    const double own = std::norm(leak(1024, 0, config.cfo));
    double floor;
    checked(mclab_interference_floor, &config, nullptr, &floor);
    CHECK_NEAR(1, floor / (std::erfc(std::sqrt(own / (1 - own) / 4)) / 2), 0.05);
}

TEST(stage_methods_name_what_they_cannot_do)
{
    const mclab_amplifier_config amplifier{MCLAB_AMPLIFIER_CLIPPER, 6, false, 0, 0, false};
    const std::vector<mclab_path> flat = {rayleigh(0, 1)};
    auto config = plain_link("4", 16384, 0);
    config.cfo = 0.1;
    CHECK_REFUSED("a frame of at most", make_predictor(config, MCLAB_PREDICT_EXACT));
    config.layout.fft_size = 8;
    config.profile = profile_of(flat);
    CHECK_REFUSED("when the channel fades", make_predictor(config, MCLAB_PREDICT_EXACT));
    config.amplifier = &amplifier;
    CHECK_REFUSED("no amplifier", make_predictor(config, MCLAB_PREDICT_EXACT));
    CHECK_REFUSED("at least 12 carriers", make_predictor(config, MCLAB_PREDICT_SA_LINK));
    config.layout.fft_size = 16;
    config.doppler = 0.1;
    CHECK_REFUSED("still fading", make_predictor(config, MCLAB_PREDICT_SA_LINK));
    config.adc_bits = 8;
    CHECK_REFUSED("no quantizer", make_predictor(config, MCLAB_PREDICT_SA_LINK));
}
