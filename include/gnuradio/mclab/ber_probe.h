#ifndef GNURADIO_MCLAB_BER_PROBE_H
#define GNURADIO_MCLAB_BER_PROBE_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>
#include <mclab/ber_probe.h>

namespace gr::mclab {

/// Counts bit errors, and finds the alignment by itself. See mclab/ber_probe.h.
/// Once per interval it writes the cumulative and the windowed BER to its two optional outputs, and
/// the whole report, as a dictionary, to the message port `report`. Any message to `reset` resets.
class GR_MCLAB_API ber_probe : virtual public gr::block {
public:
    using sptr = std::shared_ptr<ber_probe>;

    /// @param prbs_order a pattern of mclab/prbs.h, or 0 to compare with a reference stream on the
    /// second input
    /// @param packed eight bits in each byte, the first highest; else one
    /// @param max_delay in bits, either way, between the stream and a reference stream
    /// @param window_bits how many of the latest bits the windowed BER covers
    /// @param interval_bits bits from one report to the next
    static sptr make(int64_t prbs_order = 23, bool packed = false, int64_t max_delay = 4096,
                     int64_t window_bits = 1000000, int64_t interval_bits = 100000);

    /// The dictionary that the port `report` sends. Its `fault` and `hint` say what is wrong with
    /// the stream, and are empty if nothing is.
    virtual pmt::pmt_t report_message() = 0;

    /// The counts so far.
    virtual mclab_ber_report report() = 0;

    /// Clears the counts, and again after settle_bits, so that the samples that were already on
    /// their way when a setting changed do not count.
    virtual void reset(int64_t settle_bits = 0) = 0;
};

} // namespace gr::mclab

#endif
