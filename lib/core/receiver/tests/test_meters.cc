#include "testing/link.h"

#include <mclab/meters.h>

namespace {

mclab_qam qam_16()
{
    mclab_qam qam;
    checked(mclab_qam_init, &qam, "16");
    return qam;
}

mclab_evm_reading evm_of(const cvector &points, const cf *reference, std::vector<float> &by_carrier)
{
    const auto qam = qam_16();
    const auto meter =
        own(mclab_evm_meter_create, mclab_evm_meter_destroy, &qam, by_carrier.size());
    for (size_t done = 0; done < points.size(); done += 1000)
        mclab_evm_meter_process(meter.get(), samples(&points[done]),
                                reference ? samples(reference + done) : nullptr, 1000);
    mclab_evm_reading reading;
    mclab_evm_meter_read(meter.get(), &reading, by_carrier.data());
    return reading;
}

} // namespace

TEST(evm_meter_gives_each_carriers_error_and_knows_when_decisions_hide_it)
{
    const cvector sent(3000, cf(1, -3) / std::sqrt(10.F)), noise = white_noise(3000);
    cvector points = sent;
    for (size_t i = 0; i < points.size(); i++)
        points[i] += std::polar(i % 3 == 0 ? 0.1F : 0.01F, float(i));
    points[4] = NAN;
    std::vector<float> by_carrier(3);
    for (const cf *reference : {sent.data(), static_cast<const cf *>(nullptr)}) {
        const auto reading = evm_of(points, reference, by_carrier);
        CHECK(reading.trusted);
        CHECK_EQUAL(2999, reading.points);
        CHECK_NEAR(10 * std::log10(0.0102 / 3), reading.evm_db, 0.01);
        CHECK_BELOW(0.01, largest_difference(std::vector<float>{-20, -40, -40}, by_carrier));
    }
    for (size_t i = 0; i < points.size(); i++)
        points[i] = sent[i] + 0.3F * noise[i];
    CHECK(!evm_of(points, nullptr, by_carrier).trusted);
    CHECK_NEAR(decibels(0.3), evm_of(points, sent.data(), by_carrier).evm_db,
               4 * 4.35 / std::sqrt(3000));
}

TEST(papr_meter_follows_the_closed_form_for_gaussian_samples)
{
    auto x = white_noise(1 << 16);
    double energy = 0;
    for (auto &value : x)
        energy += std::norm(value *= 1000);
    const double power = energy / double(x.size());
    x.resize(x.size() + 640); // a gap
    for (const size_t window : {1, 16}) {
        const auto meter = own(mclab_papr_meter_create, mclab_papr_meter_destroy, window);
        CHECK(std::isnan(mclab_papr_meter_share_above(meter.get(), 0)));
        mclab_papr_meter_process(meter.get(), samples(x.data()), 7);
        mclab_papr_meter_process(meter.get(), samples(&x[7]), x.size() - 7);
        mclab_papr_reading reading;
        mclab_papr_meter_read(meter.get(), &reading);
        CHECK_EQUAL((1 << 16) / window, reading.windows);
        CHECK_NEAR(power, reading.power, 1e-6 * power);
        for (const double level_db : {3, 6, 8}) {
            const double level = std::pow(10, level_db / 10) * power / 1e6;
            CHECK_RATE(1 - std::pow(1 - std::exp(-level), window),
                       mclab_papr_meter_share_above(meter.get(), level_db) *
                           double(reading.windows),
                       reading.windows);
        }
        CHECK(mclab_papr_meter_share_above(meter.get(), reading.papr_db - 0.03) > 0);
        CHECK_EQUAL(0, mclab_papr_meter_share_above(meter.get(), reading.papr_db + 1e-6));
    }
}

TEST(acp_meter_reads_tones_down_to_its_floor)
{
    for (const double upper : {1e-3, 0.0}) {
        cvector x(3000);
        for (size_t i = 0; i < x.size(); i++)
            x[i] = cf(2.0 * (tone(0.0713 * double(i)) + 0.1 * tone(-0.2 * double(i)) +
                             upper * tone(0.31 * double(i))));
        x[5] = INFINITY;
        const auto meter = own(mclab_acp_meter_create, mclab_acp_meter_destroy, 0.2, 0.25, 256);
        mclab_acp_meter_process(meter.get(), samples(x.data()), x.size());
        mclab_acp_reading reading;
        std::vector<float> spectrum(256);
        mclab_acp_meter_read(meter.get(), &reading, spectrum.data());
        CHECK_EQUAL(21, reading.spectra);
        CHECK_NEAR(4, reading.power, 1e-3);
        CHECK_NEAR(-20, reading.lower_db, 0.01);
        CHECK(upper > 0 ? std::abs(reading.upper_db + 60) < 0.01 : reading.upper_db < -90);
        CHECK_EQUAL(128 + 18,
                    std::max_element(spectrum.begin(), spectrum.end()) - spectrum.begin());
    }
    CHECK_REFUSED("oversample by 1.1", checked(mclab_acp_meter_create, 0.3, 0.4, 256));
    CHECK_REFUSED("raise fft_size", checked(mclab_acp_meter_create, 0.01, 0.4, 256));
}
