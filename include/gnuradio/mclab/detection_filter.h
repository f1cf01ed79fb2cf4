#ifndef GNURADIO_MCLAB_DETECTION_FILTER_H
#define GNURADIO_MCLAB_DETECTION_FILTER_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>

namespace gr::mclab {

/// A root-raised-cosine filter with a rate change of any ratio. See mclab/detection_filter.h.
class GR_MCLAB_API detection_filter : virtual public gr::block {
public:
    using sptr = std::shared_ptr<detection_filter>;

    /// Throws std::invalid_argument for a setting out of range.
    /// @param samples_per_symbol of the input, 1 to 1000
    /// @param rolloff of the pulse, 0.05 to 1
    /// @param length in taps at the input's rate, 3 to 1025
    /// @param outputs_per_symbol 0.01 to 64
    /// @param first_time of the first output, in input samples
    static sptr make(double samples_per_symbol = 3, double rolloff = 0.5, int64_t length = 25,
                     double outputs_per_symbol = 1, double first_time = 0);

    /// Changes the roll-off, 0.05 to 1, and keeps the history.
    virtual void set_rolloff(double rolloff) = 0;

    /// Changes the number of taps, 3 to 1025, and keeps the history.
    virtual void set_length(int64_t length) = 0;

    /// The taps for an output that falls on their middle.
    virtual std::vector<float> taps() = 0;
};

} // namespace gr::mclab

#endif
