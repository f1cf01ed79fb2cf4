#ifndef GNURADIO_MCLAB_CHANNELIZER_H
#define GNURADIO_MCLAB_CHANNELIZER_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// Splits a band into equal channels with a tree of halfband filters. See mclab/channelizer.h.
class GR_MCLAB_API channelizer : virtual public gr::block {
public:
    using sptr = std::shared_ptr<channelizer>;

    /// Throws std::invalid_argument for a setting out of range.
    /// @param channels a power of two from 2 to 1024
    /// @param input "complex", "real" or "analytic"
    /// @param selected the channels to put out, in this order; empty for all
    /// @param vector_output one port with a vector of the channels, instead of a port for each
    /// @param dc_centered moves the grid down by half a spacing, which puts a channel on DC
    /// @param filter the halfband filter of each stage
    static sptr make(int64_t channels = 8, const std::string &input = "complex",
                     const std::vector<int64_t> &selected = {}, bool vector_output = false,
                     bool dc_centered = false, const halfband_filter &filter = {});

    /// The same for input in a radio's `format`: "float", "int16" or "int8".
    static sptr make(int64_t channels, const std::string &input,
                     const std::vector<int64_t> &selected, bool vector_output, bool dc_centered,
                     const halfband_filter &filter, const std::string &format);

    /// Changes the filter while running. A different one starts empty.
    virtual void set_filter(const halfband_filter &filter) = 0;

    /// The filters' delay in input samples. Tags are delayed with the signal.
    virtual size_t delay() = 0;

    /// Input samples for each output sample.
    virtual size_t decimation() = 0;

    /// The centre of each output's channel, in cycles per input sample.
    virtual std::vector<double> centers() = 0;
};

} // namespace gr::mclab

#endif
