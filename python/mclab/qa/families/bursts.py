"""Settings and inputs for the tests over all blocks: the burst transmitter and receiver."""

import signals

VARIANTS = {
    "mclab_burst_transmitter": [
        {"kind": "wifi", "rate_mbps": 54},
        {"kind": "wifi-n", "mcs": 7},
        {"code": "3/4", "gap": 0},
    ],
    "mclab_burst_receiver": [{"kind": "wifi"}, {"kind": "wifi-n"}, {"lanes": 4}],
}

SIGNALS = {"mclab_burst_receiver": lambda: signals.sent_by("mclab_burst_transmitter")}
