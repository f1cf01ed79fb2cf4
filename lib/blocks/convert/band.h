// From the parameters of the band channelizer, the synthesizer and the bank to what the core takes.
#ifndef MCLAB_BLOCKS_CONVERT_BAND_H
#define MCLAB_BLOCKS_CONVERT_BAND_H

#include "convert/common.h"

#include <gnuradio/mclab/band_channelizer.h>
#include <gnuradio/mclab/channel_bank.h>
#include <mclab/band_synthesizer.h>
#include <mclab/channel_bank.h>

namespace gr::mclab {

mclab_sample_format to_format(const std::string &format);

/// The bytes of one sample.
size_t sample_size(bool real, mclab_sample_format format);

libmclab::handle<mclab_band_channelizer>
make_band_channelizer(const band_plan &plan, const std::string &format, const std::string &engine);
libmclab::handle<mclab_band_synthesizer> make_band_synthesizer(const band_plan &plan);

std::vector<double> centers_of(const mclab_band_channelizer *kernel);
std::string engine_of(const mclab_band_channelizer *kernel);

std::vector<mclab_bank_channel> to_bank_channels(const channel_list &list);
libmclab::handle<mclab_channel_bank> make_channel_bank(const channel_list &list, bool real,
                                                       const std::string &format);
std::vector<size_t> decimations_of(const mclab_channel_bank *kernel);

} // namespace gr::mclab

#endif
