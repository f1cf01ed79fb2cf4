#include "estimates.h"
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
          d_layout(to_layout(fft_size, prefix, d_active)), d_truncation(truncation), d_adc(adc),
          d_channel(flat_if_empty(channel))
    {
        build();
        set_step(d_layout.fft_size, mclab_zf_equalizer_outputs(d_kernel.get()));
        live("adc", d_adc);
        live("channel", d_channel);
        on_message("adc", [this](const pmt::pmt_t &message) {
            request(change_from_estimate(message, {"channel", "sample"}));
        });
        on_message("channel", [this](const pmt::pmt_t &taps) {
            request(dictionary_of({{"channel", taps}}));
        });
    }

    void set_adc(const mclab_adc &adc) override
    {
        const auto ready = prepare(adc, {});
        set("adc", adc);
    }

    void set_channel(const std::vector<gr_complex> &channel) override
    {
        const auto ready = prepare({}, flat_if_empty(channel));
        set("channel", flat_if_empty(channel));
    }

    mclab_adc adc() override
    {
        const auto guard = lock();
        return d_adc;
    }

    bool singular() override
    {
        const auto guard = lock();
        return mclab_zf_equalizer_singular(d_kernel.get());
    }

private:
    using tap_list = std::vector<gr_complex>;

    struct inverse {
        mclab_adc adc;
        tap_list channel;
        handle<mclab_zf_equalizer> kernel;
    };

    static tap_list flat_if_empty(const tap_list &channel)
    {
        return channel.empty() ? tap_list{1} : channel;
    }

    bool is_present(const mclab_adc &adc, const tap_list &channel) const
    {
        return channel == d_channel && pmt::equal(adc_to_pmt(adc), adc_to_pmt(d_adc));
    }

    handle<mclab_zf_equalizer> invert(const mclab_adc &adc, const tap_list &channel) const
    {
        if (channel.empty())
            throw std::invalid_argument("channel has no taps");
        return own(mclab_zf_equalizer_create, mclab_zf_equalizer_destroy, &adc, &d_layout,
                   samples(channel.data()), channel.size(), &d_truncation);
    }

    /// A setter inverts the matrices outside the lock, so that the stream flows meanwhile. build()
    /// finds the result for as long as the setter holds it.
    std::shared_ptr<inverse> prepare(const std::optional<mclab_adc> &adc,
                                     const std::optional<tap_list> &channel)
    {
        auto guard = lock();
        auto ready = std::make_shared<inverse>(
            inverse{adc.value_or(d_adc), channel.value_or(d_channel), {}});
        if (is_present(ready->adc, ready->channel))
            return nullptr;
        guard.unlock();
        ready->kernel = invert(ready->adc, ready->channel);
        guard.lock();
        d_prepared = ready;
        return ready;
    }

    void build()
    {
        const auto ready = d_prepared.lock();
        d_kernel = ready && is_present(ready->adc, ready->channel) ? ready->kernel
                                                                   : invert(d_adc, d_channel);
        if (mclab_zf_equalizer_singular(d_kernel.get()))
            warn("the mismatch is singular: using the pseudo-inverse, which leaves interference");
        mclab_zf_equalizer_seek(d_kernel.get(), d_symbols);
    }

    void apply_settings() override { build(); }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        mclab_zf_equalizer_process(d_kernel.get(), samples(in[0]), n_steps, samples(out[0]));
        d_symbols += n_steps;
    }

    const active_carriers d_active;
    const mclab_ofdm_layout d_layout;
    const mclab_zf_truncation d_truncation;
    mclab_adc d_adc;
    tap_list d_channel;
    std::weak_ptr<inverse> d_prepared;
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
