"""The corrections that change a sweep's counts. A checkpoint from before one is not resumed."""

import re
from collections.abc import Callable
from typing import NamedTuple, Optional

from .. import mclab_python as native
from .study import Point, Scenario, Study


class Correction(NamedTuple):
    release: str  # the first that has it
    study: str
    affects: Callable[[Point], bool]
    fault: str  # follows "which"


CORRECTIONS: list[Correction] = []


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
            and any(map(correction.affects, study.points(scenario)))
        ):
            return f"which {correction.fault}"
    return None
