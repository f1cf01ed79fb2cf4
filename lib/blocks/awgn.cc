#include "level_block.h"

#include <gnuradio/mclab/awgn.h>
#include <mclab/awgn.h>

namespace gr::mclab {

class awgn_impl final : public awgn, public level_block {
public:
    awgn_impl(const mclab_noise_level &level, uint64_t seed, double occupancy)
        : gr::block("awgn", sample_port(), sample_port()),
          level_block("symbol_energy", level.symbol_energy), d_level(level), d_occupancy(occupancy)
    {
        d_kernel = own(mclab_awgn_create, mclab_awgn_destroy, present_level(), seed);
        live("ebn0_db", d_level.ebn0_db);
        live("bits_per_symbol", d_level.bits_per_symbol);
        live("occupancy", d_occupancy);
    }

    void set_ebn0_db(double value) override { set("ebn0_db", value); }
    void set_bits_per_symbol(double value) override { set("bits_per_symbol", value); }
    void set_symbol_energy(double value) override { set("symbol_energy", value); }
    void set_occupancy(double value) override { set("occupancy", value); }

private:
    const mclab_noise_level *present_level()
    {
        if (!(d_occupancy >= 1e-6 && d_occupancy <= 1))
            throw std::invalid_argument("occupancy must be from 1e-6 to 1");
        d_level.symbol_energy = power();
        return &d_level;
    }

    void apply_settings() override { checked(mclab_awgn_set, d_kernel.get(), present_level()); }

    double expected_ratio() const override { return d_occupancy; }

    /// A stated energy is the mean over all fading, and the occupancy is often left at 1 when it is
    /// less. So the input may be 6 dB stronger or 12 dB weaker without any mistake.
    bool is_far(double ratio) const override { return ratio > 4 || ratio < 1 / 16.0; }

    void process_samples(const mclab_cf32 *in, size_t n, mclab_cf32 *out) override
    {
        mclab_awgn_process(d_kernel.get(), in, n, out);
    }

    mclab_noise_level d_level;
    double d_occupancy;
    handle<mclab_awgn> d_kernel;
};

awgn::sptr awgn::make(double ebn0_db, double bits_per_symbol, double symbol_energy, int64_t seed)
{
    return make(ebn0_db, bits_per_symbol, symbol_energy, seed, 1);
}

awgn::sptr awgn::make(double ebn0_db, double bits_per_symbol, double symbol_energy, int64_t seed,
                      double occupancy)
{
    return gnuradio::make_block_sptr<awgn_impl>(
        mclab_noise_level{ebn0_db, bits_per_symbol, symbol_energy}, count<uint64_t>("seed", seed),
        occupancy);
}

} // namespace gr::mclab
