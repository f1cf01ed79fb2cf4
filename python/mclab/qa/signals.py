"""Inputs that make each block do its work. On noise, receivers and estimators give up early."""

import numpy as np

import catalog
import support

GAINS = np.linspace(0.95, 1.05, 8)  # of the converter that the estimators see


def sent_by(key):
    """It ends in silence, so that a receiver starts each period afresh."""
    return np.pad(support.sent(catalog.Entry(key).make(), 110000), (0, 10000))


def period_for(entry):
    """One period of each input, in whole steps of the block. Its length does not divide 2^32."""
    special = catalog.gathered("SIGNALS")
    if entry.block.key in special:
        return [special[entry.block.key]()]
    block = entry.make()
    step = block.fixed_rate_noutput_to_ninput(block.output_multiple()) if block.fixed_rate() else 1
    return entry.inputs(3 * 8 * step * -(-5000 // step))
