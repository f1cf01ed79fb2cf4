#ifndef GNURADIO_MCLAB_IMPAIRMENTS_H
#define GNURADIO_MCLAB_IMPAIRMENTS_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>
#include <mclab/fading.h>

namespace gr::mclab {

/// A frequency offset with Wiener phase noise. See mclab/oscillator.h.
class GR_MCLAB_API frequency_offset : virtual public gr::block {
public:
    using sptr = std::shared_ptr<frequency_offset>;

    /// @param offset_hz how far the signal moves up, within half the sample rate
    /// @param sample_rate in hertz
    /// @param linewidth_hz the phase noise's full width at half power; 0 for none
    /// @param seed fixes the phase noise
    static sptr make(double offset_hz = 0, double sample_rate = 1, double linewidth_hz = 0,
                     int64_t seed = 0);

    /// Sets the offset in hertz. The phase goes on from where it is.
    virtual void set_offset_hz(double offset_hz) = 0;

    /// Sets the sample rate in hertz. The offset and the linewidth keep their values in hertz.
    virtual void set_sample_rate(double sample_rate) = 0;

    /// Sets the phase noise's full width at half power, in hertz.
    virtual void set_linewidth_hz(double linewidth_hz) = 0;
};

/// A memoryless power amplifier. See mclab/amplifier.h.
class GR_MCLAB_API amplifier : virtual public gr::block {
public:
    using sptr = std::shared_ptr<amplifier>;

    /// @param model "clipper", "rapp" or "saleh"
    /// @param backoff_db the saturation power over the mean power
    /// @param at_output the back-off is that of the output, not the input
    /// @param input_power the mean of |x|^2; 0 to have it measured, without the gaps between bursts
    /// @param smoothness Rapp's p; the larger, the nearer to a clipper
    /// @param normalize divides the output by A_0, as a receiver would
    static sptr make(const std::string &model = "clipper", double backoff_db = 6,
                     bool at_output = false, double input_power = 1, double smoothness = 2,
                     bool normalize = false);

    /// Sets the back-off in dB, from the next sample on.
    virtual void set_backoff_db(double backoff_db) = 0;

    /// Sets the mean input power; 0 has it measured.
    virtual void set_input_power(double input_power) = 0;

    /// Sets Rapp's p. The other models ignore it.
    virtual void set_smoothness(double smoothness) = 0;

    /// A_0, the complex gain of the undistorted part of a Gaussian input.
    virtual std::complex<double> gain() = 0;

    /// The power of the rest of the output over the input power, for a Gaussian input.
    virtual double distortion() = 0;

    /// The input back-off in dB: the saturation power over the mean input power.
    virtual double ibo_db() = 0;

    /// The output back-off in dB: the largest output power over the mean, for a Gaussian input.
    virtual double obo_db() = 0;
};

/// A fading multipath channel. See mclab/fading.h.
/// With an fft_size it works on whole OFDM symbols, and a second output gives the true channel of
/// each symbol's active carriers.
class GR_MCLAB_API fading : virtual public gr::block {
public:
    using sptr = std::shared_ptr<fading>;

    /// @param paths their delays in samples, and their powers
    /// @param doppler_hz the largest Doppler shift
    /// @param sample_rate in hertz
    /// @param block_length the samples after which an independent channel is drawn; 0 for never
    /// @param interpolate keeps delays that fall between samples
    /// @param fft_size 0, or the size of the OFDM symbols whose true channel is wanted
    /// @param prefix of those symbols, in samples
    /// @param active their carriers in use
    /// @param seed fixes the channel
    static sptr make(const std::vector<mclab_path> &paths, double doppler_hz = 0,
                     double sample_rate = 1, int64_t block_length = 0, bool interpolate = false,
                     int64_t fft_size = 0, int64_t prefix = 0, const active_carriers &active = 0,
                     int64_t seed = 0);

    /// Sets the largest Doppler shift in hertz. The paths go on from where they are.
    virtual void set_doppler_hz(double doppler_hz) = 0;

    /// Goes over to the channel that a block made with these paths would have by now. The samples
    /// on their way through the channel are kept.
    virtual void set_paths(const std::vector<mclab_path> &paths) = 0;

    /// The delay of a path whose own is 0, in samples.
    virtual size_t delay() = 0;

    /// Sets the sample rate in hertz. The Doppler shift keeps its value in hertz, and the paths
    /// keep their delays in samples.
    virtual void set_sample_rate(double sample_rate) = 0;
};

/// EFDOM: stands in for modulator, fading channel and demodulator. See mclab/efdom.h.
/// It reads the active carriers, and writes them as received and the gains that they met.
class GR_MCLAB_API efdom : virtual public gr::block {
public:
    using sptr = std::shared_ptr<efdom>;

    /// @param paths their delays in samples, and their powers
    /// @param doppler the largest Doppler shift, in carrier spacings
    /// @param fft_size the carriers of a symbol
    /// @param prefix its cyclic prefix, in samples
    /// @param active the carriers in use
    /// @param symbols in a superblock, the stretch over which the channel is correlated
    /// @param left_out any of "channel", "ici", "phi" and "rho"; or "flat" alone, to make the
    /// interference from the data and each path's slope
    /// @param seed fixes the channel
    static sptr make(const std::vector<mclab_path> &paths, double doppler = 0.1,
                     int64_t fft_size = 64, int64_t prefix = 16, const active_carriers &active = 0,
                     int64_t symbols = 4, const std::vector<std::string> &left_out = {},
                     int64_t seed = 0);

    /// Sets the largest Doppler shift in carrier spacings, from the next superblock on.
    virtual void set_doppler(double doppler) = 0;
};

} // namespace gr::mclab

#endif
