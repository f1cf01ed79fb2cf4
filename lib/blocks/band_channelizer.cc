#include "convert/band.h"
#include "long_calls.h"

#include <sstream>

namespace gr::mclab {

int64_t channels_in(double sample_rate, double spacing, const std::string &kind)
{
    const double channels = sample_rate / spacing / (kind == "complex" ? 1 : 2);
    if (channels > 1 && channels < 1e9 && std::abs(channels / std::round(channels) - 1) < 1e-9)
        return std::llround(channels);
    std::ostringstream text;
    text << "a spacing of " << spacing << " Hz at a sample rate of " << sample_rate << " gives "
         << channels << " channels, but they must be a whole number from 2; the channel bank takes "
         << "any raster";
    throw std::invalid_argument(text.str());
}

class band_channelizer_impl final : public band_channelizer, public with_long_calls<stepped_block> {
public:
    band_channelizer_impl(const band_plan &plan, bool vector_output, const std::string &format,
                          const std::string &engine)
        : gr::block("band_channelizer", ports(sample_size(plan.kind == "real", to_format(format))),
                    sample_port()),
          d_plan(plan), d_format(format), d_engine(engine),
          d_kernel(make_band_channelizer(plan, format, engine)), d_vector_output(vector_output)
    {
        set_output_signature(vector_output ? ports(shape().outputs * sizeof(gr_complex))
                                           : ports(sizeof(gr_complex), shape().outputs));
        set_step(shape().frame, shape().oversample);
        set_tag_delay(shape().delay);
    }

    void set_filter(const channel_filter &filter) override { set(&band_plan::filter, filter); }
    void set_selected(const std::vector<int64_t> &selected) override
    {
        set(&band_plan::selected, selected);
    }

    size_t delay() override
    {
        const auto guard = lock();
        return shape().delay;
    }

    double decimation() override { return 1 / relative_rate(); }

    std::vector<double> centers() override
    {
        const auto guard = lock();
        return centers_of(d_kernel.get());
    }

    std::string engine() override
    {
        const auto guard = lock();
        return engine_of(d_kernel.get());
    }

private:
    const mclab_band_shape &shape() const { return *mclab_band_channelizer_shape(d_kernel.get()); }

    static auto fields_of(const band_plan &plan)
    {
        const channel_filter &filter = plan.filter;
        return std::tie(plan.selected, filter.clean, filter.passband, filter.stopband,
                        filter.attenuation_db, filter.ripple_db, filter.taps);
    }

    /// The outputs' phases repeat every two frames, so this lets another engine keep them.
    void skip_a_frame(mclab_band_channelizer *kernel) const
    {
        std::vector<mclab_cf32> zeros(shape().frame), out(shape().oversample * shape().outputs);
        mclab_band_channelizer_process_interleaved(kernel, zeros.data(), zeros.size(), out.data());
    }

    template <class Value>
    void set(Value band_plan::*field, const Value &value)
    {
        change(d_plan, field, value, [&](const band_plan &changed) {
            if (fields_of(changed) == fields_of(d_plan))
                return;
            auto kernel = make_band_channelizer(changed, d_format, d_engine);
            if (mclab_band_channelizer_shape(kernel.get())->outputs != shape().outputs)
                throw std::invalid_argument("the number of selected channels cannot change");
            if (engine_of(kernel.get()) != engine_of(d_kernel.get()) && d_odd)
                skip_a_frame(kernel.get());
            mclab_band_channelizer_continue(kernel.get(), d_kernel.get());
            d_kernel.swap(kernel);
            set_tag_delay(shape().delay);
        });
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        const size_t n = n_steps * shape().frame;
        d_odd ^= n_steps % 2;
        if (d_vector_output)
            mclab_band_channelizer_process_interleaved(d_kernel.get(), in[0], n, samples(out[0]));
        else
            mclab_band_channelizer_process(d_kernel.get(), in[0], n,
                                           reinterpret_cast<mclab_cf32 *const *>(out.data()));
    }

    band_plan d_plan;
    const std::string d_format, d_engine;
    handle<mclab_band_channelizer> d_kernel;
    const bool d_vector_output;
    bool d_odd = false; ///< the number of the next frame
};

band_channelizer::sptr band_channelizer::make(const band_plan &plan, bool vector_output,
                                              const std::string &format, const std::string &engine)
{
    return gnuradio::make_block_sptr<band_channelizer_impl>(plan, vector_output, format, engine);
}

class band_synthesizer_impl final : public band_synthesizer, public stepped_block {
public:
    band_synthesizer_impl(const band_plan &plan, bool vector_input)
        : gr::block("band_synthesizer", sample_port(), sample_port(plan.kind == "real")),
          d_kernel(make_band_synthesizer(plan)),
          d_shape(*mclab_band_synthesizer_shape(d_kernel.get())), d_channels(d_shape.outputs),
          d_vector_input(vector_input)
    {
        set_input_signature(vector_input ? ports(d_shape.outputs * sizeof(gr_complex))
                                         : ports(sizeof(gr_complex), d_shape.outputs));
        set_step(d_shape.oversample, d_shape.frame);
        set_tag_delay(d_shape.delay * d_shape.oversample / d_shape.frame);
    }

    size_t delay() override { return d_shape.delay; }
    double error_db() override { return mclab_band_synthesizer_error_db(d_kernel.get()); }

private:
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        for (size_t k = 0; k < d_channels.size(); k++)
            d_channels[k] = d_vector_input ? samples(in[0]) + k : samples(in[k]);
        mclab_band_synthesizer_process(d_kernel.get(), d_channels.data(),
                                       d_vector_input ? d_channels.size() : 1, n_steps, out[0]);
    }

    const handle<mclab_band_synthesizer> d_kernel;
    const mclab_band_shape d_shape;
    std::vector<const mclab_cf32 *> d_channels;
    const bool d_vector_input;
};

band_synthesizer::sptr band_synthesizer::make(const band_plan &plan, bool vector_input)
{
    return gnuradio::make_block_sptr<band_synthesizer_impl>(plan, vector_input);
}

} // namespace gr::mclab
