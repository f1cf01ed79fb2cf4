"""The inverse question: how much of an impairment a link can take."""

import contextlib
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from ..files.text import AnyPath, unknown_name
from ..sweep import runner
from ..sweep.effects import check_effects
from ..sweep.study import Scenario
from ..sweep.workers import Workers, start_workers
from . import table
from .study import STUDY

Row = dict[str, Any]  # a point of a result

# The value that turns an impairment off, and those where the search starts and ends.
LIMITS: dict[str, tuple[Optional[float], float, float]] = {
    row["name"]: (0 if row["search"][0] == 0 else None, row["search"][0], row["search"][1])
    for _, row in table.rows()
    if row["search"][0] != row["search"][1]
}
LIMITS["phase_noise"] = (None, -60, 60)  # the dB by which the given mask may rise

# The precision, unless one is given. A simulation goes from the first towards the second while it
# stays within these bits, which take about a second if coded. Every step of the search draws the
# same random numbers, so the difference between two steps is finer still.
_ROUGH, _FINE, _CHEAP_BITS = 0.1, 0.02, 3e7
_AGREEMENT = 1.25  # two BERs within this factor confirm each other
_CLEARLY = 1.5  # a step this far from the target needs no more digits
_BURSTS = 30  # a step with few errors is below the target once this many bursts would be due there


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
    ber: float = math.nan  # at the answer, by that method
    check: Optional[Row] = None  # the same by a second method, with its interval, and `agrees`
    warning: Optional[str] = None


def _moments(row: Row) -> tuple[float, float]:
    """The sums of the frames' BERs, and of their squares."""
    if not row["bits"]:
        return row["sum"], row["squares"]
    frame_bits = row["bits"] / row["frames"]
    return row["errors"] / frame_bits, row["squared_errors"] / frame_bits**2


class _Link:
    """Gives the BER of a scenario, with no more work than it takes to compare it with a target."""

    def __init__(self, scenario: Scenario, parameter: str, target: float, workers: Workers) -> None:
        self._scenario, self._parameter = scenario, parameter
        self._target, self._workers = target, workers
        self._burst = 0.5  # the least BER that a bad frame has been seen to have, on average
        self.steps: dict[tuple[float, Optional[float]], Row] = {}

    def point(self, ebn0_db: float, value: Optional[float], **changes: Any) -> Scenario:
        setting = _setting(self._scenario, self._parameter, value)
        return {**self._scenario, "ebn0": ebn0_db, self._parameter: setting, **changes}

    def run(self, point: Scenario, enough: Optional[runner.Enough] = None) -> Row:
        def to(precision: Optional[float]) -> Row:
            wanted = {**point, "precision": precision}
            return runner.run_points(STUDY, wanted, self._workers, enough=enough).points[0]

        if point["precision"] or point["min_errors"]:
            return to(point["precision"])
        rough = to(_ROUGH)
        finer = max(_FINE, _ROUGH * math.sqrt((rough["bits"] or 0) / _CHEAP_BITS))
        return to(finer) if rough["stop"] == "precision" and finer < _ROUGH else rough

    def _is_clear(self, row: Row) -> bool:
        if "frames" not in row:
            return False
        total, squares = _moments(row)
        if row["ci_low"] > _CLEARLY * self._target:
            self._burst = min(self._burst, squares / total)
            return True
        # A short count may lack the rare frames that fail whole, as when a canceller goes astray.
        if row["bits"] and row["bits"] < _CHEAP_BITS / 10 and row["frames"] * self._target < 2:
            return False
        return bool(
            row["ci_high"] < self._target / _CLEARLY
            or (total / row["frames"] < self._target / 4)
            and row["frames"] * self._target > _BURSTS * self._burst
        )

    def excess(self, ebn0_db: float, value: Optional[float]) -> float:
        """The logarithm of the BER over the target, or 0 if the method cannot tell them apart."""
        if (ebn0_db, value) not in self.steps:
            self.steps[ebn0_db, value] = self.run(self.point(ebn0_db, value), self._is_clear)
        row = self.steps[ebn0_db, value]
        if "frames" not in row:
            return math.log(max(row["ber"], 1e-300) / self._target)
        if row["upper_bound"] and row["stop"] != "enough":
            raise ValueError(
                f"no formula applies, and {row['method']} needs a larger max_bits for this target"
            )
        # A count near zero says only "far below", and must not throw the next step.
        excess = math.log(max(_moments(row)[0] / row["frames"] / self._target, 1e-3))
        blur = min(row["ci_high"] / row["ber"] - 1, 0.2) / 3
        return 0 if abs(excess) < blur and not row["upper_bound"] else excess


def _setting(scenario: Scenario, parameter: str, value: Optional[float]) -> Any:
    if parameter == "phase_noise" and value is not None:
        return [[offset, level + value] for offset, level in scenario[parameter]]
    return value


def _crossing(
    excess: Callable[[float], float], start: float, end: float, step: float, largest_step: float
) -> Optional[float]:
    """The first place from `start` where the excess changes sign. Growing steps keep slow cases
    rare."""
    from scipy import optimize

    near, sign = start, excess(start) > 0
    while near != end:
        far = min(near + step, end) if end > start else max(near - step, end)
        if (excess(far) > 0) != sign:
            # A formula takes under ten steps. The limit ends the search in a noisy BER.
            return float(
                optimize.brentq(excess, near, far, xtol=1e-12, rtol=1e-6, maxiter=20, disp=False)
            )
        near, step = far, min(2 * step, largest_step)
    return None


def _needed_ebn0(link: _Link, parameter: str, target_ber: float) -> float:
    off, highest = LIMITS[parameter][0], 200
    needed = _crossing(lambda ebn0_db: link.excess(ebn0_db, off), -20, highest, 2, 4)
    if needed is None:
        raise ValueError(
            f"the link does not reach a BER of {target_ber:g} even without {parameter}: its floor"
            f" is about {link.steps[highest, off]['ber']:.1e}"
        )
    return needed


def _largest_allowed(link: _Link, parameter: str, ebn0_db: float) -> Optional[float]:
    off, start, end = LIMITS[parameter]
    excess = functools.partial(link.excess, ebn0_db)
    if excess(start) > 0:
        raise ValueError(
            f"even a {parameter} of {start:g} costs more than the loss, as far as"
            f" {link.steps[ebn0_db, start]['method']} can tell: allow more, or refine precision"
        )
    # Decibels go in even steps. Other units may be of any size, and double from a small one.
    step = 10 if off is None else min(abs(end) / 100, 10 if abs(end) < 1e6 else 0.01)
    found = _crossing(excess, start, end, step, 10 if off is None else math.inf)
    if found is None or excess(found) < _FINE:
        return found
    # The BER jumps there, as when a late window takes in a sample of the next symbol.
    tried = [value for at, value in link.steps if at == ebn0_db and value is not None]
    passing = np.array([value for value in tried if excess(value) <= 0])
    return float(passing[np.argmin(abs(passing - found))])


def _second_opinion(link: _Link, point: Scenario, first: Row) -> Row:
    """The simulator, with other random numbers. Sampling stands in where errors are too rare."""
    point = {**point, "seed": point["seed"] ^ 1, "precision": None, "min_errors": None}
    row = None
    if first["method"] != "sa-link" and first["ber"] * point["max_bits"] < 100:
        with contextlib.suppress(ValueError):
            row = link.run({**point, "method": "sa-link"})
    row = row or link.run({**point, "method": "sim"})
    overlap = row["ci_low"] <= first["ci_high"] and first["ci_low"] <= row["ci_high"]
    close = row["ber"] / _AGREEMENT <= first["ber"] <= row["ber"] * _AGREEMENT
    kept = ("method", "kind", "ber", "ci_low", "ci_high", "upper_bound")
    return {**{key: row[key] for key in kept}, "agrees": overlap or close}


def _warning(first: Row, check: Row) -> Optional[str]:
    reasons = [first["warning"]]
    if not check["agrees"]:
        reasons.append(f"{check['method']} does not confirm this answer, so do not rely on it")
    elif check["upper_bound"]:
        reasons.append("the check met too few errors to confirm this answer; raise max_bits")
    return "; ".join(filter(None, reasons)) or None


def _prepared(scenario: Scenario, parameter: str, target_ber: float, loss_db: float) -> Scenario:
    if parameter not in LIMITS:
        raise unknown_name("impairment", parameter, LIMITS)
    if not 1e-30 <= target_ber <= 0.3 or not 0 < loss_db <= 30:
        raise ValueError(
            "the target BER must be from 1e-30 to 0.3, and the loss above 0 and at most 30 dB"
        )
    if parameter == "phase_noise" and not scenario[parameter]:
        raise ValueError("give phase_noise a mask; the budget is how far that mask may rise")
    setting = _setting(
        scenario, parameter, 0 if parameter == "phase_noise" else LIMITS[parameter][2]
    )
    scenario = {**scenario, "ebn0": 0, "snr": None, parameter: setting}
    if STUDY.axes(scenario):
        raise ValueError(f"{STUDY.axes(scenario)[0]} must have one value for a budget")
    if parameter == "adc_level" and scenario["adc"] == "none":
        scenario["adc"] = "random"
    check_effects(scenario, STUDY.parameters)
    return scenario


def find_budget(scenario: Scenario, parameter: str, target_ber: float, loss_db: float) -> Budget:
    """As `budget`, for a scenario that has been read."""
    parameter = parameter.replace("-", "_")
    scenario = _prepared(scenario, parameter, target_ber, loss_db)
    with start_workers() as workers:
        if not workers:  # an MPI rank that has served rank 0
            raise SystemExit(0)
        link = _Link(scenario, parameter, target_ber, workers)
        needed = _needed_ebn0(link, parameter, target_ber)
        allowed = needed + loss_db
        found = _largest_allowed(link, parameter, allowed)
        value = LIMITS[parameter][2] if found is None else found
        link.excess(allowed, value)
        first = link.steps[allowed, value]
        check = _second_opinion(link, link.point(allowed, value), first)
    return Budget(
        parameter,
        value,
        found is None,
        needed,
        loss_db,
        target_ber,
        first["method"],
        first["kind"],
        first["ber"],
        check,
        _warning(first, check),
    )


def budget(
    parameter: str,
    target_ber: float,
    loss_db: float,
    scenario: Optional[AnyPath] = None,
    **settings: Any,
) -> Budget:
    """The most of an impairment, or the smallest back-off, that costs at most loss_db. A second
    method checks the answer."""
    return find_budget(
        STUDY.merged(scenario, **{"method": "auto", **settings}), parameter, target_ber, loss_db
    )
