#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/mclab/impairments.h>

namespace gr::mclab {

class fading_impl final : public fading, public stepped_block {
public:
    fading_impl(const mclab_fading_config &config, double doppler_hz, double sample_rate,
                active_carriers active)
        : gr::block("fading", sample_port(),
                    io_signature::make(1, config.layout.fft_size ? 2 : 1, sizeof(gr_complex))),
          d_active(std::move(active)), d_config(config),
          d_paths(config.profile.paths, config.profile.paths + config.profile.n_paths),
          d_doppler_hz(doppler_hz), d_sample_rate(sample_rate),
          d_step(config.layout.fft_size ? config.layout.prefix + config.layout.fft_size : 1)
    {
        d_config.layout =
            to_layout(int64_t(config.layout.fft_size), int64_t(config.layout.prefix), d_active);
        d_kernel = make_kernel();
        set_step(d_step, d_step);
        set_second_output_step(carriers_in(d_config.layout));
        set_tag_delay(mclab_fading_delay(d_kernel.get()));
        live("paths", d_paths);
        live("doppler_hz", d_doppler_hz);
        live("sample_rate", d_sample_rate);
    }

    void set_doppler_hz(double value) override { set("doppler_hz", value); }
    void set_paths(const std::vector<mclab_path> &paths) override { set("paths", paths); }
    void set_sample_rate(double value) override { set("sample_rate", value); }

    size_t delay() override
    {
        const auto guard = lock();
        return mclab_fading_delay(d_kernel.get());
    }

private:
    handle<mclab_fading> make_kernel() const
    {
        auto config = d_config;
        config.profile = {d_paths.data(), d_paths.size(), d_config.profile.interpolate};
        config.doppler = per_sample(d_doppler_hz, d_sample_rate);
        return own(mclab_fading_create, mclab_fading_destroy, &config);
    }

    void apply_settings() override
    {
        if (changing("paths")) {
            auto kernel = make_kernel();
            mclab_fading_continue(kernel.get(), d_kernel.get());
            d_kernel.swap(kernel);
        }
        else
            checked(mclab_fading_set_doppler, d_kernel.get(),
                    per_sample(d_doppler_hz, d_sample_rate));
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        if (out.size() > 1)
            mclab_fading_process_symbols(d_kernel.get(), samples(in[0]), n_steps, samples(out[0]),
                                         samples(out[1]));
        else
            mclab_fading_process(d_kernel.get(), samples(in[0]), n_steps * d_step, samples(out[0]));
    }

    const active_carriers d_active;
    mclab_fading_config d_config; // its paths and its Doppler frequency come from the next three
    std::vector<mclab_path> d_paths;
    double d_doppler_hz, d_sample_rate;
    const size_t d_step;
    handle<mclab_fading> d_kernel;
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
    return gnuradio::make_block_sptr<fading_impl>(config, doppler_hz, sample_rate, active);
}

} // namespace gr::mclab
