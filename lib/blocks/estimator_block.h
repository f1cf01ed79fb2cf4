// An estimator of converter mismatch that works once per period of its stream.
#ifndef MCLAB_BLOCKS_ESTIMATOR_BLOCK_H
#define MCLAB_BLOCKS_ESTIMATOR_BLOCK_H

#include "estimates.h"
#include "kernel_block.h"

#include <gnuradio/mclab/adc_estimators.h>

namespace gr::mclab {

/// It repeats the input, with each estimate as a tag on the sample after those that it came from.
inline io_signature::sptr optional_output(bool real)
{
    return io_signature::make(0, 1, real ? sizeof(float) : sizeof(gr_complex));
}

class estimator_block : virtual public adc_estimator, public kernel_block {
public:
    mclab_adc adc() override { return adc_from_pmt(message()); }
    pmt::pmt_t message() override;
    std::string status() override;
    int general_work(int noutput_items, gr_vector_int &ninput_items, gr_vector_const_void_star &in,
                     gr_vector_void_star &out) override;

protected:
    /// The first n_used items of each period go to take(), and then estimate() is called.
    estimator_block(size_t lanes, size_t n_used, size_t period);

    /// `place` counts from the start of the period.
    virtual void take(const void *in, size_t n, size_t place) = 0;

    /// Calls publish() or hold(). The period began at this item of the stream.
    virtual void estimate(uint64_t position) = 0;

    void publish(const mclab_adc &adc,
                 std::initializer_list<std::pair<const char *, pmt::pmt_t>> entries);
    void hold(const std::string &reason);

private:
    const size_t d_n_used, d_period;
    uint64_t d_position = 0;
    pmt::pmt_t d_fresh; // an estimate that is yet to become a tag
    pmt::pmt_t d_message;
    std::string d_status = "there are too few samples";
};

} // namespace gr::mclab

#endif
