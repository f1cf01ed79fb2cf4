// Parameters that several blocks share.
#ifndef GNURADIO_MCLAB_PARAMETERS_H
#define GNURADIO_MCLAB_PARAMETERS_H

#include <gnuradio/gr_complex.h>
#include <gnuradio/mclab/api.h>
#include <mclab/halfband_design.h>
#include <string>
#include <variant>
#include <vector>

namespace gr::mclab {

/// A halfband filter: `taps` if given, else a design of `length` taps if that is not 0, else the
/// shortest design that reaches attenuation_db. See mclab/halfband_design.h.
struct GR_MCLAB_API halfband_filter {
    double attenuation_db = 70;
    std::string design = "equiripple"; ///< or "spline"
    int64_t length = 0;
    int64_t bits = 0;
    std::vector<float> taps;

    /// The filter as the core takes it. The result points into this object.
    mclab_halfband_spec spec() const;

    /// The taps that a stage uses to keep this fraction of its output band free of aliases.
    std::vector<float> design_taps(double passband) const;
};

/// An MF-TDMA signal. See mclab/uplink.h. Each list is empty for zeros, or has one value for all
/// carriers, or one for each.
struct uplink {
    int64_t carriers = 8;
    std::string kind = "complex"; ///< or "real" or "analytic"
    double spacing = 1.5, rolloff = 0.5;
    int64_t payload = 1000, gap = 0;
    std::vector<double> power_db, phase, timing, frequency;
};

/// 16, "16", "4x2" or "32x1". See mclab/qam.h.
using qam_name = std::variant<int64_t, std::string>;

/// The bits that one point of this constellation carries.
GR_MCLAB_API unsigned bits_per_symbol(const qam_name &qam);

/// A kind of OFDM burst. See mclab/burst.h.
struct frame_format {
    std::string kind = "lab"; ///< or "wifi"
    int64_t fft_size = 64, prefix = 16, active = 0;
    qam_name qam = 4;
    std::string code = "none";
    int64_t training_symbols = 8, data_symbols = 100;
    int64_t rate_mbps = 6, test_bytes = 500;
};

/// A number of carriers around DC, with 0 for all, or a list of them. See mclab/ofdm.h.
using active_carriers = std::variant<int64_t, std::vector<int>>;

/// Scales a channel's taps to unit energy.
GR_MCLAB_API std::vector<gr_complex> unit_energy(std::vector<gr_complex> taps);

} // namespace gr::mclab

#endif
