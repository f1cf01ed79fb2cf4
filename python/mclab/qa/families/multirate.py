"""Settings and inputs for the tests over all blocks: decimators and channelizers."""

import signals

VARIANTS = {
    "mclab_halfband_decimator": [
        {"type": "float", "decimation": 8, "bits": 10},
        {"source": "taps"},
        {"source": "length", "design": "spline"},
    ],
    "mclab_channelizer": [
        {"input": "real", "selected": [5, 0], "dc_centered": True},
        {"vector_output": True, "channels": 64},
        {"channels": 2},
    ],
    "mclab_band_channelizer": [
        {"channels": 5, "shape": "clean", "vector_output": True},
        {"channels": 4, "shape": "taps"},
        {"by": "spacing", "kind": "real", "oversample": 1, "grid": "dc", "selected": [3, 1]},
    ],
    "mclab_band_synthesizer": [{"kind": "real", "channels": 3, "shape": "taps"}],
    "mclab_channel_bank": [{"type": "float", "widths": [50e3, 300e3], "decimations": []}],
    "mclab_group_demodulator": [
        {"payload": 0, "output": "points", "structure": "multistage", "selected": [1, 6]},
        {"payload": 0, "output": "points", "structure": "single-stage", "selected": [1, 6]},
        {"payload": 0, "output": "points", "structure": "polyphase", "selected": [1, 6]},
        {"payload": 0, "kind": "real", "carriers": 2},
    ],
}

CHANGES = {
    "mclab_halfband_decimator": [{"attenuation_db": 110}],
    "mclab_channelizer": [{"attenuation_db": 110}],
    "mclab_band_channelizer": [
        {"attenuation_db": 110, "stopband": 1.2, "selected": [7, 6, 5, 4, 3, 2, 1, 0]}
    ],
    "mclab_channel_bank": [{"centers": [31e3, -499e3], "widths": [150e3]}],
    "mclab_group_demodulator": [{"attenuation_db": 110, "detection_taps": 99}],
}

SIGNALS = {"mclab_group_demodulator": lambda: signals.sent_by("mclab_uplink_source")}
