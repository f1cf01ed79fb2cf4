#include "estimator_block.h"

#include <cstring>
#include <utility>

namespace gr::mclab {

estimator_block::estimator_block(size_t lanes, size_t n_used, size_t period)
    : d_n_used(n_used), d_period(period), d_message(adc_to_pmt(make_adc({}, {}, lanes)))
{
    message_port_register_out(pmt::mp("adc"));
}

pmt::pmt_t estimator_block::message()
{
    const auto guard = lock();
    return d_message;
}

std::string estimator_block::status()
{
    const auto guard = lock();
    return d_status;
}

int estimator_block::general_work(int noutput_items, gr_vector_int &ninput_items,
                                  gr_vector_const_void_star &in, gr_vector_void_star &out)
{
    const auto guard = lock();
    const size_t item_size = input_signature()->sizeof_stream_item(0);
    const size_t available = std::min(ninput_items[0], out.empty() ? INT_MAX : noutput_items);
    for (size_t done = 0, run; done < available; done += run, d_position += run) {
        const size_t place = d_position % d_period;
        run = std::min(available - done, (place < d_n_used ? d_n_used : d_period) - place);
        if (place < d_n_used)
            take(static_cast<const char *>(in[0]) + done * item_size, run, place);
        if (place + run == d_n_used)
            estimate(d_position - place);
        if (const auto fresh = std::exchange(d_fresh, {}); fresh && !out.empty())
            add_item_tag(0, nitems_written(0) + done + run, pmt::mp("mclab_set"),
                         change_from_estimate(fresh, {"channel"}), alias_pmt());
    }
    if (!out.empty())
        std::memcpy(out[0], in[0], available * item_size);
    consume_each(int(available));
    return out.empty() ? 0 : int(available);
}

void estimator_block::publish(const mclab_adc &adc,
                              std::initializer_list<std::pair<const char *, pmt::pmt_t>> entries)
{
    d_fresh = d_message = pmt::dict_update(adc_to_pmt(adc), dictionary_of(entries));
    d_status = "good";
    message_port_pub(pmt::mp("adc"), d_message);
}

void estimator_block::hold(const std::string &reason)
{
    if (reason != d_status)
        warn("holding the last estimate: " + reason);
    d_status = reason;
}

} // namespace gr::mclab
