#ifndef GNURADIO_MCLAB_ZF_EQUALIZER_H
#define GNURADIO_MCLAB_ZF_EQUALIZER_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/adc.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// Undoes converter mismatch and the channel. It reads all the carriers of each OFDM symbol and
/// writes the active ones. See mclab/zf_equalizer.h.
/// The message ports `adc` and `channel` replace the parameters. An `adc` message with an entry
/// `channel` replaces both at once.
class GR_MCLAB_API zf_equalizer : virtual public gr::block {
public:
    using sptr = std::shared_ptr<zf_equalizer>;

    /// @param adc the faults to undo
    /// @param channel the taps of the impulse response; empty for a flat channel
    /// @param fft_size the carriers of a symbol
    /// @param prefix its cyclic prefix, in samples
    /// @param active the carriers in use
    /// @param taps truncates the equalizer to so many per real sample; 0 for the full one
    /// @param mmse chooses those taps anew, for the least remaining interference
    static sptr make(const mclab_adc &adc, const std::vector<gr_complex> &channel = {},
                     int64_t fft_size = 64, int64_t prefix = 16, const active_carriers &active = 0,
                     int64_t taps = 0, bool mmse = false);

    /// Replaces the mismatch, from the next symbol on.
    virtual void set_adc(const mclab_adc &adc) = 0;

    /// Replaces the channel's impulse response, from the next symbol on.
    virtual void set_channel(const std::vector<gr_complex> &channel) = 0;

    /// The mismatch in use.
    virtual mclab_adc adc() = 0;

    /// True if the mismatch cannot be inverted, so that interference remains.
    virtual bool singular() = 0;
};

} // namespace gr::mclab

#endif
