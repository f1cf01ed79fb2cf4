#include "kernel_block.h"

#include <gnuradio/fft/fft.h>
#include <mclab/fft.h>
#include <mclab/simd.h>

namespace gr::mclab {

namespace {

// GNU Radio's own blocks plan FFTs in the same process, under this mutex.
__attribute__((constructor)) void share_the_planner_lock()
{
    mclab_fft_set_planner_lock([] { fft::planner::mutex().lock(); },
                               [] { fft::planner::mutex().unlock(); });
}

} // namespace

bool kernel_block::start()
{
    mclab_simd_flush_denormals();
    const auto guard = lock();
    d_tags_read = d_reached = 0; // a flowgraph that starts again counts from 0 again
    return true;
}

void kernel_block::on_message(const std::string &port,
                              std::function<void(const pmt::pmt_t &)> handler)
{
    message_port_register_in(pmt::mp(port));
    set_msg_handler(pmt::mp(port),
                    [this, port, handler = std::move(handler)](const pmt::pmt_t &message) {
                        try {
                            handler(message);
                        }
                        catch (const std::exception &error) {
                            warn("ignored a message to port " + port + ": " + error.what());
                        }
                    });
}

void kernel_block::warn(const std::string &text)
{
    d_logger->warn("{:s}", text);
}

void kernel_block::move_tags(size_t n, size_t n_ports,
                             const std::function<uint64_t(uint64_t)> &new_offset)
{
    std::vector<tag_t> tags;
    get_tags_in_window(tags, 0, 0, n);
    for (auto &tag : tags) {
        if (is_spent(tag))
            continue;
        tag.offset = new_offset(tag.offset);
        for (unsigned port = 0; port < n_ports; port++)
            add_item_tag(port, tag);
    }
}

void stepped_block::set_step(size_t n_in, size_t n_out)
{
    d_n_in = n_in;
    d_n_out = n_out;
    set_relative_rate(n_out, n_in);
    set_output_multiple(int(n_out));
    set_fixed_rate(true);
    set_tag_propagation_policy(TPP_CUSTOM);
}

void stepped_block::forecast(int noutput_items, gr_vector_int &ninput_items_required)
{
    std::fill(ninput_items_required.begin(), ninput_items_required.end(),
              fixed_rate_noutput_to_ninput(noutput_items));
}

int stepped_block::fixed_rate_ninput_to_noutput(int ninput)
{
    return int(std::min<size_t>(size_t(ninput) / d_n_in, INT_MAX / d_n_out) * d_n_out);
}

int stepped_block::fixed_rate_noutput_to_ninput(int noutput)
{
    return int(std::min<size_t>((size_t(noutput) + d_n_out - 1) / d_n_out * d_n_in, INT_MAX));
}

uint64_t stepped_block::tag_offset(uint64_t input_offset) const
{
    if (!d_tag_delay)
        return input_offset / d_n_in * d_n_out;
    const uint64_t offset = input_offset + *d_tag_delay;
    return offset / d_n_in * d_n_out + (offset % d_n_in * d_n_out + d_n_in / 2) / d_n_in;
}

int stepped_block::general_work(int noutput_items, gr_vector_int &ninput_items,
                                gr_vector_const_void_star &input_items,
                                gr_vector_void_star &output_items)
{
    const auto guard = lock();
    const size_t available = *std::min_element(ninput_items.begin(), ninput_items.end());
    const size_t most_steps = std::min(size_t(noutput_items) / d_n_out, available / d_n_in);
    const size_t n_steps = until_next_change(most_steps * d_n_in, d_n_in) / d_n_in;
    process(input_items, n_steps, output_items);
    move_tags(n_steps * d_n_in, d_n_second ? 1 : output_items.size(),
              [this](uint64_t offset) { return tag_offset(offset); });
    consume_each(int(n_steps * d_n_in));
    if (!d_n_second || output_items.size() < 2)
        return int(n_steps * d_n_out);
    produce(0, int(n_steps * d_n_out));
    produce(1, int(n_steps * d_n_second));
    return WORK_CALLED_PRODUCE;
}

} // namespace gr::mclab
