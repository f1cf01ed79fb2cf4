// Warns when a block that reads one bit from each byte is given bytes that hold more.
#ifndef MCLAB_BLOCKS_PACKING_WATCH_H
#define MCLAB_BLOCKS_PACKING_WATCH_H

#include <algorithm>
#include <array>
#include <mclab/packing.h>

namespace gr::mclab {

class packing_watch {
public:
    static constexpr const char *warning =
        "the input bytes hold several bits each, and all but the lowest are dropped; unpack them "
        "first, with Unpack K Bits or a source set to unpacked";

    /// Samples the start of each call's input. True only the first time that it looks packed.
    bool notices(const uint8_t *bytes, size_t n)
    {
        if (d_noticed)
            return false;
        const size_t taken = std::min(n, d_sample.size() - d_filled);
        std::copy_n(bytes, taken, d_sample.begin() + d_filled);
        d_filled = (d_filled + taken) % d_sample.size();
        d_noticed = taken && d_filled == 0 && mclab_looks_packed(d_sample.data());
        return d_noticed;
    }

private:
    std::array<uint8_t, MCLAB_PACKING_SAMPLE> d_sample{};
    size_t d_filled = 0;
    bool d_noticed = false;
};

} // namespace gr::mclab

#endif
