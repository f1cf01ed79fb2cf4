#include "bindings.h"

#include <gnuradio/mclab/iq_imbalance.h>

BINDINGS(rest)
{
    bind_block<iq_imbalance>(module, "iq_imbalance", "A mixer's IQ imbalance.", "gain_db"_a = 0.0,
                             "phase_deg"_a = 0.0)
        .def("set_gain_db", &iq_imbalance::set_gain_db, "gain_db"_a)
        .def("set_phase_deg", &iq_imbalance::set_phase_deg, "phase_deg"_a);
}
