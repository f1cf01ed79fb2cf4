#include "convert/readings.h"

namespace gr::mclab {

namespace {

pmt::pmt_t curve_of(const std::vector<float> &values)
{
    return pmt::init_f32vector(values.size(), values);
}

} // namespace

std::vector<double> usual_papr_levels()
{
    // A Gaussian sample passes the last of these, 15.75 dB, once in 2e16.
    std::vector<double> levels(64);
    for (size_t i = 0; i < levels.size(); i++)
        levels[i] = 0.25 * double(i);
    return levels;
}

pmt::pmt_t reading_of(const mclab_evm_meter &meter, size_t carriers)
{
    mclab_evm_reading reading;
    std::vector<float> by_carrier(carriers);
    mclab_evm_meter_read(&meter, &reading, by_carrier.data());
    return dictionary_of(
        {{"evm_db", pmt::from_double(reading.evm_db)},
         {"evm_percent", pmt::from_double(100 * std::pow(10, reading.evm_db / 20))},
         {"by_carrier_db", curve_of(by_carrier)},
         {"points", pmt::from_uint64(reading.points)},
         {"trusted", pmt::from_bool(reading.trusted)}});
}

pmt::pmt_t reading_of(const mclab_papr_meter &meter, const std::vector<double> &levels_db)
{
    mclab_papr_reading reading;
    mclab_papr_meter_read(&meter, &reading);
    std::vector<float> shares(levels_db.size());
    for (size_t i = 0; i < shares.size(); i++)
        shares[i] = float(mclab_papr_meter_share_above(&meter, levels_db[i]));
    return dictionary_of({{"papr_db", pmt::from_double(reading.papr_db)},
                          {"power", pmt::from_double(reading.power)},
                          {"levels_db", curve_of({levels_db.begin(), levels_db.end()})},
                          {"ccdf", curve_of(shares)},
                          {"windows", pmt::from_uint64(reading.windows)}});
}

pmt::pmt_t reading_of(const mclab_acp_meter &meter, size_t fft_size)
{
    mclab_acp_reading reading;
    std::vector<float> spectrum(fft_size);
    mclab_acp_meter_read(&meter, &reading, spectrum.data());
    return dictionary_of(
        {{"acp_db", pmt::from_double(std::max(reading.lower_db, reading.upper_db))},
         {"lower_db", pmt::from_double(reading.lower_db)},
         {"upper_db", pmt::from_double(reading.upper_db)},
         {"power", pmt::from_double(reading.power)},
         {"spectrum_db", curve_of(spectrum)},
         {"spectra", pmt::from_uint64(reading.spectra)}});
}

pmt::pmt_t reading_of(const mclab_iq_estimate &estimate)
{
    return dictionary_of({{"gain_db", pmt::from_double(estimate.gain_db)},
                          {"phase_deg", pmt::from_double(estimate.phase_deg)},
                          {"image_db", pmt::from_double(estimate.image_db)},
                          {"offset", pmt::from_double(estimate.offset)}});
}

pmt::pmt_t reading_of(const mclab_channel_report &report)
{
    return dictionary_of({{"snr_db", pmt::from_double(report.snr_db)},
                          {"offset", pmt::from_double(report.offset)},
                          {"clock_ppm", pmt::from_double(1e6 * report.clock)}});
}

} // namespace gr::mclab
