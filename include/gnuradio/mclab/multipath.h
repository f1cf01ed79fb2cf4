#ifndef GNURADIO_MCLAB_MULTIPATH_H
#define GNURADIO_MCLAB_MULTIPATH_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// A fixed channel, with one tap per sample of delay. See mclab/fir.h.
class GR_MCLAB_API multipath : virtual public gr::block {
public:
    using sptr = std::shared_ptr<multipath>;

    /// @param taps the impulse response, used as it is; unit_energy() scales one
    static sptr make(const std::vector<gr_complex> &taps);

    /// Replaces the impulse response, from the next sample on and without a gap.
    virtual void set_taps(const std::vector<gr_complex> &taps) = 0;
};

} // namespace gr::mclab

#endif
