#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/mclab/zf_equalizer.h>
#include <mclab/zf_equalizer.h>

namespace gr::mclab {

class zf_equalizer_impl final : public zf_equalizer, public stepped_block {
public:
    zf_equalizer_impl(const mclab_adc &adc, const std::vector<gr_complex> &channel,
                      int64_t fft_size, int64_t prefix, active_carriers active,
                      mclab_zf_truncation truncation)
        : gr::block("zf_equalizer", sample_port(), sample_port()), d_active(std::move(active)),
          d_layout(to_layout(fft_size, prefix, d_active)), d_truncation(truncation)
    {
        replace(adc, channel);
        set_step(d_layout.fft_size, mclab_zf_equalizer_outputs(d_kernel.get()));
        on_message("adc", [this](const pmt::pmt_t &message) {
            const auto taps = entry_of(message, "channel");
            replace(adc_from_pmt(message), taps ? std::optional(taps_in(taps)) : std::nullopt);
        });
        on_message("channel", [this](const pmt::pmt_t &message) { replace({}, taps_in(message)); });
    }

    void set_adc(const mclab_adc &adc) override { replace(adc, {}); }
    void set_channel(const std::vector<gr_complex> &channel) override { replace({}, channel); }

    mclab_adc adc() override
    {
        const std::lock_guard replacing(d_replacing);
        return d_adc;
    }

    bool singular() override
    {
        const auto guard = lock();
        return mclab_zf_equalizer_singular(d_kernel.get());
    }

private:
    static std::vector<gr_complex> taps_in(const pmt::pmt_t &list)
    {
        const auto numbers = numbers_in("channel", list);
        if (numbers.empty())
            throw std::invalid_argument("channel has no taps");
        return {numbers.begin(), numbers.end()};
    }

    /// Inverts the matrices outside the block's lock, so the stream flows meanwhile.
    void replace(const std::optional<mclab_adc> &new_adc,
                 const std::optional<std::vector<gr_complex>> &new_channel)
    {
        const std::lock_guard replacing(d_replacing);
        const auto adc = new_adc.value_or(d_adc);
        const auto channel = new_channel.value_or(d_channel);
        auto kernel = own(mclab_zf_equalizer_create, mclab_zf_equalizer_destroy, &adc, &d_layout,
                          samples(channel.data()), channel.size(), &d_truncation);
        if (mclab_zf_equalizer_singular(kernel.get()))
            warn("the mismatch is singular: using the pseudo-inverse, which leaves interference");
        d_adc = adc;
        d_channel = channel;
        const auto guard = lock();
        mclab_zf_equalizer_seek(kernel.get(), d_symbols);
        d_kernel.swap(kernel);
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_zf_equalizer_process(d_kernel.get(), samples(in[0]), n_steps, samples(out[0]));
        d_symbols += n_steps;
    }

    const active_carriers d_active;
    const mclab_ofdm_layout d_layout;
    const mclab_zf_truncation d_truncation;
    std::mutex d_replacing; // guards the next two
    mclab_adc d_adc{};
    std::vector<gr_complex> d_channel;
    handle<mclab_zf_equalizer> d_kernel;
    uint64_t d_symbols = 0;
};

zf_equalizer::sptr zf_equalizer::make(const mclab_adc &adc, const std::vector<gr_complex> &channel,
                                      int64_t fft_size, int64_t prefix,
                                      const active_carriers &active, int64_t taps, bool mmse)
{
    return gnuradio::make_block_sptr<zf_equalizer_impl>(
        adc, channel, fft_size, prefix, active, mclab_zf_truncation{count("taps", taps), mmse});
}

} // namespace gr::mclab
