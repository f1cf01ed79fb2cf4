"""The inverse question: how much of an impairment a link can take."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Optional

from ..files.text import AnyPath, unknown_name
from ..sweep import runner
from ..sweep.effects import check_effects
from ..sweep.study import Scenario
from . import table
from .study import STUDY

# The value that turns an impairment off, and those where the search starts and ends.
LIMITS: dict[str, tuple[Optional[float], float, float]] = {
    row["name"]: (0 if row["search"][0] == 0 else None, *row["search"])
    for _, row in table.rows()
    if row["search"][0] != row["search"][1]
}


@dataclass
class Budget:
    """The answer of `budget`. `value` is in the unit of the parameter's flag."""

    parameter: str
    value: float
    at_limit: bool  # even the end of the search costs less than the loss
    ebn0_db: float  # that the target needs without the impairment
    loss_db: float
    target_ber: float
    method: str
    kind: str


def _crossing(
    excess: Callable[[float], float], start: float, end: float, first_step: float
) -> Optional[float]:
    """The first place from `start` where the excess changes sign. Growing steps keep slow cases
    rare."""
    from scipy import optimize

    near, step, sign = start, first_step, excess(start) > 0
    while near != end:
        far = min(near + step, end) if end > start else max(near - step, end)
        if (excess(far) > 0) != sign:
            return float(
                optimize.brentq(excess, near, far, xtol=1e-12, rtol=1e-6, maxiter=40, disp=False)
            )
        near, step = far, 1.5 * step
    return None


def find_budget(scenario: Scenario, parameter: str, target_ber: float, loss_db: float) -> Budget:
    """As `budget`, for a scenario that has been read."""
    parameter = parameter.replace("-", "_")
    if parameter not in LIMITS:
        raise unknown_name("impairment", parameter, LIMITS)
    if not 1e-30 <= target_ber <= 0.3 or not 0 < loss_db <= 30:
        raise ValueError(
            "the target BER must be from 1e-30 to 0.3, and the loss above 0 and at most 30 dB"
        )
    off, start, end = LIMITS[parameter]
    scenario = {**scenario, "ebn0": 0, parameter: off}
    if STUDY.axes(scenario):
        raise ValueError(f"{STUDY.axes(scenario)[0]} must have one value for a budget")
    if parameter == "adc_level" and scenario["adc"] == "none":
        scenario["adc"] = "random"
    check_effects({**scenario, parameter: end}, STUDY.parameters)
    last: dict[str, Any] = {}

    def excess(ebn0_db: float, value: Optional[float]) -> float:
        settings: Scenario = {**scenario, "ebn0": ebn0_db, parameter: value}
        (point,) = runner.run(STUDY, settings).points
        if point.get("upper_bound") and point["ber"] > target_ber:
            raise ValueError(
                "no predictor applies, and the simulation needs a larger max_bits for this target"
            )
        last.update(point)
        return math.log(max(point["ber"], 1e-300) / target_ber)

    needed = _crossing(lambda ebn0_db: excess(ebn0_db, off), -20, 200, 2)
    if needed is None:
        raise ValueError(
            f"the link does not reach a BER of {target_ber:g} even without {parameter}"
        )
    allowed = needed + loss_db
    found = _crossing(lambda value: excess(allowed, value), start, end, 10 if off is None else 0.01)
    return Budget(
        parameter,
        end if found is None else found,
        found is None,
        needed,
        loss_db,
        target_ber,
        last["method"],
        last["kind"],
    )


def budget(
    parameter: str,
    target_ber: float,
    loss_db: float,
    scenario: Optional[AnyPath] = None,
    **settings: Any,
) -> Budget:
    """The largest mismatch, offset or Doppler, or the smallest back-off, that costs at most
    loss_db."""
    return find_budget(
        STUDY.merged(scenario, **{"method": "auto", **settings}), parameter, target_ber, loss_db
    )
