#ifndef GNURADIO_MCLAB_AWGN_H
#define GNURADIO_MCLAB_AWGN_H

#include <gnuradio/block.h>
#include <gnuradio/mclab/api.h>

namespace gr::mclab {

/// Adds white Gaussian noise, set by Eb/N0. See mclab/awgn.h.
class GR_MCLAB_API awgn : virtual public gr::block {
public:
    using sptr = std::shared_ptr<awgn>;

    /// The noise power per sample is symbol_energy / (bits_per_symbol Eb/N0).
    /// @param ebn0_db the energy per information bit over the noise density, in dB
    /// @param bits_per_symbol information bits per constellation point
    /// @param symbol_energy of a received point; 0 to take it from the input's measured power
    /// @param seed fixes the noise
    static sptr make(double ebn0_db = 10, double bits_per_symbol = 4, double symbol_energy = 1,
                     int64_t seed = 0);

    /// The same for a signal that fills only part of the band.
    /// @param occupancy that share, which is the input's power over its symbol energy: the active
    /// carriers over the FFT size, or 1 over the samples per symbol
    static sptr make(double ebn0_db, double bits_per_symbol, double symbol_energy, int64_t seed,
                     double occupancy);

    /// Sets Eb/N0 in dB, from the next sample on.
    virtual void set_ebn0_db(double ebn0_db) = 0;

    /// Sets the information bits per constellation point.
    virtual void set_bits_per_symbol(double bits_per_symbol) = 0;

    /// Sets the energy of a received point; 0 has it measured.
    virtual void set_symbol_energy(double symbol_energy) = 0;

    /// Sets the share of the band that the signal fills, up to 1.
    virtual void set_occupancy(double occupancy) = 0;
};

} // namespace gr::mclab

#endif
