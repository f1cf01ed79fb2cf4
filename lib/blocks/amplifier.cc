#include "convert/common.h"
#include "level_block.h"

#include <gnuradio/mclab/impairments.h>
#include <mclab/amplifier.h>

namespace gr::mclab {

class amplifier_impl final : public amplifier, public level_block {
public:
    explicit amplifier_impl(const mclab_amplifier_config &config)
        : gr::block("amplifier", sample_port(), sample_port()),
          level_block("input_power", config.input_power), d_config(config)
    {
        build();
        live("backoff_db", d_config.backoff_db);
        live("smoothness", d_config.smoothness);
    }

    void set_backoff_db(double value) override { set("backoff_db", value); }
    void set_input_power(double value) override { set("input_power", value); }
    void set_smoothness(double value) override { set("smoothness", value); }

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

    void build()
    {
        auto config = d_config;
        config.input_power = power();
        checked(mclab_amplifier_init, &d_kernel, &config);
        d_saturation_ratio = d_kernel.saturation_power / config.input_power;
    }

    /// A new reading of the power only moves the saturation, which spares the model's integrals.
    void apply_settings() override
    {
        if (changing("backoff_db") || changing("smoothness") || changing("input_power"))
            build();
        else
            d_kernel.saturation_power = d_saturation_ratio * power();
    }

    void process_samples(const mclab_cf32 *in, size_t n, mclab_cf32 *out) override
    {
        mclab_amplifier_process(&d_kernel, in, n, out);
    }

    double d_saturation_ratio = 1;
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
