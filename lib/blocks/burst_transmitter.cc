#include "convert/frames.h"
#include "kernel_block.h"

#include <deque>
#include <gnuradio/mclab/burst_transmitter.h>
#include <mclab/burst.h>

namespace gr::mclab {

class burst_transmitter_impl final : public burst_transmitter, public kernel_block {
public:
    burst_transmitter_impl(const mclab_frame_format *format, bool test_frames)
        : gr::block("burst_transmitter", ports(0, 0), sample_port()),
          d_kernel(own(mclab_burst_transmitter_create, mclab_burst_transmitter_destroy, format)),
          d_kind(format->kind), d_test_frames(test_frames)
    {
        on_message("payload", [this](const pmt::pmt_t &pdu) {
            auto bytes = pmt::u8vector_elements(pmt::cdr(pdu));
            const auto guard = lock();
            if (bytes.empty() || d_waiting.size() >= most_waiting)
                throw std::invalid_argument(bytes.empty() ? "the payload is empty"
                                                          : "too many payloads are waiting");
            d_waiting.push_back(std::move(bytes));
        });
    }

    void set_gap(int64_t gap) override
    {
        const auto guard = lock();
        d_gap = count("gap", gap);
    }

    void set_level(double rms, double peak) override
    {
        const auto guard = lock();
        checked(mclab_burst_transmitter_set_level, d_kernel.get(), rms, peak);
    }

    void set_mcs(int64_t mcs, bool short_guard) override
    {
        const auto guard = lock();
        choose_mcs(d_kernel.get(), d_kind, mcs, short_guard);
    }

    int general_work(int noutput_items, gr_vector_int & /*ninput_items*/,
                     gr_vector_const_void_star & /*in*/, gr_vector_void_star &out) override
    {
        const auto guard = lock();
        if (!d_n_left && !d_silence)
            next_frame();
        size_t &left = d_n_left ? d_n_left : d_silence;
        const size_t n = std::min<size_t>(noutput_items, left);
        if (d_n_left) {
            std::copy_n(d_frame, n, samples(out[0]));
            d_frame += n;
        }
        else
            std::fill_n(samples(out[0]), n, mclab_cf32{0, 0});
        left -= n;
        return int(n);
    }

private:
    static constexpr size_t most_waiting = 10000, idle_samples = 1024;

    void next_frame()
    {
        mclab_error error;
        d_silence = idle_samples;
        if (d_waiting.empty() && !d_test_frames)
            return;
        const std::vector<uint8_t> *payload = d_waiting.empty() ? nullptr : &d_waiting.front();
        d_frame = mclab_burst_transmitter_frame(d_kernel.get(), payload ? payload->data() : nullptr,
                                                payload ? payload->size() : 0, &d_n_left, &error);
        if (payload)
            d_waiting.pop_front();
        if (d_frame)
            d_silence = d_gap;
        else
            warn(std::string("ignored a payload: ") + error.message);
    }

    const handle<mclab_burst_transmitter> d_kernel;
    const mclab_frame_kind d_kind;
    const bool d_test_frames;
    std::deque<std::vector<uint8_t>> d_waiting;
    const mclab_cf32 *d_frame = nullptr;
    size_t d_gap = 0, d_n_left = 0, d_silence = 0;
};

burst_transmitter::sptr burst_transmitter::make(const frame_format &format, int64_t gap, double rms,
                                                double peak, bool test_frames)
{
    auto block = gnuradio::make_block_sptr<burst_transmitter_impl>(frame_settings(format).config(),
                                                                   test_frames);
    block->set_gap(gap);
    block->set_level(rms, peak);
    return block;
}

} // namespace gr::mclab
