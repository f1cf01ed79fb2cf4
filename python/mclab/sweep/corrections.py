"""The corrections that change a sweep's results. A checkpoint from before one is not resumed."""

import re
from collections.abc import Callable
from typing import NamedTuple, Optional

from .. import mclab_python as native
from ..link.channels import active_carriers, channel_of
from ..link.settings import settings_of
from .study import Point, Scenario, Study


class Correction(NamedTuple):
    release: str  # the first that has it
    study: str
    affects: Callable[[Point], bool]
    fault: str  # follows "which"


def _is_rescaled(point: Point) -> bool:
    return bool(settings_of(point)["taps"] != channel_of(point)[0])


def _has_short_sinc(point: Point) -> bool:
    paths = point["delays"] == "sinc" and channel_of(point)[1]
    return bool(paths) and settings_of(point)["cp"] < native.core.profile_memory(paths, True)


def _has_narrow_sinc(point: Point) -> bool:
    paths = channel_of(point)[1] if point["delays"] == "sinc" else []
    return any(path.delay % 1 for path in paths) and len(active_carriers(point)) < point["fft"]


CORRECTIONS = [
    Correction("0.2.0", "ofdm", _is_rescaled, "normalised a fixed channel over idle carriers too"),
    Correction("0.2.0", "ofdm", _has_short_sinc, "left the FFT window early under sinc delays"),
    Correction("0.2.0", "ofdm", _has_narrow_sinc, "normalised sinc delays over idle carriers too"),
    Correction(
        "0.2.0",
        "ofdm",
        lambda point: bool(point["method"] == "sa-mc"),
        "could stop sampling before it had met the rare event",
    ),
    Correction(
        "0.2.0",
        "mcdd",
        lambda point: bool(point["method"] == "gram-charlier"),
        "started Gram-Charlier's phases on an extreme",
    ),
]


def _order(release: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d{1,9}", release)[:3]]


def reason_to_recount(study: Study, scenario: Scenario, release: str) -> Optional[str]:
    """Why the counts that `release` gave for this scenario cannot be added to, or None."""
    if _order(release) > _order(native.version):
        return "a later release, which may count differently"
    for correction in CORRECTIONS:
        if (
            correction.study == study.name
            and _order(release) < _order(correction.release)
            and any(map(correction.affects, study.points({**scenario, "ebn0": 0})))
        ):
            return f"which {correction.fault}"
    return None
