#include "convert/band.h"
#include "convert/multirate.h"
#include "kernel_block.h"

#include <gnuradio/mclab/halfband_decimator.h>
#include <mclab/halfband.h>
#include <utility>

namespace gr::mclab {

class halfband_decimator_impl final : public halfband_decimator, public stepped_block {
public:
    halfband_decimator_impl(const mclab_halfband_config &config, const halfband_filter &filter,
                            mclab_sample_format format)
        : gr::block("halfband_decimator", ports(sample_size(config.real, format)),
                    sample_port(config.real)),
          d_config(config), d_format(format), d_filter(filter), d_kernel(make_kernel(filter))
    {
        set_step(config.decimation, 1);
        set_tag_delay(mclab_halfband_delay(d_kernel.get()));
    }

    void set_filter(const halfband_filter &filter) override
    {
        auto kernel = make_kernel(filter);
        const auto guard = lock();
        if (std::exchange(d_filter, filter) == filter)
            return;
        d_kernel.swap(kernel);
        set_tag_delay(mclab_halfband_delay(d_kernel.get()));
    }

    size_t delay() override
    {
        const auto guard = lock();
        return mclab_halfband_delay(d_kernel.get());
    }

private:
    handle<mclab_halfband> make_kernel(const halfband_filter &filter) const
    {
        auto config = d_config;
        config.filter = filter.spec();
        return own(mclab_halfband_create_cascade, mclab_halfband_destroy, &config);
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_halfband_process_format(d_kernel.get(), d_format, in[0],
                                      n_steps * d_config.decimation, out[0]);
    }

    const mclab_halfband_config d_config;
    const mclab_sample_format d_format;
    halfband_filter d_filter;
    handle<mclab_halfband> d_kernel;
};

halfband_decimator::sptr halfband_decimator::make(int64_t decimation, bool real, double passband,
                                                  const halfband_filter &filter)
{
    return make(decimation, real, passband, filter, "float");
}

halfband_decimator::sptr halfband_decimator::make(int64_t decimation, bool real, double passband,
                                                  const halfband_filter &filter,
                                                  const std::string &format)
{
    const mclab_halfband_config config{count("decimation", decimation), real, passband, {}};
    return gnuradio::make_block_sptr<halfband_decimator_impl>(config, filter, to_format(format));
}

} // namespace gr::mclab
