"""Every parameter of the OFDM link: those of the signal, and the table of impairments.

Each is a flag, a key of the scenario file and an axis of a sweep.
"""

import math
from fractions import Fraction
from pathlib import Path
from typing import Any

from .. import mclab_python as native
from ..sweep.parameters import Parameter, list_of, real, whole
from ..sweep.study import Point
from . import table

_MAX_FFT = 262144


def _parse_qam(value: Any, _: Path) -> str:
    name = f"{value:g}" if isinstance(value, float) else str(value).strip().lower()
    native.bits_per_symbol(name)
    return name


def _ebn0_of_snr(point: Point) -> float:
    """The Eb/N0 at which this point's data carriers have its `snr`."""
    rate = 1 if point["code"] == "none" else Fraction(point["code"])
    return float(point["snr"] - 10 * math.log10(rate * native.bits_per_symbol(point["qam"])))


GROUPS: dict[str, list[Parameter]] = {
    "signal": [
        Parameter("qam", _parse_qam, "4", "points, or levels on I and Q: 16, 4x2, 32x1", "QAM"),
        Parameter("fft", whole(2, _MAX_FFT), 64, "the FFT size", "N"),
        Parameter(
            "cp",
            whole(0, _MAX_FFT),
            None,
            "the prefix (default: what the channel needs, rounded up to a multiple of 8)",
            "N",
        ),
        Parameter(
            "active",
            whole(1, _MAX_FFT),
            None,
            "carriers around DC, which an even number leaves out (default: all)",
            "N",
        ),
        Parameter(
            "carriers",
            list_of(whole(-_MAX_FFT, _MAX_FFT)),
            None,
            "the active carriers by number, such as -26:-1,1:26",
            "LIST",
            sweeps=False,
        ),
        Parameter(
            "frame_symbols",
            whole(1, 1 << 21),
            None,
            "OFDM symbols of data in a frame (default: 1; 16 with an estimator or a canceller; 32"
            " after training; 8192/fft if coded)",
            "N",
        ),
        Parameter(
            "snr",
            real(-80, 300),
            None,
            "on a data carrier, instead of Eb/N0",
            "DB",
            as_ebn0=_ebn0_of_snr,
        ),
    ],
    **table.groups(),
}
