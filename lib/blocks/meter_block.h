// A block that takes a reading from each interval of its input.
#ifndef MCLAB_BLOCKS_METER_BLOCK_H
#define MCLAB_BLOCKS_METER_BLOCK_H

#include "convert/readings.h"
#include "kernel_block.h"

#include <gnuradio/mclab/meters.h>

namespace gr::mclab {

/// A meter's optional outputs: a figure, and a curve of this length.
inline io_signature::sptr meter_outputs(size_t curve_length)
{
    return io_signature::makev(0, 2, {sizeof(float), int(curve_length * sizeof(float))});
}

class meter_block : virtual public meter, public kernel_block {
public:
    pmt::pmt_t report_message() override;
    void forecast(int noutput_items, gr_vector_int &ninput_items_required) override;
    int general_work(int noutput_items, gr_vector_int &ninput_items, gr_vector_const_void_star &in,
                     gr_vector_void_star &out) override;

protected:
    /// The reading's entries `figure` and `curve` go to the two outputs.
    meter_block(size_t interval, const char *figure, const char *curve);

    /// Takes n items of the first input, and of the second or null. `place` counts within the
    /// interval.
    virtual void take(const mclab_cf32 *first, const mclab_cf32 *second, size_t n,
                      size_t place) = 0;

    /// A reading of the interval so far.
    virtual pmt::pmt_t read() = 0;

    /// The reading of a whole interval, after which the next starts afresh.
    virtual pmt::pmt_t finish() = 0;

private:
    void publish(gr_vector_void_star &out, size_t index);

    const size_t d_interval;
    const char *const d_figure, *const d_curve;
    size_t d_place = 0;
    pmt::pmt_t d_reading;
};

} // namespace gr::mclab

#endif
