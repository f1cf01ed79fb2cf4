// A phase-noise mask, from the blocks' form to the core's.
#ifndef MCLAB_BLOCKS_CONVERT_MASK_H
#define MCLAB_BLOCKS_CONVERT_MASK_H

#include <gnuradio/mclab/radio.h>
#include <mclab/phase_noise.h>

namespace gr::mclab {

inline std::vector<mclab_mask_point> to_points(const phase_mask &mask)
{
    std::vector<mclab_mask_point> points;
    points.reserve(mask.size());
    for (const auto &[offset_hz, dbc_per_hz] : mask)
        points.push_back({offset_hz, dbc_per_hz});
    return points;
}

} // namespace gr::mclab

#endif
