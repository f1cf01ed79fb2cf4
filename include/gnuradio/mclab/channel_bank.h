#ifndef GNURADIO_MCLAB_CHANNEL_BANK_H
#define GNURADIO_MCLAB_CHANNEL_BANK_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>

namespace gr::mclab {

/// Channels at any centres and of any widths, in hertz. The other lists have one value for all
/// channels, or one for each. See mclab/channel_bank.h.
struct channel_list {
    double sample_rate = 1;
    std::vector<double> centers; ///< from the input's centre
    std::vector<double> widths;
    std::vector<int64_t> decimations; ///< none, or 0, for the largest power of two that fits
    double transition = 0.25;         ///< each edge's width over the channel's
    double attenuation_db = 70;
};

/// Takes any channels out of a band, each to a port with a rate of its own.
class GR_MCLAB_API channel_bank : virtual public gr::block {
public:
    using sptr = std::shared_ptr<channel_bank>;

    /// Throws std::invalid_argument for a setting out of range.
    /// @param channels what to take
    /// @param real whether the input's samples are real
    /// @param format of the input: "float", "int16" or "int8"
    static sptr make(const channel_list &channels, bool real = false,
                     const std::string &format = "float");

    /// Retunes while running; the rates stay. So does a message to the port "tune": a dictionary
    /// with "center" or "width", and with "channel" unless it means channel 0.
    virtual void set_channels(const std::vector<double> &centers,
                              const std::vector<double> &widths) = 0;

    /// Each port's input samples for each output sample.
    virtual std::vector<size_t> decimations() = 0;

    /// In input samples. Tags are delayed with the signal.
    virtual size_t delay() = 0;
};

} // namespace gr::mclab

#endif
