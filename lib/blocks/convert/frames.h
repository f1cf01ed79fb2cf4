// Between a burst's parameters and messages, and the core's structs.
#ifndef MCLAB_BLOCKS_CONVERT_FRAMES_H
#define MCLAB_BLOCKS_CONVERT_FRAMES_H

#include "convert/common.h"

#include <mclab/burst.h>

namespace gr::mclab {

/// Owns what a frame's description points to.
class frame_settings {
public:
    explicit frame_settings(const frame_format &format);
    frame_settings(const frame_settings &) = delete;
    frame_settings &operator=(const frame_settings &) = delete;

    const mclab_frame_format *config() const { return &d_config; }

private:
    std::string d_qam, d_code;
    mclab_frame_format d_config;
};

/// A kind of frame without these settings refuses all but their defaults.
void choose_mcs(mclab_burst_transmitter *transmitter, mclab_frame_kind kind, int64_t mcs,
                bool short_guard);

/// Adds to `facts` the measurements of the frame that the receiver has just returned, with its
/// offset in hertz.
pmt::pmt_t describe_frame(const mclab_burst_receiver *receiver, const mclab_frame &frame,
                          mclab_frame_kind kind, double sample_rate,
                          pmt::pmt_t facts = pmt::make_dict());

/// A kind of skipped frame has an entry only once it has been seen.
pmt::pmt_t describe_counts(const mclab_burst_receiver *receiver);

} // namespace gr::mclab

#endif
