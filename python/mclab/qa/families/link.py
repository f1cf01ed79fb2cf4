"""Settings and inputs for the tests over all blocks: the modulators, and the channel's blocks."""


VARIANTS = {
    "mclab_frequency_offset": [{"linewidth_hz": 100}],
    "mclab_amplifier": [
        {"model": "rapp", "at_output": True},
        {"model": "saleh", "normalize": True},
    ],
    "mclab_fading": [
        {
            "true_channel": True,
            "active": 52,
            "block_length": 800,
            "interpolate": True,
            "spectra": "table",
            "profile": "COST207_RA6",
        }
    ],
    "mclab_uplink_source": [{"kind": "real", "carriers": 3, "spacing": 1.37, "payload": 0}],
    "mclab_detection_filter": [{"outputs_per_symbol": 7.3}],
    "mclab_ofdm_modulator": [{"fft_size": 30, "active": [1, -7]}],
}

CHANGES = {
    "mclab_detection_filter": [{"length": 1025}, {"length": 3}],
    "mclab_multipath": [{"taps": [1] * 300}],
    "mclab_uplink_source": [{"timing": [900], "power_db": [9]}],
}
