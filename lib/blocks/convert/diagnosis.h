// Between the analyzer's parameters and reports, and the core's structs.
#ifndef MCLAB_BLOCKS_CONVERT_DIAGNOSIS_H
#define MCLAB_BLOCKS_CONVERT_DIAGNOSIS_H

#include "cxx/handle.h"

#include <gnuradio/mclab/analyzer.h>
#include <mclab/analyzer.h>

namespace gr::mclab {

libmclab::handle<mclab_analyzer> make_analyzer(const analyzed_signal &signal, size_t depth);

/// In decibels and hertz, with NIL for what was not found. docs/analyzer.md lists the keys.
pmt::pmt_t describe_diagnosis(const mclab_diagnosis &found, double sample_rate);

} // namespace gr::mclab

#endif
