"""Settings for the tests of live parameters, where a plain guess at another value will not do."""

VARIANTS = {
    "mclab_burst_transmitter": [{"kind": "wifi-n"}],
    "mclab_ofdm_receiver": [{"cancel_clipping": True, "model": "rapp", "rounds": 1}],
}

_FILTERS = [{"source": "length", "length": 19}, {"source": "taps", "taps": [0.3, 0.5, 0.3]}]

CHANGES = {
    "mclab_channelizer": _FILTERS,
    "mclab_group_demodulator": _FILTERS,
    "mclab_halfband_decimator": _FILTERS,
    "mclab_fading": [{"rice_k": 3}, {"profile": "TDL-A", "delay_spread": 300e-9}],
}

REMEMBERED = {
    "mclab_frequency_offset": ["offset_hz", "sample_rate", "linewidth_hz"],
    "mclab_fading": ["doppler_hz"],
}
