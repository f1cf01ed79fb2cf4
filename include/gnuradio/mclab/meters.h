// Blocks that measure a signal's quality. See mclab/meters.h.
#ifndef GNURADIO_MCLAB_METERS_H
#define GNURADIO_MCLAB_METERS_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// Takes a reading from each interval of its input, and from nothing earlier. It sends the reading
/// as a dictionary to the port `report`. Its optional outputs get the main figure, and a curve.
class GR_MCLAB_API meter : virtual public gr::block {
public:
    /// The last reading. Before the first, a reading of the items so far.
    virtual pmt::pmt_t report_message() = 0;
};

/// Measures the error vector magnitude. The outputs are the total and each carrier's, in dB.
class GR_MCLAB_API evm_meter : virtual public meter {
public:
    using sptr = std::shared_ptr<evm_meter>;

    /// @param qam the constellation, whose nearest points are taken as the right ones
    /// @param carriers the points of a symbol
    /// @param has_reference a second input brings the right points instead
    /// @param interval points from one reading to the next
    static sptr make(const qam_name &qam = 16, int64_t carriers = 1, bool has_reference = false,
                     int64_t interval = 100000);
};

/// Measures the peak-to-average power ratio. The outputs are the highest in dB, and the share of
/// windows above each of 64 levels, from 0 dB in steps of 0.25 dB.
class GR_MCLAB_API papr_meter : virtual public meter {
public:
    using sptr = std::shared_ptr<papr_meter>;

    /// @param window the samples that give one peak: a symbol's, or 1
    /// @param interval samples from one reading to the next
    static sptr make(int64_t window = 1, int64_t interval = 1000000);
};

/// Measures adjacent-channel power. The outputs are the worse side's and the spectrum, in dBc.
class GR_MCLAB_API acp_meter : virtual public meter {
public:
    using sptr = std::shared_ptr<acp_meter>;

    /// @param bandwidth of each channel, in hertz
    /// @param spacing from one channel's centre to the next, in hertz
    /// @param sample_rate in hertz
    /// @param fft_size the bins of the spectrum
    /// @param interval samples from one reading to the next, at least fft_size
    static sptr make(double bandwidth = 0.2, double spacing = 0.25, double sample_rate = 1,
                     int64_t fft_size = 1024, int64_t interval = 100000);
};

} // namespace gr::mclab

#endif
