#include "convert/multirate.h"
#include "kernel_block.h"

#include <gnuradio/mclab/uplink_source.h>
#include <mclab/uplink.h>

namespace gr::mclab {

class uplink_source_impl final : public uplink_source, public kernel_block {
public:
    uplink_source_impl(const uplink &signal, uint64_t seed, unsigned pattern)
        : gr::block("uplink_source", ports(0, 0), sample_port(signal.kind == "real")),
          d_signal(signal), d_seed(seed), d_pattern(pattern), d_kernel(make_kernel(signal))
    {
    }

    void set_carriers(const uplink &signal) override
    {
        const auto guard = lock();
        uplink changed = signal;
        changed.kind = d_signal.kind;
        if (d_started && layout_of(changed) == layout_of(d_signal))
            checked(mclab_uplink_source_set, d_kernel.get(),
                    mcdd_settings(changed).config()->uplink.carriers);
        else
            d_kernel = make_kernel(changed);
        d_signal = changed;
    }

    int general_work(int noutput_items, gr_vector_int & /*ninput_items*/,
                     gr_vector_const_void_star & /*in*/, gr_vector_void_star &out) override
    {
        const auto guard = lock();
        mclab_uplink_source_process(d_kernel.get(), size_t(noutput_items), out[0]);
        d_started = true;
        return noutput_items;
    }

private:
    static std::tuple<int64_t, double, double, int64_t, int64_t> layout_of(const uplink &signal)
    {
        return {signal.carriers, signal.spacing, signal.rolloff, signal.payload, signal.gap};
    }

    handle<mclab_uplink_source> make_kernel(const uplink &signal) const
    {
        return own(mclab_uplink_source_create_with_pattern, mclab_uplink_source_destroy,
                   &mcdd_settings(signal).config()->uplink, d_seed, d_pattern);
    }

    uplink d_signal;
    const uint64_t d_seed;
    const unsigned d_pattern;
    handle<mclab_uplink_source> d_kernel;
    bool d_started = false;
};

uplink_source::sptr uplink_source::make(const uplink &signal, int64_t seed)
{
    return make_with_pattern(signal, seed, 23);
}

uplink_source::sptr uplink_source::make_with_pattern(const uplink &signal, int64_t seed,
                                                     int64_t pattern)
{
    return gnuradio::make_block_sptr<uplink_source_impl>(signal, count<uint64_t>("seed", seed),
                                                         count<unsigned>("pattern", pattern));
}

} // namespace gr::mclab
