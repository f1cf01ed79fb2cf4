"""Settings for the tests over all blocks: the faults of a radio."""

VARIANTS = {
    "mclab_spur": [{"frequency_hz": 1234, "signal_power": 1}],
    "mclab_sampling_clock": [{"clock_ppm": -9000, "timing": -3.5}],
    "mclab_front_end": [{"input_power": 1, "tone_dbc": -20, "cfo_hz": 300, "clock_ppm": 500}],
}

CHANGES = {
    "mclab_phase_noise": [{"mask": [(10, -40), (1e4, -90)]}],
    "mclab_front_end": [{"mask": [(10, -40), (1e4, -90)]}],
    "mclab_memory_amplifier": [
        {"orders": [1, 2, 3, 5]},
        {"delays": [0, 9, 0, 64]},
        {"coefficients": [1, 0.5j, -0.3, 0]},
    ],
}

REMEMBERED = {
    "mclab_spur": ["frequency_hz"],
    "mclab_sampling_clock": ["clock_ppm"],
    "mclab_front_end": ["cfo_hz", "clock_ppm"],
}
