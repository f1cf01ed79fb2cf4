#include "meter_block.h"

namespace gr::mclab {

meter_block::meter_block(size_t interval, const char *figure, const char *curve)
    : d_interval(interval), d_figure(figure), d_curve(curve)
{
    set_tag_propagation_policy(TPP_CUSTOM);
    message_port_register_out(pmt::mp("report"));
}

pmt::pmt_t meter_block::report_message()
{
    const auto guard = lock();
    return d_reading ? d_reading : read();
}

/// Any input will do, since an interval need not fit in a buffer.
void meter_block::forecast(int /*noutput_items*/, gr_vector_int &ninput_items_required)
{
    std::fill(ninput_items_required.begin(), ninput_items_required.end(), 1);
}

int meter_block::general_work(int noutput_items, gr_vector_int &ninput_items,
                              gr_vector_const_void_star &in, gr_vector_void_star &out)
{
    const auto guard = lock();
    const auto available = size_t(*std::min_element(ninput_items.begin(), ninput_items.end()));
    size_t used = 0, written = 0;
    while (used < available && (out.empty() || written < size_t(noutput_items))) {
        const size_t run = std::min(available - used, d_interval - d_place);
        take(samples(in[0]) + used, in.size() > 1 ? samples(in[1]) + used : nullptr, run, d_place);
        used += run;
        d_place = (d_place + run) % d_interval;
        if (d_place == 0)
            publish(out, written++);
    }
    move_tags(used, out.size(), [this](uint64_t offset) { return offset / d_interval; });
    consume_each(int(used));
    return out.empty() ? 0 : int(written);
}

void meter_block::publish(gr_vector_void_star &out, size_t index)
{
    d_reading = finish();
    if (!out.empty())
        static_cast<float *>(out[0])[index] = float(pmt::to_double(entry_of(d_reading, d_figure)));
    if (out.size() > 1) {
        const auto curve = pmt::f32vector_elements(entry_of(d_reading, d_curve));
        std::copy(curve.begin(), curve.end(), static_cast<float *>(out[1]) + index * curve.size());
    }
    message_port_pub(pmt::mp("report"), d_reading);
}

} // namespace gr::mclab
