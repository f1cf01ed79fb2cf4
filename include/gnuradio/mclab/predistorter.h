// A predistorter, and the block that teaches it. See mclab/predistorter.h. They are two because a
// flowgraph's streams cannot form a loop.
#ifndef GNURADIO_MCLAB_PREDISTORTER_H
#define GNURADIO_MCLAB_PREDISTORTER_H

#include <gnuradio/mclab/meters.h>

namespace gr::mclab {

/// Goes ahead of an amplifier. It changes nothing until tables come to its port `set`.
class GR_MCLAB_API predistorter : virtual public gr::block {
public:
    using sptr = std::shared_ptr<predistorter>;

    /// @param enabled applies the tables; else it only keeps them
    /// @param range the magnitude at the last knot
    /// @param gains the tables, one after another, as in a trainer's message
    static sptr make(bool enabled = true, double range = 1,
                     const std::vector<gr_complex> &gains = {});

    /// Applies the tables, or passes the signal as it is.
    virtual void set_enabled(bool enabled) = 0;
};

/// Reads an amplifier's input and output, and sends a predistorter's tables to the port `tables`
/// once an interval. Its reading is error_db: the output's distance from a straight amplifier's.
class GR_MCLAB_API predistorter_trainer : virtual public meter {
public:
    using sptr = std::shared_ptr<predistorter_trainer>;

    /// @param memory the samples that an output of the predistorter depends on: 1 to 8
    /// @param interval the samples that each set of tables is learnt from: 1024 to 2^22
    static sptr make(int64_t memory = 1, int64_t interval = 65536);
};

} // namespace gr::mclab

#endif
