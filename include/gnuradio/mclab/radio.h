// The faults of a real radio. Each setter takes effect from the next sample on.
//
// A level in dBc is against the input's mean power, which is stated, or measured if it is 0.
#ifndef GNURADIO_MCLAB_RADIO_H
#define GNURADIO_MCLAB_RADIO_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>

namespace gr::mclab {

/// Offsets in hertz, each with its level in dBc/Hz. See mclab/phase_noise.h.
using phase_mask = std::vector<std::pair<double, double>>;

/// Adds a tone. At 0 Hz that is a receiver's DC offset, or a transmitter's carrier leakage.
class GR_MCLAB_API spur : virtual public gr::block {
public:
    using sptr = std::shared_ptr<spur>;

    /// The tone starts at phase 0.
    static sptr make(double level_dbc = -30, double frequency_hz = 0, double sample_rate = 1,
                     double signal_power = 0);

    /// From -200, which is none, to 60.
    virtual void set_level_dbc(double level_dbc) = 0;
    /// The phase is continuous.
    virtual void set_frequency_hz(double frequency_hz) = 0;
};

/// Phase noise from a mask.
class GR_MCLAB_API phase_noise : virtual public gr::block {
public:
    using sptr = std::shared_ptr<phase_noise>;

    /// An empty mask gives none.
    static sptr make(const phase_mask &mask, double sample_rate, int64_t seed = 0);

    /// The phase jumps to where it would be had this mask held from the start.
    virtual void set_mask(const phase_mask &mask) = 0;
};

/// An amplifier with memory. See mclab/memory_amplifier.h.
class GR_MCLAB_API memory_amplifier : virtual public gr::block {
public:
    using sptr = std::shared_ptr<memory_amplifier>;

    /// The three lists have an entry for each term. Empty ones give an example.
    static sptr make(double backoff_db = 9, const std::vector<double> &orders = {},
                     const std::vector<double> &delays = {},
                     const std::vector<gr_complex> &coefficients = {}, double input_power = 0);

    /// The saturation power over the mean input power.
    virtual void set_backoff_db(double backoff_db) = 0;
};

/// A sampling clock with an error in rate and in time. See mclab/sampling_clock.h.
class GR_MCLAB_API sampling_clock : virtual public gr::block {
public:
    using sptr = std::shared_ptr<sampling_clock>;

    /// A positive error makes more samples, and a positive timing takes them later.
    static sptr make(double clock_ppm = 0, double timing = 0);

    /// The time goes on from where it is.
    virtual void set_clock_ppm(double clock_ppm) = 0;
    /// The time jumps by the change, in samples.
    virtual void set_timing(double timing) = 0;
};

/// All the analog faults of a transmitter and a receiver, and the sampling clock.
class GR_MCLAB_API front_end : virtual public gr::block {
public:
    using sptr = std::shared_ptr<front_end>;

    /// See mclab/front_end.h. By default each fault is off. All but the seed are live, through
    /// gnuradio/mclab/changes.h.
    static sptr make(double sample_rate, double input_power = 0, double tx_iq_gain_db = 0,
                     double tx_iq_phase_deg = 0, double leakage_dbc = -200, double ibo_db = 60,
                     double tone_dbc = -200, double tone_hz = 0, double cfo_hz = 0,
                     const phase_mask &mask = {}, double snr_db = 200, double iq_gain_db = 0,
                     double iq_phase_deg = 0, double dc_dbc = -200, double clock_ppm = 0,
                     int64_t seed = 0);
};

} // namespace gr::mclab

#endif
