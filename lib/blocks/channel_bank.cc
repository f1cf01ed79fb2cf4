#include "convert/band.h"
#include "long_calls.h"

namespace gr::mclab {

class channel_bank_impl final : public channel_bank, public with_long_calls<kernel_block> {
public:
    channel_bank_impl(const channel_list &list, bool real, const std::string &format)
        : gr::block("channel_bank", ports(sample_size(real, to_format(format))), sample_port()),
          d_list(list), d_kernel(make_channel_bank(list, real, format)),
          d_decimations(decimations_of(d_kernel.get())), d_written(d_decimations.size()),
          d_least(*std::min_element(d_decimations.begin(), d_decimations.end()))
    {
        set_output_signature(ports(sizeof(gr_complex), d_decimations.size()));
        set_relative_rate(1, d_least);
        set_tag_propagation_policy(TPP_CUSTOM);
        on_message("tune", [this](const pmt::pmt_t &message) { tune_one(message); });
    }

    void set_channels(const std::vector<double> &centers,
                      const std::vector<double> &widths) override
    {
        if (centers.size() != d_decimations.size())
            throw std::invalid_argument("the number of centers cannot change");
        const auto guard = lock();
        tune(centers, widths);
    }

    std::vector<size_t> decimations() override { return d_decimations; }
    size_t delay() override { return mclab_channel_bank_delay(d_kernel.get()); }

    void forecast(int /*noutput_items*/, gr_vector_int &required) override { required[0] = 1; }

    int general_work(int noutput_items, gr_vector_int &available, gr_vector_const_void_star &in,
                     gr_vector_void_star &out) override
    {
        const auto guard = lock();
        const size_t n = std::min<size_t>(available[0], noutput_items * d_least);
        mclab_channel_bank_process(d_kernel.get(), in[0], n,
                                   reinterpret_cast<mclab_cf32 *const *>(out.data()),
                                   d_written.data());
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, n);
        for (unsigned port = 0; port < d_written.size(); port++) {
            for (tag_t tag : tags) {
                tag.offset = (tag.offset + delay() + d_decimations[port] / 2) / d_decimations[port];
                add_item_tag(port, tag);
            }
            produce(int(port), int(d_written[port]));
        }
        consume_each(int(n));
        return WORK_CALLED_PRODUCE;
    }

private:
    void tune(const std::vector<double> &centers, const std::vector<double> &widths)
    {
        channel_list changed = d_list;
        changed.centers = centers;
        changed.widths = widths;
        checked(mclab_channel_bank_tune, d_kernel.get(), to_bank_channels(changed).data());
        d_list = changed;
    }

    void tune_one(const pmt::pmt_t &message)
    {
        const pmt::pmt_t channel = entry_of(message, "channel"),
                         center = entry_of(message, "center"), width = entry_of(message, "width");
        if (!center && !width)
            throw std::invalid_argument("it has neither center nor width");
        const size_t n = d_decimations.size(),
                     k = channel ? within("channel", pmt::to_long(channel), 0, int64_t(n) - 1) : 0;
        const auto guard = lock();
        auto centers = d_list.centers, widths = d_list.widths;
        widths.resize(n, d_list.widths[0]);
        if (center)
            centers[k] = pmt::to_double(center);
        if (width)
            widths[k] = pmt::to_double(width);
        tune(centers, widths);
    }

    channel_list d_list;
    const handle<mclab_channel_bank> d_kernel;
    const std::vector<size_t> d_decimations;
    std::vector<size_t> d_written;
    const size_t d_least; ///< decimation
};

channel_bank::sptr channel_bank::make(const channel_list &channels, bool real,
                                      const std::string &format)
{
    return gnuradio::make_block_sptr<channel_bank_impl>(channels, real, format);
}

} // namespace gr::mclab
