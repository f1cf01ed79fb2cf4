// From the channelizer's and the M-MCDD's parameters to what the core takes.
#ifndef MCLAB_BLOCKS_CONVERT_MULTIRATE_H
#define MCLAB_BLOCKS_CONVERT_MULTIRATE_H

#include "convert/common.h"

#include <mclab/group_demodulator.h>

namespace gr::mclab {

libmclab::handle<mclab_channelizer> make_channelizer(int64_t channels, const std::string &input,
                                                     const std::vector<int64_t> &selected,
                                                     bool dc_centered,
                                                     const halfband_filter &filter);

/// Whether both ask for the same filter, so that a setter has nothing to do.
bool operator==(const halfband_filter &a, const halfband_filter &b);

std::vector<double> centers_of(const mclab_channelizer *kernel);

/// Owns what an M-MCDD's configuration points to.
class mcdd_settings {
public:
    explicit mcdd_settings(const uplink &signal, halfband_filter filter = {},
                           int64_t detection_taps = 0, const std::vector<int64_t> &selected = {},
                           const std::string &structure = "multistage");
    mcdd_settings(const mcdd_settings &) = delete;
    mcdd_settings &operator=(const mcdd_settings &) = delete;

    const mclab_mcdd_config *config() const { return &d_config; }

private:
    halfband_filter d_filter;
    std::vector<mclab_carrier> d_carriers;
    std::vector<size_t> d_selected;
    mclab_mcdd_config d_config;
};

} // namespace gr::mclab

#endif
