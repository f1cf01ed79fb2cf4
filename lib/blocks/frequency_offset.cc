#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/mclab/impairments.h>
#include <mclab/oscillator.h>

namespace gr::mclab {

class frequency_offset_impl final : public frequency_offset, public stepped_block {
    struct settings {
        double offset_hz, sample_rate, linewidth_hz;
    };

public:
    frequency_offset_impl(double offset_hz, double sample_rate, double linewidth_hz, uint64_t seed)
        : gr::block("frequency_offset", sample_port(), sample_port()), d_settings{offset_hz,
                                                                                  sample_rate,
                                                                                  linewidth_hz},
          d_kernel(own(mclab_oscillator_create, mclab_oscillator_destroy,
                       per_sample(offset_hz, sample_rate), linewidth_hz / sample_rate, seed))
    {
    }

    void set_offset_hz(double value) override { set(&settings::offset_hz, value); }
    void set_sample_rate(double value) override { set(&settings::sample_rate, value); }
    void set_linewidth_hz(double value) override { set(&settings::linewidth_hz, value); }

private:
    void set(double settings::*field, double value)
    {
        change(d_settings, field, value, [this](const settings &now) {
            checked(mclab_oscillator_set, d_kernel.get(),
                    per_sample(now.offset_hz, now.sample_rate), now.linewidth_hz / now.sample_rate);
        });
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_oscillator_process(d_kernel.get(), samples(in[0]), n_steps, samples(out[0]));
    }

    settings d_settings;
    const handle<mclab_oscillator> d_kernel;
};

frequency_offset::sptr frequency_offset::make(double offset_hz, double sample_rate,
                                              double linewidth_hz, int64_t seed)
{
    return gnuradio::make_block_sptr<frequency_offset_impl>(offset_hz, sample_rate, linewidth_hz,
                                                            count<uint64_t>("seed", seed));
}

} // namespace gr::mclab
