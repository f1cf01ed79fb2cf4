#include "convert/frames.h"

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

pmt::pmt_t describe_frame(const mclab_frame &frame, mclab_frame_kind kind, double sample_rate)
{
    const auto *traits = checked(mclab_frame_kind_traits, kind);
    auto facts = dictionary_of(
        {{"start", pmt::from_long(std::max<int64_t>(frame.start, 0))},
         {"cfo_hz", pmt::from_double(frame.cfo * sample_rate)},
         {"clock_ppm", pmt::from_double(1e6 * frame.clock)},
         {"snr_db", pmt::from_double(frame.snr_db)},
         {"evm_db", pmt::from_double(frame.evm_db)},
         {"bytes", pmt::from_uint64(frame.n_bytes + 4)},
         {"crc_ok", pmt::from_bool(frame.crc_ok)},
         {"channel", pmt::init_c32vector(frame.n_carriers,
                                         reinterpret_cast<const gr_complex *>(frame.channel))}});
    if (traits->is_802_11)
        facts = pmt::dict_add(facts, pmt::mp("rate_mbps"), pmt::from_long(frame.rate_mbps));
    if (traits->is_numbered)
        facts = pmt::dict_update(facts,
                                 dictionary_of({{"counter", pmt::from_uint64(frame.counter)},
                                                {"errors", pmt::from_uint64(frame.bit_errors)}}));
    return facts;
}

pmt::pmt_t describe_counts(const mclab_burst_counts &counts)
{
    return dictionary_of({{"frames", pmt::from_uint64(counts.frames)},
                          {"crc_errors", pmt::from_uint64(counts.crc_errors)},
                          {"lost", pmt::from_uint64(counts.lost)},
                          {"skipped", pmt::from_uint64(counts.skipped)},
                          {"bits", pmt::from_uint64(counts.bits)},
                          {"bit_errors", pmt::from_uint64(counts.bit_errors)}});
}

} // namespace gr::mclab
