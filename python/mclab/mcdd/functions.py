"""The analysis from Python. The settings are the flags of `mclab mcdd ber`."""

from typing import Any, Optional

import numpy as np

from ..files.text import AnyPath
from ..sweep import runner
from ..sweep.results import Results
from .study import STUDY, analysis_of


def ber(
    scenario: Optional[AnyPath] = None,
    *,
    workers: Optional[int] = None,
    output: Optional[AnyPath] = None,
    **settings: Any
) -> Results:
    """`mclab mcdd ber` as a function: runs the scenario file, with the settings on top, and returns
    the points. `output` names a file that keeps them and lets the sweep resume."""
    return runner.run(STUDY, STUDY.scenario(scenario, **settings), workers, output, None)


def levels(**settings: Any) -> dict[str, float]:
    """The signal's gain; the variances of ISI and ACI over its square; the noise variance over a
    matched filter's; and the eye's opening."""
    return dict(analysis_of(STUDY.point(**settings)).levels())


def coefficients(**settings: Any) -> np.ndarray:
    """The gain from each carrier (rows) and symbol (columns) to the decision on the middle
    symbol."""
    point = STUDY.point(**settings)
    analysis = analysis_of(point)
    return np.array([analysis.coefficients(k) for k in range(point["channels"])])
