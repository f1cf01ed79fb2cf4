#ifndef GNURADIO_MCLAB_IQ_CORRECTOR_H
#define GNURADIO_MCLAB_IQ_CORRECTOR_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>

namespace gr::mclab {

/// Finds a receiver's IQ imbalance and undoes it. See mclab/iq_corrector.h.
/// Each estimate acts from the next sample on, and goes to the port `report`.
class GR_MCLAB_API iq_corrector : virtual public gr::block {
public:
    using sptr = std::shared_ptr<iq_corrector>;

    /// @param adapt uses the estimates; else the next two
    /// @param gain_db the imbalance to undo, until there is an estimate
    /// @param phase_deg the same
    /// @param interval samples from one estimate to the next
    /// @param training the samples with which each interval was sent to start; none to be blind
    /// @param taps the length of the channel that the training passed
    static sptr make(bool adapt = true, double gain_db = 0, double phase_deg = 0,
                     int64_t interval = 1048576, const std::vector<gr_complex> &training = {},
                     int64_t taps = 1);

    /// Chooses between the estimates and the given imbalance. It goes on estimating either way.
    virtual void set_adapt(bool adapt) = 0;

    /// Sets the given imbalance of the gain, in dB.
    virtual void set_gain_db(double gain_db) = 0;

    /// Sets the given imbalance of the phase, in degrees.
    virtual void set_phase_deg(double phase_deg) = 0;

    /// The last estimate: gain_db, phase_deg, image_db and offset. All NaN before the first.
    virtual pmt::pmt_t report_message() = 0;
};

} // namespace gr::mclab

#endif
