"""The channel of a scenario."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .. import mclab_python as native
from ..files.text import unknown_name
from ..sweep.study import Point
from . import ponnuru, profiles

_FIXED: dict[str, list[complex]] = {"awgn": [], "ponnuru": ponnuru.CHANNEL}


def parse_channel(value: Any, folder: Path) -> Any:
    """A name, or a file's contents, so that a result does not depend on the file."""
    if isinstance(value, dict):
        return profiles.check_description(value)
    name = str(value)
    if name.lower() in _FIXED:
        return name.lower()
    if profiles.find_profile(name):
        return next(
            (known for known in profiles.profile_names() if known.lower() == name.lower()),
            name.lower(),
        )
    path = folder / name
    if not path.exists() and not path.suffix:
        raise unknown_name("name", name, [*_FIXED, *profiles.profile_names()])
    return {"name": path.name, **profiles.read_channel_file(path)}


def _description(channel: Any) -> profiles.Description:
    return channel if isinstance(channel, dict) else profiles.find_profile(channel) or {}


# The kinds of channel that other settings need.
CHANNEL_KINDS: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "fading": ("a fading channel", lambda channel: "paths" in _description(channel)),
    "timed": (
        "a profile whose delays are in seconds",
        lambda channel: "sample_rate" in _description(channel),
    ),
    "scaled": (
        "one of the profiles TDL-A to TDL-E",
        lambda channel: "is_scaled" in _description(channel),
    ),
}


def channel_of(point: Point) -> tuple[list[complex], list[native.path]]:
    """Fixed taps, or fading paths."""
    channel = point["channel"]
    description = _description(channel)
    if "paths" in description:
        spread = point["delay_spread"] if "is_scaled" in description else None
        return [], profiles.paths_of(
            description, point["sample_rate"], point["rice_k"], point["spectra"], spread
        )
    if point["rice_k"] or point["doppler"]:
        raise ValueError("rice_k and doppler need a fading channel, such as RAYLEIGH")
    if description:
        return native.unit_energy([complex(*tap) for tap in description["taps"]]), []
    return _FIXED[channel], []


def sample_rate_of(point: Point) -> float:
    """The link's, in hertz."""
    return profiles.sample_rate_of(_description(point["channel"]), point["sample_rate"])


def active_carriers(point: Point) -> list[int]:
    """Their numbers: those listed, or so many around DC, which an even count leaves out."""
    size, count = point["fft"], point["active"]
    if point["carriers"]:
        return list(point["carriers"])
    if not count or count >= size:
        return list(range(size))
    return [k for k in range(-(count // 2), count // 2 + 1) if k or count % 2]


def with_unit_gain(taps: list[complex], point: Point) -> list[complex]:
    """Scales taps of unit energy to a mean power gain of 1 on the active carriers."""
    size, carriers = point["fft"], active_carriers(point)
    if not taps or len(carriers) >= size and len(taps) <= size:
        return taps
    folded = np.pad(taps, (0, -len(taps) % size)).reshape(-1, size).sum(axis=0)
    gain = np.mean(np.abs(np.fft.fft(folded)[np.mod(carriers, size)]) ** 2)
    if gain < 1e-10:
        raise ValueError("the channel passes nothing on the active carriers")
    return [complex(tap / np.sqrt(gain)) for tap in taps]
