#include "live.h"

#include <gnuradio/mclab/awgn.h>
#include <gnuradio/mclab/ber_probe.h>
#include <gnuradio/mclab/multipath.h>
#include <gnuradio/mclab/ofdm.h>
#include <gnuradio/mclab/prbs_source.h>
#include <gnuradio/mclab/qam.h>

BINDINGS(rest)
{
    module.def("bits_per_symbol", &bits_per_symbol, "qam"_a);
    module.def("unit_energy", &unit_energy, "taps"_a, "Scales a channel's taps to unit energy.");

    bind_block<prbs_source>(module, "prbs_source", "An endless pseudorandom bit sequence.",
                            "order"_a = 23, "packed"_a = false, "seed"_a = 0);
    bind_block<qam_mapper>(module, "qam_mapper", "Maps bits to Gray-coded PAM or QAM.",
                           "qam"_a = 16);
    bind_block<qam_demapper>(module, "qam_demapper", "Writes the bits of the nearest point.",
                             "qam"_a = 16);
    bind_block<ofdm_modulator>(module, "ofdm_modulator", "Turns carriers into OFDM symbols.",
                               "fft_size"_a = 64, "prefix"_a = 16, "active"_a = 0);
    bind_block<ofdm_demodulator>(module, "ofdm_demodulator", "Turns OFDM symbols into carriers.",
                                 "fft_size"_a = 64, "prefix"_a = 16, "active"_a = 0);

    bind_live_block<multipath>(module, "multipath", "A fixed channel.", "taps"_a)
        .def("set_taps", &multipath::set_taps, "taps"_a);

    with_changes(py::class_<awgn, gr::block, gr::basic_block, awgn::sptr>(
                     module, "awgn", "Adds white Gaussian noise, set by Eb/N0."))
        .def(py::init(py::overload_cast<double, double, double, int64_t, double>(&awgn::make)),
             "ebn0_db"_a = 10.0, "bits_per_symbol"_a = 4.0, "symbol_energy"_a = 1.0, "seed"_a = 0,
             "occupancy"_a = 1.0)
        .def("set_occupancy", &awgn::set_occupancy, "occupancy"_a)
        .def("set_ebn0_db", &awgn::set_ebn0_db, "ebn0_db"_a)
        .def("set_bits_per_symbol", &awgn::set_bits_per_symbol, "bits_per_symbol"_a)
        .def("set_symbol_energy", &awgn::set_symbol_energy, "symbol_energy"_a);

    bind_block<ber_probe>(module, "ber_probe",
                          "Counts bit errors, and finds the alignment by itself.",
                          "prbs_order"_a = 23, "packed"_a = false, "max_delay"_a = 4096,
                          "window_bits"_a = 1000000, "interval_bits"_a = 100000)
        .def(
            "report", [](ber_probe &self) { return to_python(self.report_message()); },
            "The counts so far, as the dictionary that the port `report` sends.")
        .def("reset", &ber_probe::reset, "settle_bits"_a = 0)
        .def(
            "restart_on",
            [](ber_probe &self, const py::object &, int64_t settle_bits) {
                self.reset(settle_bits);
            },
            "watched"_a, "settle_bits"_a,
            "reset(), in a form that GRC calls when a variable in `watched` changes.");
}
