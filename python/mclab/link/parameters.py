"""Every parameter of the OFDM link: those of the signal, and the table of impairments.

Each is a flag, a key of the scenario file and an axis of a sweep.
"""

from pathlib import Path
from typing import Any

from .. import mclab_python as native
from ..sweep.parameters import Parameter, list_of, whole
from . import table

_MAX_FFT = 262144


def _parse_qam(value: Any, _: Path) -> str:
    name = f"{value:g}" if isinstance(value, float) else str(value).strip().lower()
    native.bits_per_symbol(name)
    return name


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
            "OFDM symbols of data in a frame (default: 1; 32 after training; 8192/fft if coded)",
            "N",
        ),
    ],
    **table.groups(),
}
