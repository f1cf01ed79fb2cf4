// Pilots, and the receiver that uses them. See mclab/pilots.h and mclab/ofdm_receiver.h.
#ifndef GNURADIO_MCLAB_OFDM_RECEIVER_H
#define GNURADIO_MCLAB_OFDM_RECEIVER_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// Puts pilots among the data points, ahead of an ofdm_modulator.
class GR_MCLAB_API pilot_inserter : virtual public gr::block {
public:
    using sptr = std::shared_ptr<pilot_inserter>;

    /// The first three are the modulator's.
    /// @param symbols in a frame
    /// @param pattern "comb", "block" or "scattered"
    /// @param spacing carriers from one pilot carrier to the next; 0 to suit the prefix
    /// @param period symbols from one of a carrier's pilots to the next
    static sptr make(int64_t fft_size = 64, int64_t prefix = 16, const active_carriers &active = 0,
                     int64_t symbols = 16, const std::string &pattern = "comb", int64_t spacing = 0,
                     int64_t period = 4);

    /// The data points in a frame.
    virtual size_t data_points() = 0;
};

/// From the samples of frames with pilots to their data points, equalized. The optional second
/// output is each point's estimated gain. The port `report` gets what each frame's pilots showed.
class GR_MCLAB_API ofdm_receiver : virtual public gr::block {
public:
    using sptr = std::shared_ptr<ofdm_receiver>;

    /// The first seven are the pilot_inserter's.
    /// @param estimator "ls" or "mmse"
    /// @param tracking follows each symbol's common phase, and the timing
    /// @param taps the longest channel that "mmse" expects; 0 for the prefix plus 1
    /// @param qam the constellation, for the cancellers' decisions
    /// @param cancel_ici cancels interference between carriers
    /// @param cancel_iq cancels the image from IQ imbalance
    /// @param cancel_clipping cancels the distortion of the amplifier that the next four describe
    /// @param model "clipper", "rapp" or "saleh"
    /// @param backoff_db at its input
    /// @param smoothness Rapp's p
    /// @param oversample its sample rate over this block's
    /// @param rounds of cancelling
    static sptr make(int64_t fft_size = 64, int64_t prefix = 16, const active_carriers &active = 0,
                     int64_t symbols = 16, const std::string &pattern = "comb", int64_t spacing = 0,
                     int64_t period = 4, const std::string &estimator = "mmse",
                     bool tracking = true, int64_t taps = 0, const qam_name &qam = 16,
                     bool cancel_ici = false, bool cancel_iq = false, bool cancel_clipping = false,
                     const std::string &model = "clipper", double backoff_db = 6,
                     double smoothness = 2, int64_t oversample = 1, int64_t rounds = 5);

    /// Chooses "ls" or "mmse". Like the other setters, it acts from the next frame on.
    virtual void set_estimator(const std::string &estimator) = 0;

    /// Turns the tracking of phase and timing on or off.
    virtual void set_tracking(bool tracking) = 0;

    /// Turns the canceller of interference between carriers on or off.
    virtual void set_cancel_ici(bool cancel_ici) = 0;

    /// Turns the canceller of IQ imbalance on or off.
    virtual void set_cancel_iq(bool cancel_iq) = 0;

    /// Turns the canceller of the amplifier's distortion on or off.
    virtual void set_cancel_clipping(bool cancel_clipping) = 0;

    /// Sets the amplifier's input back-off in dB.
    virtual void set_backoff_db(double backoff_db) = 0;

    /// Sets Rapp's p.
    virtual void set_smoothness(double smoothness) = 0;

    /// The dictionary that the port `report` sends: snr_db, offset in carrier spacings, clock_ppm.
    virtual pmt::pmt_t report_message() = 0;
};

} // namespace gr::mclab

#endif
