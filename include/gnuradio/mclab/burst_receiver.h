#ifndef GNURADIO_MCLAB_BURST_RECEIVER_H
#define GNURADIO_MCLAB_BURST_RECEIVER_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// Finds and decodes OFDM frames. See mclab/burst.h.
///
/// Each frame goes to the port `frames` as a PDU, to output 0 as equalized points and to output 1
/// as bytes. On both, a tag `frame` holds the PDU's dictionary. An input tag rx_time, rx_freq or
/// rx_rate interrupts the frame under way. The port `counts` gets an empty PDU with the counts when
/// a frame comes to nothing: its header is bad, it is skipped, or it is lost.
class GR_MCLAB_API burst_receiver : virtual public gr::block {
public:
    using sptr = std::shared_ptr<burst_receiver>;

    /// Makes a receiver of such frames.
    /// @param sample_rate in samples/s
    /// @param lanes above 0, sends the input's converter mismatch to the port `adc`
    static sptr make(const frame_format &format = {}, double sample_rate = 20e6, int64_t lanes = 0);

    /// Sets the rate, in samples/s. It only scales the offset that is reported.
    virtual void set_sample_rate(double sample_rate) = 0;

    /// A dictionary of the preambles, bad headers, frames, losses and bit errors so far.
    virtual pmt::pmt_t counts() = 0;
};

} // namespace gr::mclab

#endif
