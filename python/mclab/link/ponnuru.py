"""The link of Table I in Ponnuru, Seo, Madhow and Rodwell, "Joint Mismatch and Channel
Compensation for High-Speed OFDM Receivers with Time-Interleaved ADCs"."""

import math

from .. import mclab_python as native

FFT_SIZE = 128
PREFIX = 16  # the paper asks only that it cover the channel
QAM = 16

CHANNEL: list[complex] = native.unit_energy(
    [
        0.5 - 0.1j,
        -1.8 - 1.8j,
        1.7 + 3.8j,
        -0.6 + 1.8j,
        1.0 - 0.2j,
        0.2 + 1.5j,
        0.4 + 0.6j,
        -0.6 - 0.1j,
        0.3,
    ]
)

_GAIN = [0.033, -0.014, -0.095, -0.071, 0.057, 0.093, -0.049, 0.011]
_SKEW = [0.046, -0.096, -0.013, -0.005, 0.029, 0.069, -0.004, -0.051]
_OFFSET_OVER_RMS = [0.036, 0.052, 0.049, -0.022, 0.031, -0.066, 0.041, -0.094]


def adc(level_percent: float = 10, lanes: int = 8) -> native.adc:
    """The table's mismatch, which is the 10% level, scaled. Q has I's lanes shifted by one."""
    if not 1 <= lanes <= len(_GAIN):
        raise ValueError(f"lanes must be from 1 to {len(_GAIN)} for Table I, not {lanes}")
    if not 0 <= level_percent <= 100:
        raise ValueError(f"level_percent must be from 0 to 100, not {level_percent}")
    offset = [value * math.sqrt(0.5) for value in _OFFSET_OVER_RMS]
    i = [values[:lanes] for values in (_GAIN, _SKEW, offset)]
    q = [values[-1:] + values[:-1] for values in i]
    return native.adc(*i, *q).scaled(level_percent / 10)
