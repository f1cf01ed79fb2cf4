#ifndef GNURADIO_MCLAB_PRBS_SOURCE_H
#define GNURADIO_MCLAB_PRBS_SOURCE_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>

namespace gr::mclab {

/// An endless pseudorandom bit sequence. See mclab/prbs.h.
class GR_MCLAB_API prbs_source : virtual public gr::block {
public:
    using sptr = std::shared_ptr<prbs_source>;

    /// @param order the sequence, as in mclab/prbs.h
    /// @param packed eight bits in each byte, the first highest; else one
    /// @param seed chooses where in the sequence to start
    static sptr make(int64_t order = 23, bool packed = false, int64_t seed = 0);
};

} // namespace gr::mclab

#endif
