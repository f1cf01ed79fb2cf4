#include "convert/band.h"
#include "convert/multirate.h"
#include "long_calls.h"

#include <gnuradio/mclab/channelizer.h>

namespace gr::mclab {

using channelizer_maker = std::function<handle<mclab_channelizer>(const halfband_filter &)>;

class channelizer_impl final : public channelizer, public with_long_calls<stepped_block> {
public:
    channelizer_impl(channelizer_maker make_kernel, const halfband_filter &filter, size_t item_size,
                     bool vector_output)
        : gr::block("channelizer", ports(item_size), sample_port()),
          d_make_kernel(std::move(make_kernel)), d_filter(filter), d_kernel(d_make_kernel(filter)),
          d_decimation(mclab_channelizer_decimation(d_kernel.get())), d_vector_output(vector_output)
    {
        const size_t n = mclab_channelizer_outputs(d_kernel.get());
        set_output_signature(vector_output ? ports(n * sizeof(gr_complex))
                                           : ports(sizeof(gr_complex), n));
        set_step(d_decimation, 1);
        set_tag_delay(mclab_channelizer_delay(d_kernel.get()));
    }

    void set_filter(const halfband_filter &filter) override
    {
        auto kernel = d_make_kernel(filter);
        const auto guard = lock();
        if (std::exchange(d_filter, filter) == filter)
            return;
        mclab_channelizer_continue(kernel.get(), d_kernel.get());
        d_kernel.swap(kernel);
        set_tag_delay(mclab_channelizer_delay(d_kernel.get()));
    }

    size_t delay() override
    {
        const auto guard = lock();
        return mclab_channelizer_delay(d_kernel.get());
    }

    size_t decimation() override { return d_decimation; }

    std::vector<double> centers() override
    {
        const auto guard = lock();
        return centers_of(d_kernel.get());
    }

private:
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        const size_t n = n_steps * d_decimation;
        if (d_vector_output)
            mclab_channelizer_process_interleaved(d_kernel.get(), in[0], n, samples(out[0]));
        else
            mclab_channelizer_process(d_kernel.get(), in[0], n,
                                      reinterpret_cast<mclab_cf32 *const *>(out.data()));
    }

    const channelizer_maker d_make_kernel;
    halfband_filter d_filter;
    handle<mclab_channelizer> d_kernel;
    const size_t d_decimation;
    const bool d_vector_output;
};

channelizer::sptr channelizer::make(int64_t channels, const std::string &input,
                                    const std::vector<int64_t> &selected, bool vector_output,
                                    bool dc_centered, const halfband_filter &filter)
{
    return make(channels, input, selected, vector_output, dc_centered, filter, "float");
}

channelizer::sptr channelizer::make(int64_t channels, const std::string &input,
                                    const std::vector<int64_t> &selected, bool vector_output,
                                    bool dc_centered, const halfband_filter &filter,
                                    const std::string &format)
{
    const auto make_kernel = [=](const halfband_filter &wanted) {
        auto kernel = make_channelizer(channels, input, selected, dc_centered, wanted);
        checked(mclab_channelizer_set_format, kernel.get(), to_format(format));
        return kernel;
    };
    return gnuradio::make_block_sptr<channelizer_impl>(
        make_kernel, filter, sample_size(input == "real", to_format(format)), vector_output);
}

} // namespace gr::mclab
