#ifndef GNURADIO_MCLAB_IQ_IMBALANCE_H
#define GNURADIO_MCLAB_IQ_IMBALANCE_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>

namespace gr::mclab {

/// A mixer's IQ imbalance, at either end of a link. mclab/iq_imbalance.h has the model.
class GR_MCLAB_API iq_imbalance : virtual public gr::block {
public:
    using sptr = std::shared_ptr<iq_imbalance>;

    /// The gain of I over Q, and the angle between them less 90 degrees.
    static sptr make(double gain_db = 0, double phase_deg = 0);

    /// Changes the gain from the next sample on.
    virtual void set_gain_db(double gain_db) = 0;
    /// Changes the angle from the next sample on.
    virtual void set_phase_deg(double phase_deg) = 0;
};

} // namespace gr::mclab

#endif
