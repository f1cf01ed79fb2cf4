"""Settings and inputs for the tests over all blocks: the analyzer."""

import signals

VARIANTS = {"mclab_analyzer": [{"kind": "described", "live": "False"}]}

SIGNALS = {"mclab_analyzer": lambda: signals.sent_by("mclab_burst_transmitter")}
