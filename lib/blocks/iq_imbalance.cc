#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/mclab/iq_imbalance.h>
#include <mclab/iq_imbalance.h>

namespace gr::mclab {

class iq_imbalance_impl final : public iq_imbalance, public stepped_block {
public:
    iq_imbalance_impl(double gain_db, double phase_deg)
        : gr::block("iq_imbalance", sample_port(), sample_port()), d_gain_db(gain_db),
          d_phase_deg(phase_deg)
    {
        live("gain_db", d_gain_db);
        live("phase_deg", d_phase_deg);
        apply_settings();
    }

    void set_gain_db(double value) override { set("gain_db", value); }
    void set_phase_deg(double value) override { set("phase_deg", value); }

private:
    void apply_settings() override
    {
        checked(mclab_iq_imbalance_init, &d_kernel, d_gain_db, d_phase_deg);
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_iq_imbalance_process(&d_kernel, samples(in[0]), n_steps, samples(out[0]));
    }

    double d_gain_db, d_phase_deg;
    mclab_iq_imbalance d_kernel{};
};

iq_imbalance::sptr iq_imbalance::make(double gain_db, double phase_deg)
{
    return gnuradio::make_block_sptr<iq_imbalance_impl>(gain_db, phase_deg);
}

} // namespace gr::mclab
