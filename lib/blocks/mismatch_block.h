// The injector and the corrector: a kernel that takes a mismatch, by setter or by message.
#ifndef MCLAB_BLOCKS_MISMATCH_BLOCK_H
#define MCLAB_BLOCKS_MISMATCH_BLOCK_H

#include "estimates.h"
#include "kernel_block.h"

#include <gnuradio/mclab/adc.h>

namespace gr::mclab {

template <class Interface, class Kernel, auto set_kernel, auto kernel_delay, auto run_kernel>
class mismatch_block final : public Interface, public stepped_block {
public:
    mismatch_block(const char *name, handle<Kernel> kernel, const mclab_adc &adc, bool real,
                   size_t step)
        : gr::block(name, sample_port(real), sample_port(real)), d_adc(adc),
          d_kernel(std::move(kernel)), d_step(step)
    {
        set_step(step, step);
        set_tag_delay(kernel_delay(d_kernel.get()));
        live("adc", d_adc);
        on_message("adc", [this](const pmt::pmt_t &message) {
            request(change_from_estimate(message, {"sample"}));
        });
    }

    void set_adc(const mclab_adc &adc) override { set("adc", adc); }

    mclab_adc adc() override
    {
        const auto guard = lock();
        return d_adc;
    }

    size_t delay() override
    {
        const auto guard = lock();
        return kernel_delay(d_kernel.get());
    }

private:
    void apply_settings() override
    {
        checked(set_kernel, d_kernel.get(), &d_adc);
        set_tag_delay(kernel_delay(d_kernel.get()));
    }

    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) override
    {
        run_kernel(d_kernel.get(), in[0], n_steps * d_step, out[0]);
    }

    mclab_adc d_adc;
    const handle<Kernel> d_kernel;
    const size_t d_step;
};

} // namespace gr::mclab

#endif
