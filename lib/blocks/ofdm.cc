#include "convert/common.h"
#include "kernel_block.h"

#include <gnuradio/mclab/ofdm.h>

namespace gr::mclab {

template <class Interface>
class ofdm_impl final : public Interface, public stepped_block {
    static constexpr bool modulates = std::is_same_v<Interface, ofdm_modulator>;

public:
    explicit ofdm_impl(const mclab_ofdm_layout &layout)
        : gr::block(modulates ? "ofdm_modulator" : "ofdm_demodulator", sample_port(),
                    sample_port()),
          d_kernel(own(mclab_ofdm_create, mclab_ofdm_destroy, &layout))
    {
        const size_t carriers = mclab_ofdm_carriers(d_kernel.get());
        const size_t length = layout.prefix + layout.fft_size;
        set_step(modulates ? carriers : length, modulates ? length : carriers);
    }

private:
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        const auto transform = modulates ? mclab_ofdm_modulate : mclab_ofdm_demodulate;
        transform(d_kernel.get(), samples(in[0]), n_steps, samples(out[0]));
    }

    const handle<mclab_ofdm> d_kernel;
};

ofdm_modulator::sptr ofdm_modulator::make(int64_t fft_size, int64_t prefix,
                                          const active_carriers &active)
{
    return gnuradio::make_block_sptr<ofdm_impl<ofdm_modulator>>(
        to_layout(fft_size, prefix, active));
}

ofdm_demodulator::sptr ofdm_demodulator::make(int64_t fft_size, int64_t prefix,
                                              const active_carriers &active)
{
    return gnuradio::make_block_sptr<ofdm_impl<ofdm_demodulator>>(
        to_layout(fft_size, prefix, active));
}

} // namespace gr::mclab
