// What the meters and the receivers report, as dictionaries. Blocks and Python functions share
// them.
#ifndef MCLAB_BLOCKS_CONVERT_READINGS_H
#define MCLAB_BLOCKS_CONVERT_READINGS_H

#include "convert/common.h"

#include <mclab/iq_corrector.h>
#include <mclab/meters.h>
#include <mclab/ofdm_receiver.h>

namespace gr::mclab {

/// The levels at which a PAPR meter gives its distribution, unless others are asked for.
std::vector<double> usual_papr_levels();

pmt::pmt_t reading_of(const mclab_evm_meter &meter, size_t carriers);
pmt::pmt_t reading_of(const mclab_papr_meter &meter, const std::vector<double> &levels_db);
pmt::pmt_t reading_of(const mclab_acp_meter &meter, size_t fft_size);
pmt::pmt_t reading_of(const mclab_iq_estimate &estimate);
pmt::pmt_t reading_of(const mclab_channel_report &report);

} // namespace gr::mclab

#endif
