"""Settings and inputs for the tests over all blocks: the converter's blocks."""

import numpy as np
from gnuradio import mclab

import signals
import support

VARIANTS = {
    "mclab_adc_mismatch": [{"type": "float"}, {"form": "symbol", "prefix": 5}],
    "mclab_zf_equalizer": [
        {"prefix": 5, "active": 52, "channel": [1, 0.5]},
        {"fft_size": 20},
        {"fft_size": 20, "taps": 9, "mmse": True},
    ],
    "mclab_adc_corrector": [{"type": "float", "zone": 2, "taps": 9}],
    "mclab_adc_blind_estimator": [{"lanes": 2, "interval": 4500}],
}

CHANGES = {
    "mclab_adc_mismatch": [{"adc": "mclab.adc.draw(3, 5)"}],
    "mclab_adc_corrector": [{"adc": "mclab.adc.draw(13, 5)"}],
    "mclab_zf_equalizer": [{"adc": "mclab.adc.draw(3, 5)"}],
}


def _mismatched(x):
    return x * np.resize(signals.GAINS, len(x)).astype(np.float32)


def _tone():
    return np.sin(2 * np.pi * 5771 * np.arange(3 * 8192) / (3 * 8192)).astype(np.float32)


def _packet():
    symbols = np.concatenate([np.tile(mclab.training_symbol(64), 6), support.white_noise(6400)])
    return support.run(mclab.ofdm_modulator(64, 16), symbols)


SIGNALS = {
    "mclab_adc_blind_estimator": lambda: _mismatched(support.white_noise(3 << 18)),
    "mclab_adc_joint_estimator": lambda: _mismatched(_packet()),
    "mclab_adc_tone_estimator": lambda: _mismatched(_tone()),
}
