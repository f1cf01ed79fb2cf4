#include "convert/frames.h"

#include <cmath>
#include <cstring>

namespace gr::mclab {

using namespace libmclab;

frame_settings::frame_settings(const frame_format &format)
    : d_qam(qam_text(format.qam)),
      d_code(format.code), d_config{checked(mclab_frame_kind_named, format.kind.c_str())->kind,
                                    count("fft_size", format.fft_size),
                                    count("prefix", format.prefix),
                                    count("active", format.active),
                                    d_qam.c_str(),
                                    d_code == "none" ? nullptr : d_code.c_str(),
                                    count("training_symbols", format.training_symbols),
                                    count("data_symbols", format.data_symbols),
                                    count<unsigned>("rate_mbps", format.rate_mbps),
                                    count("test_bytes", format.test_bytes)}
{
}

void choose_mcs(mclab_burst_transmitter *transmitter, mclab_frame_kind kind, int64_t mcs,
                bool short_guard)
{
    if (!mcs && !short_guard &&
        !std::strstr(checked(mclab_frame_kind_traits, kind)->sending_settings, "mcs"))
        return;
    checked(mclab_burst_transmitter_set, transmitter, "mcs", double(mcs));
    checked(mclab_burst_transmitter_set, transmitter, "short_guard", double(short_guard));
}

namespace {

/// pmt::dict_add() would search and copy the dictionary for each of thousands of frames a second.
void add(pmt::pmt_t &dictionary, const char *key, const pmt::pmt_t &value)
{
    dictionary = pmt::dcons(pmt::cons(pmt::mp(key), value), dictionary);
}

void add_802_11(pmt::pmt_t &facts, const mclab_frame &frame, const mclab_frame_details &details)
{
    const uint8_t *crc = frame.payload + frame.n_bytes;
    add(facts, "crc",
        pmt::from_uint64(crc[0] | crc[1] << 8 | crc[2] << 16 | uint32_t(crc[3]) << 24));
    if (!details.is_802_11n) {
        add(facts, "rate_mbps", pmt::from_long(frame.rate_mbps));
        return;
    }
    add(facts, "rate_mbps", pmt::from_double(std::round(10 * details.rate_mbps) / 10));
    add(facts, "mcs", pmt::from_long(details.mcs));
    add(facts, "short_guard", pmt::from_bool(details.short_guard));
    if (details.n_packets) {
        add(facts, "packet", pmt::from_uint64(details.packet));
        add(facts, "packets", pmt::from_uint64(details.n_packets));
    }
}

} // namespace

pmt::pmt_t describe_frame(const mclab_burst_receiver *receiver, const mclab_frame &frame,
                          mclab_frame_kind kind, double sample_rate, pmt::pmt_t facts)
{
    const auto *traits = checked(mclab_frame_kind_traits, kind);
    const auto &details = *mclab_burst_receiver_details(receiver);
    const int64_t start = std::max<int64_t>(frame.start, 0);
    add(facts, "start", pmt::from_long(start));
    add(facts, "samples", pmt::from_long(frame.start + int64_t(details.n_samples) - start));
    add(facts, "seconds", pmt::from_double(double(start) / sample_rate));
    add(facts, "cfo_hz", pmt::from_double(frame.cfo * sample_rate));
    add(facts, "clock_ppm", pmt::from_double(1e6 * frame.clock));
    add(facts, "level_db", pmt::from_double(details.level_db));
    add(facts, "snr_db", pmt::from_double(frame.snr_db));
    add(facts, "evm_db", pmt::from_double(frame.evm_db));
    add(facts, "bytes", pmt::from_uint64(frame.n_bytes + 4));
    add(facts, "crc_ok", pmt::from_bool(frame.crc_ok));
    add(facts, "channel",
        pmt::init_c32vector(frame.n_carriers, reinterpret_cast<const gr_complex *>(frame.channel)));
    if (traits->is_802_11)
        add_802_11(facts, frame, details);
    if (traits->is_numbered) {
        add(facts, "counter", pmt::from_uint64(frame.counter));
        add(facts, "errors", pmt::from_uint64(frame.bit_errors));
    }
    return facts;
}

pmt::pmt_t describe_counts(const mclab_burst_receiver *receiver)
{
    static constexpr const char *skipped[MCLAB_SKIPPED_KINDS] = {
        "skipped_n",          "skipped_n_40_mhz", "skipped_n_streams", "skipped_n_ldpc",
        "skipped_n_sounding", "skipped_ac",       "skipped_ax"};
    const auto &counts = *mclab_burst_receiver_counts(receiver);
    const auto &findings = *mclab_burst_receiver_findings(receiver);
    auto facts = pmt::make_dict();
    for (const auto &[key, value] : {std::pair("preambles", findings.preambles),
                                     {"bad_headers", findings.bad_headers},
                                     {"frames", counts.frames},
                                     {"crc_errors", counts.crc_errors},
                                     {"lost", counts.lost},
                                     {"skipped", counts.skipped},
                                     {"bits", counts.bits},
                                     {"bit_errors", counts.bit_errors}})
        add(facts, key, pmt::from_uint64(value));
    for (size_t kind = 0; kind < std::size(skipped); kind++)
        if (findings.skipped[kind])
            add(facts, skipped[kind], pmt::from_uint64(findings.skipped[kind]));
    return facts;
}

} // namespace gr::mclab
