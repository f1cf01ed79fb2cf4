#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/mclab/impairments.h>

namespace gr::mclab {

class fading_impl final : public fading, public stepped_block {
public:
    fading_impl(const mclab_fading_config &config, double sample_rate, active_carriers active)
        : gr::block("fading", sample_port(),
                    io_signature::make(1, config.layout.fft_size ? 2 : 1, sizeof(gr_complex))),
          d_active(std::move(active)), d_config(config), d_sample_rate(sample_rate),
          d_step(config.layout.fft_size ? config.layout.prefix + config.layout.fft_size : 1)
    {
        d_config.layout =
            to_layout(int64_t(config.layout.fft_size), int64_t(config.layout.prefix), d_active);
        d_kernel = own(mclab_fading_create, mclab_fading_destroy, &d_config);
        set_step(d_step, d_step);
        set_second_output_step(carriers_in(d_config.layout));
        set_tag_delay(mclab_fading_delay(d_kernel.get()));
    }

    void set_doppler_hz(double doppler_hz) override
    {
        change(d_config, &mclab_fading_config::doppler, doppler_hz / d_sample_rate,
               [this](const auto &config) {
                   checked(mclab_fading_set_doppler, d_kernel.get(), config.doppler);
               });
    }

    void set_paths(const std::vector<mclab_path> &paths) override
    {
        const auto guard = lock();
        auto config = d_config;
        config.profile = {paths.data(), paths.size(), d_config.profile.interpolate};
        d_kernel = own(mclab_fading_create, mclab_fading_destroy, &config);
        mclab_fading_seek(d_kernel.get(), d_position);
    }

    size_t delay() override
    {
        const auto guard = lock();
        return mclab_fading_delay(d_kernel.get());
    }

private:
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        if (out.size() > 1)
            mclab_fading_process_symbols(d_kernel.get(), samples(in[0]), n_steps, samples(out[0]),
                                         samples(out[1]));
        else
            mclab_fading_process(d_kernel.get(), samples(in[0]), n_steps * d_step, samples(out[0]));
        d_position += n_steps * d_step;
    }

    const active_carriers d_active;
    mclab_fading_config d_config; // its paths are not kept
    const double d_sample_rate;
    const size_t d_step;
    handle<mclab_fading> d_kernel;
    uint64_t d_position = 0;
};

fading::sptr fading::make(const std::vector<mclab_path> &paths, double doppler_hz,
                          double sample_rate, int64_t block_length, bool interpolate,
                          int64_t fft_size, int64_t prefix, const active_carriers &active,
                          int64_t seed)
{
    const mclab_fading_config config{{paths.data(), paths.size(), interpolate},
                                     per_sample(doppler_hz, sample_rate),
                                     count<uint64_t>("block_length", block_length),
                                     to_layout(fft_size, prefix, active),
                                     count<uint64_t>("seed", seed)};
    return gnuradio::make_block_sptr<fading_impl>(config, sample_rate, active);
}

} // namespace gr::mclab
