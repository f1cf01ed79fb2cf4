#ifndef GNURADIO_MCLAB_ONE_TAP_EQUALIZER_H
#define GNURADIO_MCLAB_ONE_TAP_EQUALIZER_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>

namespace gr::mclab {

/// Divides the carriers on its first input by the channel on its second. See mclab/one_tap.h.
class GR_MCLAB_API one_tap_equalizer : virtual public gr::block {
public:
    using sptr = std::shared_ptr<one_tap_equalizer>;

    /// Both inputs and the output have one complex item for each carrier.
    static sptr make();
};

} // namespace gr::mclab

#endif
