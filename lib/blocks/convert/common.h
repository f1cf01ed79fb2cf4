// From the blocks' parameters and messages to what the core takes.
#ifndef MCLAB_BLOCKS_CONVERT_COMMON_H
#define MCLAB_BLOCKS_CONVERT_COMMON_H

#include "cxx/handle.h"

#include <gnuradio/mclab/parameters.h>
#include <mclab/amplifier.h>
#include <mclab/ofdm.h>
#include <mclab/qam.h>
#include <pmt/pmt.h>

namespace gr::mclab {

/// The place of a word among the choices, which are in the order of the core's enumeration.
size_t choice(const char *name, const std::string &word,
              std::initializer_list<const char *> choices);

std::string qam_text(const qam_name &name);
mclab_qam to_qam(const qam_name &name);

mclab_amplifier_model to_amplifier_model(const std::string &name);
unsigned to_efdom_parts(const std::vector<std::string> &names);

/// From hertz to cycles per sample.
double per_sample(double frequency, double sample_rate);

/// Points into `active`.
mclab_ofdm_layout to_layout(int64_t fft_size, int64_t prefix, const active_carriers &active);

inline size_t carriers_in(const mclab_ofdm_layout &layout)
{
    return layout.n_active ? layout.n_active : layout.fft_size;
}

/// The numbers in any kind of PMT vector or tuple.
std::vector<std::complex<double>> numbers_in(const std::string &name, const pmt::pmt_t &list);

/// Null if the key is missing. Throws if this is no dictionary.
pmt::pmt_t entry_of(const pmt::pmt_t &dictionary, const char *key);

pmt::pmt_t dictionary_of(std::initializer_list<std::pair<const char *, pmt::pmt_t>> entries);

} // namespace gr::mclab

#endif
