// Asking the scheduler for a large input buffer.
#ifndef MCLAB_BLOCKS_LONG_CALLS_H
#define MCLAB_BLOCKS_LONG_CALLS_H

#include "kernel_block.h"

#include <utility>

namespace gr::mclab {

/// Each call of a block wakes a thread for each of its ports. A channelizer with the usual input
/// buffer writes a few samples a port in a call, and spends its time on that. The scheduler sizes
/// the buffer by the output multiple, so this raises the multiple while the buffers are made. It is
/// back before any work, so neither latency nor the end of a finite input is affected.
template <class Block>
class with_long_calls : public Block {
public:
    bool check_topology(int /*ninputs*/, int noutputs) override
    {
        // 4096 samples a port fill half of the usual output buffer; the input's stays under 16 MB.
        const double outputs = std::min(4096.0, (1 << 20) * this->relative_rate());
        if (!d_multiple && !this->detail() && noutputs > 1) {
            d_multiple = this->output_multiple();
            this->set_output_multiple(d_multiple * std::max(1, int(outputs) / d_multiple));
        }
        return true;
    }

    bool start() override
    {
        if (d_multiple)
            this->set_output_multiple(std::exchange(d_multiple, 0));
        return Block::start();
    }

private:
    int d_multiple = 0; ///< the true one, while it is raised
};

} // namespace gr::mclab

#endif
