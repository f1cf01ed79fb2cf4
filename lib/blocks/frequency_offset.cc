#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/mclab/impairments.h>
#include <mclab/oscillator.h>

namespace gr::mclab {

class frequency_offset_impl final : public frequency_offset, public stepped_block {
public:
    frequency_offset_impl(double offset_hz, double sample_rate, double linewidth_hz, uint64_t seed)
        : gr::block("frequency_offset", sample_port(), sample_port()), d_offset_hz(offset_hz),
          d_sample_rate(sample_rate), d_linewidth_hz(linewidth_hz),
          d_kernel(own(mclab_oscillator_create, mclab_oscillator_destroy,
                       per_sample(offset_hz, sample_rate), linewidth_hz / sample_rate, seed))
    {
        live("offset_hz", d_offset_hz);
        live("sample_rate", d_sample_rate);
        live("linewidth_hz", d_linewidth_hz);
    }

    void set_offset_hz(double value) override { set("offset_hz", value); }
    void set_sample_rate(double value) override { set("sample_rate", value); }
    void set_linewidth_hz(double value) override { set("linewidth_hz", value); }

private:
    void apply_settings() override
    {
        checked(mclab_oscillator_set, d_kernel.get(), per_sample(d_offset_hz, d_sample_rate),
                d_linewidth_hz / d_sample_rate);
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_oscillator_process(d_kernel.get(), samples(in[0]), n_steps, samples(out[0]));
    }

    double d_offset_hz, d_sample_rate, d_linewidth_hz;
    const handle<mclab_oscillator> d_kernel;
};

frequency_offset::sptr frequency_offset::make(double offset_hz, double sample_rate,
                                              double linewidth_hz, int64_t seed)
{
    return gnuradio::make_block_sptr<frequency_offset_impl>(offset_hz, sample_rate, linewidth_hz,
                                                            count<uint64_t>("seed", seed));
}

} // namespace gr::mclab
