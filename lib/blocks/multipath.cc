#include "kernel_block.h"

#include <gnuradio/mclab/multipath.h>
#include <mclab/fir.h>

namespace gr::mclab {

class multipath_impl final : public multipath, public stepped_block {
public:
    explicit multipath_impl(const std::vector<gr_complex> &taps)
        : gr::block("multipath", sample_port(), sample_port()), d_taps(taps),
          d_kernel(make_kernel())
    {
        live("taps", d_taps);
    }

    void set_taps(const std::vector<gr_complex> &taps) override { set("taps", taps); }

private:
    handle<mclab_fir> make_kernel() const
    {
        return own(mclab_fir_create, mclab_fir_destroy, samples(d_taps.data()), d_taps.size());
    }

    void apply_settings() override
    {
        auto kernel = make_kernel();
        mclab_fir_continue(kernel.get(), d_kernel.get());
        d_kernel.swap(kernel);
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_fir_process(d_kernel.get(), samples(in[0]), n_steps, samples(out[0]));
    }

    std::vector<gr_complex> d_taps;
    handle<mclab_fir> d_kernel;
};

multipath::sptr multipath::make(const std::vector<gr_complex> &taps)
{
    return gnuradio::make_block_sptr<multipath_impl>(taps);
}

} // namespace gr::mclab
