"""The channel of a scenario."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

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
}


def channel_of(point: Point) -> tuple[list[complex], list[native.path]]:
    """Fixed taps, or fading paths."""
    channel = point["channel"]
    description = _description(channel)
    if "paths" in description:
        return [], profiles.paths_of(
            description, point["sample_rate"], point["rice_k"], point["spectra"]
        )
    if point["rice_k"] or point["doppler"]:
        raise ValueError("rice_k and doppler need a fading channel, such as RAYLEIGH")
    if description:
        return native.unit_energy([complex(*tap) for tap in description["taps"]]), []
    return _FIXED[channel], []
