#include "convert/diagnosis.h"

#include "convert/frames.h"

#include <array>

namespace gr::mclab {

using namespace libmclab;

namespace {

ofdm_signal::points joined(const char *name, const std::vector<ofdm_signal::points> &rows,
                           size_t length)
{
    ofdm_signal::points all;
    for (const auto &row : rows) {
        if (row.size() != length)
            throw std::invalid_argument(std::string("each row of ") + name + " needs " +
                                        std::to_string(length) + " values, not " +
                                        std::to_string(row.size()));
        all.insert(all.end(), row.begin(), row.end());
    }
    return all;
}

handle<mclab_analyzer> make_described(const ofdm_signal &given, size_t depth)
{
    const size_t size = count("fft", given.fft_size);
    const auto pilots = joined("pilots", given.pilots, given.pilot_carriers.size()),
               known = joined("known symbols", given.known, size);
    std::vector<mclab_constellation> payloads;
    payloads.reserve(given.payloads.size());
    for (const auto &points : given.payloads)
        payloads.push_back({samples(points.data()), points.size()});
    const mclab_ofdm_signal signal{size,
                                   count("prefix", given.prefix),
                                   given.data_carriers.data(),
                                   given.pilot_carriers.data(),
                                   given.data_carriers.size(),
                                   given.pilot_carriers.size(),
                                   samples(pilots.data()),
                                   given.pilots.size(),
                                   samples(known.data()),
                                   given.known.size(),
                                   count("header_symbols", given.header_symbols),
                                   {samples(given.header.data()), given.header.size()},
                                   payloads.data(),
                                   payloads.size(),
                                   count("data_symbols", given.data_symbols)};
    return own(mclab_analyzer_create_described, mclab_analyzer_destroy, &signal, depth);
}

pmt::pmt_t number(double value)
{
    return pmt::from_double(value);
}

pmt::pmt_t level(double power)
{
    return power > 0 ? number(10 * std::log10(power)) : pmt::PMT_NIL;
}

/// A vector of value(i), for i below n.
template <class Value>
pmt::pmt_t series(size_t n, Value value)
{
    std::vector<double> values(n);
    for (size_t i = 0; i < n; i++)
        values[i] = double(value(i));
    return pmt::init_f64vector(n, values.data());
}

/// The same in decibels, with NaN where the power is 0.
pmt::pmt_t levels(size_t n, const std::function<double(size_t)> &power)
{
    return series(n, [&](size_t i) { return power(i) > 0 ? 10 * std::log10(power(i)) : NAN; });
}

pmt::pmt_t points(size_t n, const mclab_cf32 *values)
{
    return pmt::init_c32vector(n, reinterpret_cast<const gr_complex *>(values));
}

pmt::pmt_t describe_iq(const mclab_iq_fault &fault)
{
    return dictionary_of({{"gain_db", number(fault.gain_db)},
                          {"phase_deg", number(fault.phase_deg)},
                          {"skew_samples", number(fault.skew)}});
}

pmt::pmt_t describe_rail(const mclab_adc_rail &rail, size_t lanes)
{
    return dictionary_of({{"gain", pmt::init_f64vector(lanes, rail.gain)},
                          {"skew", pmt::init_f64vector(lanes, rail.skew)},
                          {"offset", pmt::init_f64vector(lanes, rail.offset)}});
}

pmt::pmt_t parameters_of(const mclab_diagnosis &it, size_t cause, double rate)
{
    const auto gain = [&](size_t i) { return gr_complex(it.gains[i].re, it.gains[i].im); };
    const double spacing = rate / double(it.fft_size);
    switch (cause) {
    case MCLAB_CAUSE_PHASE_NOISE:
        return dictionary_of(
            {{"linewidth_hz", number(it.linewidth * rate)},
             {"offsets_hz", // the geometric middle of each octave
              series(it.n_octaves,
                     [&](size_t i) { return spacing * std::sqrt((1 << i) * ((2 << i) - 1.0)); })},
             {"dbc_per_hz",
              levels(it.n_octaves, [&](size_t i) { return it.phase_spectrum[i] / spacing; })}});
    case MCLAB_CAUSE_COMPRESSION:
        return dictionary_of(
            {{"place",
              pmt::mp(std::array{"transmitter", "samples", "receiver", "converter"}[it.place])},
             {"input_db",
              levels(it.n_knots, [&](size_t i) { return std::pow(it.amplitudes[i], 2); })},
             {"gain_db", levels(it.n_knots, [&](size_t i) { return std::norm(gain(i)); })},
             {"phase_deg",
              series(it.n_knots, [&](size_t i) { return std::arg(gain(i)) * 180 / M_PI; })}});
    case MCLAB_CAUSE_TX_IQ:
        return describe_iq(it.tx_iq);
    case MCLAB_CAUSE_RX_IQ:
        return describe_iq(it.rx_iq);
    case MCLAB_CAUSE_INTERLEAVING:
        return dictionary_of({{"lanes", pmt::from_uint64(it.adc.lanes)},
                              {"i", describe_rail(it.adc.i, it.adc.lanes)},
                              {"q", describe_rail(it.adc.q, it.adc.lanes)}});
    case MCLAB_CAUSE_SPUR:
        return dictionary_of(
            {{"frequencies_hz",
              series(it.n_tones, [&](size_t i) { return it.tone_frequencies[i] * rate; })},
             {"levels_db", levels(it.n_tones, [&](size_t i) { return it.tone_powers[i]; })}});
    case MCLAB_CAUSE_ISI:
        return dictionary_of(
            {{"delays_samples", pmt::init_f64vector(it.n_echoes, it.echo_delays)},
             {"powers_db", levels(it.n_echoes, [&](size_t i) { return it.echo_powers[i]; })}});
    case MCLAB_CAUSE_UNEXPLAINED:
        return dictionary_of(
            {{"either_iq_db", level(it.either_iq)},
             {"either_iq", it.either_iq > 0 ? describe_iq(it.rx_iq) : pmt::PMT_NIL},
             {"drift_db", level(it.drift)},
             {"bursts_db", level(it.bursts)},
             {"narrow_db", level(it.narrow)},
             {"flutter_db", level(it.flutter)},
             {"clock_db", level(it.clock_spread)}});
    default:
        return dictionary_of({{"snr_db", level(1 / it.causes[cause].power)}});
    }
}

pmt::pmt_t describe_causes(const mclab_diagnosis &it, double rate)
{
    static const char *const names[MCLAB_CAUSES] = {"noise", "phase_noise", "compression",
                                                    "tx_iq", "rx_iq",       "interleaving",
                                                    "spur",  "isi",         "unexplained"};
    pmt::pmt_t causes = pmt::make_dict(), details = pmt::make_dict();
    for (size_t cause = 0; cause < MCLAB_CAUSES; cause++) {
        const auto &[power, deviation, mended] = it.causes[cause];
        const auto name = pmt::mp(names[cause]);
        causes = pmt::dict_add(causes, name, level(power));
        if (power > 0)
            details = pmt::dict_add(
                details, name,
                pmt::dict_update(parameters_of(it, cause, rate),
                                 dictionary_of({{"uncertainty_db", level(1 + deviation / power)},
                                                {"mended_evm_db", level(mended)}})));
    }
    return dictionary_of({{"causes", causes}, {"details", details}});
}

pmt::pmt_t describe_series(const mclab_diagnosis &it, double rate)
{
    const size_t n = it.n_fitted;
    const mclab_fitted_frame *frames = it.fitted;
    return dictionary_of(
        {{"bin_evm_db", levels(it.fft_size, [&](size_t k) { return it.carrier_evm[k]; })},
         {"bin_gain_db", levels(it.fft_size, [&](size_t k) { return it.carrier_power[k]; })},
         {"channel", points(it.fft_size, it.channel)},
         {"points", points(it.n_points, it.points)},
         {"symbol_evm", pmt::init_f32vector(it.n_symbols, it.symbol_evm)},
         {"symbol_phase", pmt::init_f32vector(it.n_symbols, it.symbol_phase)},
         {"frame_start", series(n, [&](size_t i) { return frames[i].start; })},
         {"frame_cfo_hz", series(n, [&](size_t i) { return frames[i].cfo * rate; })},
         {"frame_trained_evm", series(n, [&](size_t i) { return frames[i].trained_evm; })},
         {"frame_rate_mbps", series(n, [&](size_t i) { return frames[i].rate_mbps; })},
         {"frame_symbols", series(n, [&](size_t i) { return frames[i].n_symbols; })},
         {"frame_first_data", series(n, [&](size_t i) { return frames[i].first_data; })},
         {"frame_stride", series(n, [&](size_t i) { return frames[i].stride; })}});
}

pmt::pmt_t address_of(const mclab_diagnosis &it)
{
    const uint8_t *a = it.address;
    char text[18];
    std::snprintf(text, sizeof text, "%02x:%02x:%02x:%02x:%02x:%02x", a[0], a[1], a[2], a[3], a[4],
                  a[5]);
    return it.has_address ? pmt::mp(text) : pmt::PMT_NIL;
}

} // namespace

handle<mclab_analyzer> make_analyzer(const analyzed_signal &signal, size_t depth)
{
    if (const auto *format = std::get_if<frame_format>(&signal))
        return own(mclab_analyzer_create, mclab_analyzer_destroy, frame_settings(*format).config(),
                   depth);
    return make_described(std::get<ofdm_signal>(signal), depth);
}

pmt::pmt_t describe_diagnosis(const mclab_diagnosis &found, double sample_rate)
{
    return pmt::dict_update(
        describe_causes(found, sample_rate),
        dictionary_of({{"evm_db", level(found.evm)},
                       {"equalized_evm_db", level(found.equalized_evm)},
                       {"corrected_evm_db", level(found.corrected_evm)},
                       {"address", address_of(found)},
                       {"frames", pmt::from_uint64(found.frames)},
                       {"crc_errors", pmt::from_uint64(found.crc_errors)},
                       {"fitted_frames", pmt::from_uint64(found.n_fitted)},
                       {"fitted_symbols", pmt::from_uint64(found.n_symbols)},
                       {"decided_frames", pmt::from_uint64(found.decided_frames)},
                       {"frames_left_out", pmt::from_bool(found.frames_left_out)},
                       {"data_unused", pmt::from_bool(found.data_unused)},
                       {"sample_rate", number(sample_rate)},
                       {"fft_size", pmt::from_uint64(found.fft_size)},
                       {"prefix", pmt::from_uint64(found.prefix)},
                       {"window", pmt::from_long(found.window)},
                       {"power_db", level(found.power)},
                       {"cfo_hz", number(found.cfo * sample_rate)},
                       {"clock_ppm", number(1e6 * found.clock)},
                       {"clock_uncertainty_ppm", number(1e6 * found.clock_deviation)},
                       {"leakage_dbc", level(found.leakage)},
                       {"dc_dbc", level(found.dc)},
                       {"dc_is_apart", pmt::from_bool(found.dc_is_apart)},
                       {"crest_db", level(found.crest)},
                       {"series", describe_series(found, sample_rate)}}));
}

} // namespace gr::mclab
