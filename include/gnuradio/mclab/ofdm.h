#ifndef GNURADIO_MCLAB_OFDM_H
#define GNURADIO_MCLAB_OFDM_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/parameters.h>

namespace gr::mclab {

/// Turns the active carriers of each symbol into prefix + fft_size samples. See mclab/ofdm.h.
class GR_MCLAB_API ofdm_modulator : virtual public gr::block {
public:
    using sptr = std::shared_ptr<ofdm_modulator>;

    /// `prefix` is in samples. `active` is a number of carriers around DC, 0 for all, or a list.
    static sptr make(int64_t fft_size = 64, int64_t prefix = 16, const active_carriers &active = 0);
};

/// The reverse, for a stream whose first sample starts a prefix.
class GR_MCLAB_API ofdm_demodulator : virtual public gr::block {
public:
    using sptr = std::shared_ptr<ofdm_demodulator>;

    /// Takes the modulator's parameters, and writes the active carriers in the same order.
    static sptr make(int64_t fft_size = 64, int64_t prefix = 16, const active_carriers &active = 0);
};

} // namespace gr::mclab

#endif
