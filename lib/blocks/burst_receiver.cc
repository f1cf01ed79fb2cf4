#include "convert/frames.h"
#include "kernel_block.h"

#include <atomic>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/mclab/adc.h>
#include <gnuradio/mclab/burst_receiver.h>
#include <mclab/burst.h>

namespace gr::mclab {

class burst_receiver_impl final : public burst_receiver, public kernel_block {
public:
    burst_receiver_impl(const mclab_frame_format *format, size_t lanes)
        : gr::block("burst_receiver", sample_port(),
                    io_signature::makev(0, 2, {sizeof(gr_complex), 1})),
          d_kernel(own(mclab_burst_receiver_create, mclab_burst_receiver_destroy, format, lanes)),
          d_kind(format->kind)
    {
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_out(pmt::mp("frames"));
        message_port_register_out(pmt::mp("adc"));
        message_port_register_out(pmt::mp("counts"));
    }

    void set_sample_rate(double sample_rate) override
    {
        per_sample(0, sample_rate);
        const auto guard = lock();
        d_sample_rate = sample_rate;
    }

    pmt::pmt_t counts() override
    {
        const auto guard = lock();
        return describe_counts(d_kernel.get());
    }

    /// The scheduler ends a block as soon as its input is empty and done, and tells the listeners
    /// at once. So the last sample read stays in the buffer until the end is known, which earns one
    /// more call for the frames that the kernel still holds.
    void forecast(int /*noutput_items*/, gr_vector_int &required) override
    {
        required[0] = d_in_frame ? 0 : input_is_done() ? 1 : int(held()) + 1;
    }

    int general_work(int noutput_items, gr_vector_int &available, gr_vector_const_void_star &in,
                     gr_vector_void_star &out) override
    {
        const auto guard = lock();
        if (!d_left[0].size && !d_left[1].size)
            receive(samples(in[0]), size_t(available[0]), out.size());
        for (size_t port = 0; port < out.size(); port++) {
            auto &left = d_left[port];
            const size_t item = port ? 1 : sizeof(gr_complex),
                         n = std::min(left.size, noutput_items * item);
            std::copy_n(left.data, n, bytes(out[port]));
            left = {left.data + n, left.size - n};
            produce(int(port), int(n / item));
        }
        return WORK_CALLED_PRODUCE;
    }

private:
    bool input_is_done() { return detail() && detail()->input(0)->done(); }

    /// Whether the buffer starts with a sample that has been read.
    size_t held() { return detail() && d_next == nitems_read(0) + 1; }

    /// How many of the n samples from d_next on come before the next interruption.
    size_t unbroken(size_t n)
    {
        std::vector<tag_t> tags;
        get_tags_in_range(tags, 0, d_next, d_next + n);
        for (const auto &tag : tags) {
            const std::string key = pmt::write_string(tag.key);
            if (key != "rx_time" && key != "rx_freq" && key != "rx_rate")
                continue;
            if (tag.offset == d_next)
                mclab_burst_receiver_interrupt(d_kernel.get());
            else
                n = std::min<size_t>(n, tag.offset - d_next);
        }
        return n;
    }

    pmt::pmt_t publish(const mclab_frame &frame)
    {
        auto facts = describe_frame(d_kernel.get(), frame, d_kind, d_sample_rate,
                                    describe_counts(d_kernel.get()));
        message_port_pub(pmt::mp("frames"),
                         pmt::cons(facts, pmt::init_u8vector(frame.n_bytes, frame.payload)));
        if (mclab_adc adc; mclab_burst_receiver_adc(d_kernel.get(), &adc))
            message_port_pub(pmt::mp("adc"), adc_to_pmt(adc));
        return facts;
    }

    /// Reports the counts if something has come to nothing.
    void publish_failures()
    {
        const auto *counts = mclab_burst_receiver_counts(d_kernel.get());
        const uint64_t failures = mclab_burst_receiver_findings(d_kernel.get())->bad_headers +
                                  counts->lost + counts->skipped;
        if (failures == d_failures)
            return;
        d_failures = failures;
        message_port_pub(pmt::mp("counts"),
                         pmt::cons(describe_counts(d_kernel.get()), pmt::make_u8vector(0, 0)));
    }

    /// Reads up to the end of a frame, and consumes what it has read.
    const mclab_frame *next_frame(const mclab_cf32 *in, size_t available)
    {
        const size_t first = held(), n = available - std::min(first, available);
        d_next = nitems_read(0) + first;
        size_t n_read; // after a frame, the samples that the kernel holds come first
        const mclab_frame *frame = mclab_burst_receiver_process(d_kernel.get(), in, 0, &n_read);
        if (!frame && n)
            frame = mclab_burst_receiver_process(d_kernel.get(), in + first, unbroken(n), &n_read);
        d_next += n_read;
        const int seen = int(first + n_read);
        const bool at_end = input_is_done() && detail()->input(0)->items_available() == seen;
        if (!frame && at_end)
            frame = mclab_burst_receiver_finish(d_kernel.get());
        consume_each(at_end && !frame ? seen : std::max(seen - 1, 0));
        return frame;
    }

    void receive(const mclab_cf32 *in, size_t available, size_t n_ports)
    {
        const mclab_frame *frame = next_frame(in, available);
        d_in_frame = frame != nullptr;
        publish_failures();
        if (!frame)
            return;
        const auto facts = publish(*frame);
        const span outputs[] = {{bytes(frame->points), frame->n_points * sizeof(gr_complex)},
                                {frame->payload, frame->n_bytes}};
        for (unsigned port = 0; port < n_ports; port++) {
            d_left[port] = outputs[port];
            if (outputs[port].size) // only an aggregate's first packet has points
                add_item_tag(port, nitems_written(port), pmt::mp("frame"), facts);
        }
    }

    struct span {
        const uint8_t *data;
        size_t size;
    };

    const handle<mclab_burst_receiver> d_kernel;
    const mclab_frame_kind d_kind;
    double d_sample_rate = 1;
    uint64_t d_failures = 0;
    uint64_t d_next = 0; // the number of the first sample not yet read
    span d_left[2] = {}; // of the latest frame, by output
    std::atomic<bool> d_in_frame = false;
};

burst_receiver::sptr burst_receiver::make(const frame_format &format, double sample_rate,
                                          int64_t lanes)
{
    auto block = gnuradio::make_block_sptr<burst_receiver_impl>(frame_settings(format).config(),
                                                                count("lanes", lanes));
    block->set_sample_rate(sample_rate);
    return block;
}

} // namespace gr::mclab
