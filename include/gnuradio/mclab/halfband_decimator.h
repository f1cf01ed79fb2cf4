#ifndef GNURADIO_MCLAB_HALFBAND_DECIMATOR_H
#define GNURADIO_MCLAB_HALFBAND_DECIMATOR_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// Decimates by a power of two with halfband filters. See mclab/halfband.h.
class GR_MCLAB_API halfband_decimator : virtual public gr::block {
public:
    using sptr = std::shared_ptr<halfband_decimator>;

    /// Throws std::invalid_argument for a setting out of range.
    /// @param decimation a power of two from 2 to 4096
    /// @param real whether the samples are floats rather than complex
    /// @param passband the fraction of the output band to keep free of aliases
    /// @param filter the halfband filter of each stage
    static sptr make(int64_t decimation = 2, bool real = false, double passband = 0.8,
                     const halfband_filter &filter = {});

    /// The same for input in a radio's `format`: "float", "int16" or "int8".
    static sptr make(int64_t decimation, bool real, double passband, const halfband_filter &filter,
                     const std::string &format);

    /// Changes the filter while running. A different one starts empty.
    virtual void set_filter(const halfband_filter &filter) = 0;

    /// The filters' delay in input samples. Tags are delayed with the signal.
    virtual size_t delay() = 0;
};

} // namespace gr::mclab

#endif
