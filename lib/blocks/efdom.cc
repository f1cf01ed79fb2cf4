#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/mclab/impairments.h>
#include <mclab/efdom.h>

namespace gr::mclab {

class efdom_impl final : public efdom, public stepped_block {
public:
    efdom_impl(std::vector<mclab_path> paths, active_carriers active, int64_t fft_size,
               int64_t prefix, const mclab_efdom_config &config)
        : gr::block("efdom", sample_port(), ports(sizeof(gr_complex), 2)),
          d_paths(std::move(paths)), d_active(std::move(active)), d_config(config)
    {
        d_config.profile = {d_paths.data(), d_paths.size(), false};
        d_config.layout = to_layout(fft_size, prefix, d_active);
        d_kernel = own(mclab_efdom_create, mclab_efdom_destroy, &d_config);
        d_step = config.n_symbols * carriers_in(d_config.layout);
        set_step(d_step, d_step);
        set_tag_delay(0);
        live("doppler", d_config.doppler);
    }

    void set_doppler(double doppler) override { set("doppler", doppler); }

private:
    void apply_settings() override
    {
        d_kernel = own(mclab_efdom_create, mclab_efdom_destroy, &d_config);
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        for (size_t at = 0; at < n_steps * d_step; at += d_step)
            mclab_efdom_process(d_kernel.get(), d_number++, samples(in[0]) + at,
                                samples(out[0]) + at, samples(out[1]) + at);
    }

    const std::vector<mclab_path> d_paths;
    const active_carriers d_active;
    mclab_efdom_config d_config;
    handle<mclab_efdom> d_kernel;
    size_t d_step;
    uint64_t d_number = 0;
};

efdom::sptr efdom::make(const std::vector<mclab_path> &paths, double doppler, int64_t fft_size,
                        int64_t prefix, const active_carriers &active, int64_t symbols,
                        const std::vector<std::string> &left_out, int64_t seed)
{
    const mclab_efdom_config config{{},
                                    doppler,
                                    {},
                                    count("symbols", symbols),
                                    to_efdom_parts(left_out),
                                    count<uint64_t>("seed", seed)};
    return gnuradio::make_block_sptr<efdom_impl>(paths, active, fft_size, prefix, config);
}

} // namespace gr::mclab
