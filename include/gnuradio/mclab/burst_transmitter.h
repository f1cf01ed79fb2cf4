#ifndef GNURADIO_MCLAB_BURST_TRANSMITTER_H
#define GNURADIO_MCLAB_BURST_TRANSMITTER_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// Sends OFDM frames with gaps between them, as an endless stream. See mclab/burst.h.
/// An 802.11 transmitter also sends each PDU that comes to its port `payload`.
class GR_MCLAB_API burst_transmitter : virtual public gr::block {
public:
    using sptr = std::shared_ptr<burst_transmitter>;

    /// Makes a transmitter of such frames. See the setters for gap, rms and peak.
    /// @param test_frames sends the PRBS when no PDU waits; otherwise it sends zeros then
    static sptr make(const frame_format &format = {}, int64_t gap = 200, double rms = 0.2,
                     double peak = 0.95, bool test_frames = true);

    /// Sets the silence after each frame, in samples, from the next frame on.
    virtual void set_gap(int64_t gap) = 0;

    /// Sets a frame's rms amplitude and the magnitude at which it is clipped, from the next frame
    /// on.
    virtual void set_level(double rms, double peak) = 0;

    /// Sets the modulation and coding scheme of wifi-n frames, 0 to 7, and whether their data have
    /// the short guard interval. Other kinds accept only 0 and false.
    virtual void set_mcs(int64_t mcs, bool short_guard) = 0;
};

} // namespace gr::mclab

#endif
