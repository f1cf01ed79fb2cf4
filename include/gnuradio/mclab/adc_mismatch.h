#ifndef GNURADIO_MCLAB_ADC_MISMATCH_H
#define GNURADIO_MCLAB_ADC_MISMATCH_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/adc.h>

namespace gr::mclab {

/// Samples a signal as a mismatched interleaved converter would. See mclab/adc_injector.h.
/// The message port `adc` replaces the mismatch.
class GR_MCLAB_API adc_mismatch : virtual public gr::block {
public:
    using sptr = std::shared_ptr<adc_mismatch>;

    /// @param adc the faults to apply
    /// @param real the stream holds floats, not complex samples
    /// @param fft_size 0 for the streaming form, else the exact form for OFDM symbols of this size
    /// @param prefix of those symbols, in samples
    /// @param bits of the quantizer; 0 for none
    /// @param full_scale where the quantizer clips each rail, in signal units
    static sptr make(const mclab_adc &adc, bool real = false, int64_t fft_size = 0,
                     int64_t prefix = 0, int64_t bits = 0, double full_scale = 4);

    /// Replaces the mismatch, from the next sample on and without a gap.
    virtual void set_adc(const mclab_adc &adc) = 0;

    /// The mismatch in use.
    virtual mclab_adc adc() = 0;

    /// How much later the signal comes out, in samples. Tags are delayed with it.
    virtual size_t delay() = 0;
};

} // namespace gr::mclab

#endif
