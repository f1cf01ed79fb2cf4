// A block whose effect is set relative to the power of its input.
#ifndef MCLAB_BLOCKS_LEVEL_BLOCK_H
#define MCLAB_BLOCKS_LEVEL_BLOCK_H

#include "kernel_block.h"

#include <mclab/power_meter.h>

namespace gr::mclab {

/// One complex stream in and one out. The user states the power, and is warned once if the input is
/// far from it; or states 0, and it is measured. apply_settings() is called for each new reading.
/// Until the first, which takes 96 samples of signal, the input passes unchanged.
class level_block : public stepped_block {
protected:
    /// Makes the stated power a live parameter of this name.
    level_block(const std::string &name, double stated);

    /// The power to work with: the stated or the measured one. It throws if the stated one is out
    /// of range, so call it in the constructor and in apply_settings().
    double power() const;

    /// True if the power is measured, not stated.
    bool measuring() const { return d_stated == 0; }

    /// The input's power over the stated one, if they are not meant to be equal.
    virtual double expected_ratio() const { return 1; }

    /// Whether an input of this many times the expected power deserves the warning.
    virtual bool is_far(double ratio) const;

    /// Called under the lock.
    virtual void process_samples(const mclab_cf32 *in, size_t n, mclab_cf32 *out) = 0;

    /// Measures or checks the power, and calls process_samples().
    void process(gr_vector_const_void_star &in, size_t n_steps, gr_vector_void_star &out) final;

private:
    void check_stated_power(const mclab_cf32 *in, size_t n);

    const std::string d_parameter;
    const handle<mclab_power_meter> d_meter;
    double d_stated, d_measured = 0;
    double d_checked = 0; // the expected power that the meter is checking
    bool d_warned = false;
};

} // namespace gr::mclab

#endif
