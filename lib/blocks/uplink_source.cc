#include "convert/multirate.h"
#include "kernel_block.h"

#include <gnuradio/mclab/uplink_source.h>
#include <mclab/uplink.h>

namespace gr::mclab {

class uplink_source_impl final : public uplink_source, public kernel_block {
public:
    uplink_source_impl(const mclab_uplink &signal, uint64_t seed, unsigned pattern)
        : gr::block("uplink_source", ports(0, 0), sample_port(signal.kind == MCLAB_INPUT_REAL)),
          d_kernel(own(mclab_uplink_source_create_with_pattern, mclab_uplink_source_destroy,
                       &signal, seed, pattern)),
          d_n_carriers(signal.n_carriers)
    {
    }

    void set_carriers(const uplink &signal) override
    {
        const mcdd_settings settings(signal);
        if (settings.config()->uplink.n_carriers != d_n_carriers)
            throw std::invalid_argument("the number of carriers cannot change");
        const auto guard = lock();
        checked(mclab_uplink_source_set, d_kernel.get(), settings.config()->uplink.carriers);
    }

    int general_work(int noutput_items, gr_vector_int & /*ninput_items*/,
                     gr_vector_const_void_star & /*in*/, gr_vector_void_star &out) override
    {
        const auto guard = lock();
        mclab_uplink_source_process(d_kernel.get(), size_t(noutput_items), out[0]);
        return noutput_items;
    }

private:
    const handle<mclab_uplink_source> d_kernel;
    const size_t d_n_carriers;
};

uplink_source::sptr uplink_source::make(const uplink &signal, int64_t seed)
{
    return make_with_pattern(signal, seed, 23);
}

uplink_source::sptr uplink_source::make_with_pattern(const uplink &signal, int64_t seed,
                                                     int64_t pattern)
{
    return gnuradio::make_block_sptr<uplink_source_impl>(mcdd_settings(signal).config()->uplink,
                                                         count<uint64_t>("seed", seed),
                                                         count<unsigned>("pattern", pattern));
}

} // namespace gr::mclab
