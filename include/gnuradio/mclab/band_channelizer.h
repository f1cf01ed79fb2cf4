#ifndef GNURADIO_MCLAB_BAND_CHANNELIZER_H
#define GNURADIO_MCLAB_BAND_CHANNELIZER_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>

namespace gr::mclab {

/// The low-pass filter that cuts out each channel: `taps` if given, else a design. Frequencies are
/// in spacings. See mclab/band_plan.h.
struct channel_filter {
    bool clean = false;  ///< makes the default passband 0.8, and the default stopband 0.6
    double passband = 0; ///< the flat width; 0 for the default
    double stopband = 0; ///< from the centre; 0 for the default
    double attenuation_db = 70, ripple_db = 0.1;
    std::vector<float> taps;
};

/// A band of equal channels. See mclab/band_plan.h.
struct band_plan {
    int64_t channels = 8;          ///< 2 to 4096
    int64_t oversample = 2;        ///< a channel's samples per spacing: 1 or 2
    std::string kind = "complex";  ///< or "real" or "analytic"
    std::string grid = "edge";     ///< or "dc" or "gnuradio"
    std::vector<int64_t> selected; ///< the channels in use, in this order; empty for all
    channel_filter filter;
};

/// The number of channels of a raster, both in hertz. Throws std::invalid_argument unless it is
/// whole.
GR_MCLAB_API int64_t channels_in(double sample_rate, double spacing,
                                 const std::string &kind = "complex");

/// Splits a band into any number of equal channels. See mclab/band_channelizer.h.
class GR_MCLAB_API band_channelizer : virtual public gr::block {
public:
    using sptr = std::shared_ptr<band_channelizer>;

    /// Throws std::invalid_argument for a setting out of range.
    /// @param plan the channels and their filter
    /// @param vector_output one port with a vector of the channels, instead of a port for each
    /// @param format of the input: "float", "int16" or "int8"
    /// @param engine "auto", "polyphase", "fftw" or "tree"
    static sptr make(const band_plan &plan = {}, bool vector_output = false,
                     const std::string &format = "float", const std::string &engine = "auto");

    /// Changes the filter while running. The polyphase engines keep the signal's history.
    virtual void set_filter(const channel_filter &filter) = 0;

    /// Puts other channels on the same number of outputs.
    virtual void set_selected(const std::vector<int64_t> &selected) = 0;

    /// The filter's delay in input samples. Tags are delayed with the signal.
    virtual size_t delay() = 0;

    /// Input samples for each output sample. It may end in a half.
    virtual double decimation() = 0;

    /// The centre of each output's channel, in cycles per input sample.
    virtual std::vector<double> centers() = 0;

    /// The name of the engine in use.
    virtual std::string engine() = 0;
};

/// Joins channels into a band, which undoes a band_channelizer. See mclab/band_synthesizer.h.
class GR_MCLAB_API band_synthesizer : virtual public gr::block {
public:
    using sptr = std::shared_ptr<band_synthesizer>;

    /// Throws std::invalid_argument for a setting out of range.
    /// @param plan that of the channelizer to undo
    /// @param vector_input one port with a vector of the channels, instead of a port for each
    static sptr make(const band_plan &plan = {}, bool vector_input = false);

    /// The filter's delay in output samples. The first input's tags are delayed with the signal.
    virtual size_t delay() = 0;

    /// The error of the round trip through the channelizer and this block, under a white signal.
    virtual double error_db() = 0;
};

} // namespace gr::mclab

#endif
