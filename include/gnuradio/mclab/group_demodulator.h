#ifndef GNURADIO_MCLAB_GROUP_DEMODULATOR_H
#define GNURADIO_MCLAB_GROUP_DEMODULATOR_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// Demultiplexes and demodulates QPSK carriers. See mclab/group_demodulator.h. Tags are dropped.
class GR_MCLAB_API group_demodulator : virtual public gr::block {
public:
    using sptr = std::shared_ptr<group_demodulator>;

    /// Throws std::invalid_argument for a setting out of range.
    /// @param signal the carriers to expect
    /// @param filter the demultiplexer's halfband filter
    /// @param detection_taps the detection filter's length, at two samples per spacing
    /// @param selected the carriers to put out, in this order; empty for all
    /// @param structure "multistage", "single-stage" or "polyphase"
    /// @param output "bits" or "points"
    static sptr make(const uplink &signal = {}, const halfband_filter &filter = {},
                     int64_t detection_taps = 25, const std::vector<int64_t> &selected = {},
                     const std::string &structure = "multistage",
                     const std::string &output = "bits");

    /// Changes the demultiplexer's filter. A different one restarts the search for bursts.
    virtual void set_filter(const halfband_filter &filter) = 0;

    /// Changes the detection filter's length. A different one restarts the search for bursts.
    virtual void set_detection_taps(int64_t detection_taps) = 0;

    /// How many bursts each output has found since the last restart.
    virtual std::vector<uint64_t> bursts() = 0;
};

} // namespace gr::mclab

#endif
