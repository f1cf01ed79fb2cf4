#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/mclab/iq_imbalance.h>
#include <mclab/iq_imbalance.h>

namespace gr::mclab {

class iq_imbalance_impl final : public iq_imbalance, public stepped_block {
    struct settings {
        double gain_db, phase_deg;
    };

public:
    iq_imbalance_impl(double gain_db, double phase_deg)
        : gr::block("iq_imbalance", sample_port(), sample_port()), d_settings{gain_db, phase_deg}
    {
        apply(d_settings);
    }

    void set_gain_db(double value) override { set(&settings::gain_db, value); }
    void set_phase_deg(double value) override { set(&settings::phase_deg, value); }

private:
    void set(double settings::*field, double value)
    {
        change(d_settings, field, value, [this](const settings &now) { apply(now); });
    }

    void apply(const settings &now)
    {
        checked(mclab_iq_imbalance_init, &d_kernel, now.gain_db, now.phase_deg);
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_iq_imbalance_process(&d_kernel, samples(in[0]), n_steps, samples(out[0]));
    }

    settings d_settings;
    mclab_iq_imbalance d_kernel{};
};

iq_imbalance::sptr iq_imbalance::make(double gain_db, double phase_deg)
{
    return gnuradio::make_block_sptr<iq_imbalance_impl>(gain_db, phase_deg);
}

} // namespace gr::mclab
