#ifndef GNURADIO_MCLAB_UPLINK_SOURCE_H
#define GNURADIO_MCLAB_UPLINK_SOURCE_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// Sends QPSK carriers side by side, each with its own PRBS. See mclab/uplink.h.
class GR_MCLAB_API uplink_source : virtual public gr::block {
public:
    using sptr = std::shared_ptr<uplink_source>;

    /// Throws std::invalid_argument for a setting out of range.
    /// @param signal the carriers and their bursts
    /// @param seed carrier k sends PRBS-23 from seed + k
    static sptr make(const uplink &signal = {}, int64_t seed = 0);

    /// @param pattern as in mclab/prbs.h; from 100 on, carrier k sends the pattern `pattern` + k
    static sptr make_with_pattern(const uplink &signal, int64_t seed, int64_t pattern);

    /// Takes all of `signal` but its kind. The carriers' power, phase, timing and frequency change
    /// under way; any other change starts the signal again from its first symbol.
    virtual void set_carriers(const uplink &signal) = 0;
};

} // namespace gr::mclab

#endif
