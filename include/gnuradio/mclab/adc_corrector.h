#ifndef GNURADIO_MCLAB_ADC_CORRECTOR_H
#define GNURADIO_MCLAB_ADC_CORRECTOR_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/adc.h>

namespace gr::mclab {

/// Undoes converter mismatch in the time domain. See mclab/adc_corrector.h.
/// The message port `adc` replaces the mismatch.
class GR_MCLAB_API adc_corrector : virtual public gr::block {
public:
    using sptr = std::shared_ptr<adc_corrector>;

    /// @param adc the faults to undo
    /// @param real the stream holds floats, not complex samples
    /// @param taps of each lane's filter; odd, up to 65
    /// @param bandwidth the fraction of the Nyquist zone to correct
    /// @param zone the Nyquist zone that the signal was sampled from, counting from 1
    static sptr make(const mclab_adc &adc, bool real = false, int64_t taps = 33,
                     double bandwidth = 0.85, int64_t zone = 1);

    /// Replaces the mismatch, from the next sample on and without a gap.
    virtual void set_adc(const mclab_adc &adc) = 0;

    /// The mismatch in use.
    virtual mclab_adc adc() = 0;

    /// How much later the signal comes out, in samples. Tags are delayed with it.
    virtual size_t delay() = 0;
};

} // namespace gr::mclab

#endif
