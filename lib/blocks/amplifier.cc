#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/mclab/impairments.h>
#include <mclab/amplifier.h>

namespace gr::mclab {

class amplifier_impl final : public amplifier, public stepped_block {
public:
    explicit amplifier_impl(const mclab_amplifier_config &config)
        : gr::block("amplifier", sample_port(), sample_port()), d_config(config)
    {
        checked(mclab_amplifier_init, &d_kernel, &config);
    }

    void set_backoff_db(double value) override { set(&mclab_amplifier_config::backoff_db, value); }
    void set_input_power(double value) override
    {
        set(&mclab_amplifier_config::input_power, value);
    }
    void set_smoothness(double value) override { set(&mclab_amplifier_config::smoothness, value); }

    std::complex<double> gain() override
    {
        const auto now = kernel();
        return {now.gain_re, now.gain_im};
    }
    double distortion() override { return kernel().distortion; }
    double ibo_db() override { return kernel().ibo_db; }
    double obo_db() override { return kernel().obo_db; }

private:
    mclab_amplifier kernel()
    {
        const auto guard = lock();
        return d_kernel;
    }

    void set(double mclab_amplifier_config::*field, double value)
    {
        change(d_config, field, value,
               [this](const auto &config) { checked(mclab_amplifier_init, &d_kernel, &config); });
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_amplifier_process(&d_kernel, samples(in[0]), n_steps, samples(out[0]));
    }

    mclab_amplifier_config d_config;
    mclab_amplifier d_kernel{};
};

amplifier::sptr amplifier::make(const std::string &model, double backoff_db, bool at_output,
                                double input_power, double smoothness, bool normalize)
{
    return gnuradio::make_block_sptr<amplifier_impl>(mclab_amplifier_config{
        to_amplifier_model(model), backoff_db, at_output, input_power, smoothness, normalize});
}

} // namespace gr::mclab
