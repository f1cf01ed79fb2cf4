#ifndef GNURADIO_MCLAB_QAM_H
#define GNURADIO_MCLAB_QAM_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// Maps bits, one to a byte, to Gray-coded PAM or rectangular QAM. See mclab/qam.h.
class GR_MCLAB_API qam_mapper : virtual public gr::block {
public:
    using sptr = std::shared_ptr<qam_mapper>;

    /// @param qam a number of points, or the levels on I and Q, such as "4x2"
    static sptr make(const qam_name &qam = 16);
};

/// Decides on the nearest point and writes its bits, one to a byte.
class GR_MCLAB_API qam_demapper : virtual public gr::block {
public:
    using sptr = std::shared_ptr<qam_demapper>;

    /// @param qam a number of points, or the levels on I and Q, such as "4x2"
    static sptr make(const qam_name &qam = 16);
};

} // namespace gr::mclab

#endif
