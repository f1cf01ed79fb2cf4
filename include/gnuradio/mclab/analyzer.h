#ifndef GNURADIO_MCLAB_ANALYZER_H
#define GNURADIO_MCLAB_ANALYZER_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>
#include <variant>

namespace gr::mclab {

/// Any OFDM frame of known symbols, header symbols and data. See mclab_ofdm_signal.
struct ofdm_signal {
    using points = std::vector<gr_complex>;

    int64_t fft_size = 0, prefix = 0;
    std::vector<int> data_carriers, pilot_carriers;
    std::vector<points> pilots; ///< a row for each symbol, and the rows repeat
    std::vector<points> known;  ///< a row for each symbol, with carrier k at k mod fft_size
    int64_t header_symbols = 0;
    points header;
    std::vector<points> payloads; ///< each frame gets the first of these that fits it
    int64_t data_symbols = 0;     ///< or 0: up to the next frame or the end of the burst
};

using analyzed_signal = std::variant<frame_format, ofdm_signal>;

/// Splits a received OFDM signal's error among its causes. See mclab/analyzer.h.
///
/// After each interval in which frames came, the port `report` gets a dictionary for each sender.
/// An input tag rx_time, rx_freq or rx_rate interrupts the frame under way.
class GR_MCLAB_API analyzer : virtual public gr::block {
public:
    using sptr = std::shared_ptr<analyzer>;

    /// @param interval in seconds: by the clock if `live`, else of the signal
    /// @param live works in a thread of its own, and skips the samples that it has no time for
    static sptr make(const analyzed_signal &signal = frame_format{}, double sample_rate = 20e6,
                     double interval = 1, bool live = true);

    virtual void set_sample_rate(double sample_rate) = 0;
    virtual void set_interval(double interval) = 0;

    /// The latest reports as a PMT vector, with the busiest sender first. Stopping the flowgraph
    /// reports what is left.
    virtual pmt::pmt_t reports() = 0;
};

} // namespace gr::mclab

#endif
