// Converter mismatch, from lists and in messages. See mclab/adc.h for its meaning.
#ifndef GNURADIO_MCLAB_ADC_H
#define GNURADIO_MCLAB_ADC_H

#include <gnuradio/mclab/api.h>
#include <mclab/adc.h>
#include <optional>
#include <pmt/pmt.h>
#include <vector>

namespace gr::mclab {

/// One value per lane. An empty list means zeros.
struct rail_lists {
    std::vector<double> gain, skew, offset;
};

/// Builds and checks a mismatch. Without q, both rails use i. With lanes 0, the lists give the
/// number of lanes.
GR_MCLAB_API mclab_adc make_adc(const rail_lists &i, const std::optional<rail_lists> &q = {},
                                size_t lanes = 0);

/// The mismatch as a message: a dictionary shaped like the file, with lanes, i and q.
GR_MCLAB_API pmt::pmt_t adc_to_pmt(const mclab_adc &adc);

/// The mismatch in such a message, where lanes and q may be missing. Throws if it is not valid.
GR_MCLAB_API mclab_adc adc_from_pmt(const pmt::pmt_t &message);

} // namespace gr::mclab

#endif
