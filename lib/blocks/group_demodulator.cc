#include "convert/multirate.h"
#include "kernel_block.h"

#include <gnuradio/mclab/group_demodulator.h>
#include <mclab/group_demodulator.h>

namespace gr::mclab {

struct demodulator_settings {
    uplink signal;
    halfband_filter filter;
    int64_t detection_taps;
    std::vector<int64_t> selected;
    std::string structure;

    handle<mclab_group_demodulator> make_kernel(uint64_t first) const
    {
        return own(mclab_group_demodulator_create, mclab_group_demodulator_destroy,
                   mcdd_settings(signal, filter, detection_taps, selected, structure).config(),
                   first);
    }
};

class group_demodulator_impl final : public group_demodulator, public kernel_block {
public:
    group_demodulator_impl(demodulator_settings settings, bool points)
        : gr::block("group_demodulator", sample_port(settings.signal.kind == "real"),
                    sample_port()),
          d_settings(std::move(settings)), d_kernel(d_settings.make_kernel(0)),
          d_written(mclab_group_demodulator_outputs(d_kernel.get())), d_points(points)
    {
        set_output_signature(ports(points ? sizeof(gr_complex) : 1, d_written.size()));
        set_output_multiple(16); // the kernel needs room for a few symbols
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_filter(const halfband_filter &filter) override
    {
        set(&demodulator_settings::filter, filter);
    }
    void set_detection_taps(int64_t detection_taps) override
    {
        set(&demodulator_settings::detection_taps, detection_taps);
    }

    std::vector<uint64_t> bursts() override
    {
        const auto guard = lock();
        std::vector<uint64_t> found(d_written.size());
        for (size_t output = 0; output < found.size(); output++)
            found[output] = mclab_group_demodulator_bursts(d_kernel.get(), output);
        return found;
    }

    void forecast(int /*noutput_items*/, gr_vector_int &required) override { required[0] = 1; }

    int general_work(int noutput_items, gr_vector_int &available, gr_vector_const_void_star &in,
                     gr_vector_void_star &out) override
    {
        const auto guard = lock();
        const size_t per_symbol = d_points ? 1 : 2,
                     n = std::min<size_t>(
                         available[0],
                         mclab_group_demodulator_fits(d_kernel.get(), noutput_items / per_symbol));
        mclab_group_demodulator_process(
            d_kernel.get(), in[0], n,
            d_points ? reinterpret_cast<mclab_cf32 *const *>(out.data()) : nullptr,
            d_points ? nullptr : reinterpret_cast<uint8_t *const *>(out.data()), d_written.data());
        d_n_read += n;
        consume_each(int(n));
        for (size_t output = 0; output < d_written.size(); output++)
            produce(int(output), int(d_written[output] * per_symbol));
        return WORK_CALLED_PRODUCE;
    }

private:
    template <class Value>
    void set(Value demodulator_settings::*field, const Value &value)
    {
        change(d_settings, field, value, [&](const demodulator_settings &changed) {
            if (!(changed.*field == d_settings.*field))
                d_kernel = changed.make_kernel(d_n_read);
        });
    }

    demodulator_settings d_settings;
    handle<mclab_group_demodulator> d_kernel;
    std::vector<size_t> d_written;
    uint64_t d_n_read = 0;
    const bool d_points;
};

group_demodulator::sptr group_demodulator::make(const uplink &signal, const halfband_filter &filter,
                                                int64_t detection_taps,
                                                const std::vector<int64_t> &selected,
                                                const std::string &structure,
                                                const std::string &output)
{
    return gnuradio::make_block_sptr<group_demodulator_impl>(
        demodulator_settings{signal, filter, detection_taps, selected, structure},
        choice("output", output, {"bits", "points"}) == 1);
}

} // namespace gr::mclab
