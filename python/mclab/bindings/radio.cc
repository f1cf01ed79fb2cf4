#include "live.h"

#include <gnuradio/mclab/iq_imbalance.h>
#include <gnuradio/mclab/radio.h>

BINDINGS(rest)
{
    bind_live_block<iq_imbalance>(module, "iq_imbalance", "A mixer's IQ imbalance.",
                                  "gain_db"_a = 0.0, "phase_deg"_a = 0.0)
        .def("set_gain_db", &iq_imbalance::set_gain_db, "gain_db"_a)
        .def("set_phase_deg", &iq_imbalance::set_phase_deg, "phase_deg"_a);

    bind_live_block<spur>(module, "spur", "Adds a tone, a DC offset or carrier leakage.",
                          "level_dbc"_a = -30.0, "frequency_hz"_a = 0.0, "sample_rate"_a = 1.0,
                          "signal_power"_a = 0.0)
        .def("set_level_dbc", &spur::set_level_dbc, "level_dbc"_a)
        .def("set_frequency_hz", &spur::set_frequency_hz, "frequency_hz"_a);

    bind_live_block<phase_noise>(module, "phase_noise", "Phase noise from a mask.", "mask"_a,
                                 "sample_rate"_a, "seed"_a = 0)
        .def("set_mask", &phase_noise::set_mask, "mask"_a);

    bind_live_block<memory_amplifier>(module, "memory_amplifier", "A power amplifier with memory.",
                                      "backoff_db"_a = 9.0, "orders"_a = py::list(),
                                      "delays"_a = py::list(), "coefficients"_a = py::list(),
                                      "input_power"_a = 0.0)
        .def("set_backoff_db", &memory_amplifier::set_backoff_db, "backoff_db"_a);

    bind_live_block<sampling_clock>(module, "sampling_clock",
                                    "A sampling clock with an error in rate and in time.",
                                    "clock_ppm"_a = 0.0, "timing"_a = 0.0)
        .def("set_clock_ppm", &sampling_clock::set_clock_ppm, "clock_ppm"_a)
        .def("set_timing", &sampling_clock::set_timing, "timing"_a);

    bind_live_block<front_end>(
        module, "front_end", "The faults of a transmitter and a receiver, in one block.",
        "sample_rate"_a, "input_power"_a = 0.0, "tx_iq_gain_db"_a = 0.0, "tx_iq_phase_deg"_a = 0.0,
        "leakage_dbc"_a = -200.0, "ibo_db"_a = 60.0, "tone_dbc"_a = -200.0, "tone_hz"_a = 0.0,
        "cfo_hz"_a = 0.0, "mask"_a = py::list(), "snr_db"_a = 200.0, "iq_gain_db"_a = 0.0,
        "iq_phase_deg"_a = 0.0, "dc_dbc"_a = -200.0, "clock_ppm"_a = 0.0, "seed"_a = 0);
}
