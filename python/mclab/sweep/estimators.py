"""Turns sums over frames into a BER with its interval, and decides when a point has enough."""

import abc
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Optional

Sums = dict[str, Any]  # each adds up over frames; "frames" is always one of them
Rules = Mapping[str, Any]  # a point of the scenario
Doubt = Callable[[float], Optional[str]]  # from a BER to a reason not to trust it

# Without a rule, a count waits for both. 200 errors in bursts can be off by half, and an interval
# of a tenth is about the size of a marker on a plot of six decades.
_DEFAULT_MIN_ERRORS, _COUNTED_PRECISION = 200, 0.1
_DEFAULT_PRECISION = 0.05  # of a sampled method, which counts no errors
_FEWEST_CARRYING = 10  # a mean that rests on fewer runs says little of those not yet drawn
_UNSEEN = -math.log(0.025)  # events that may be due, within a 95% interval, when none has come
# These two keep the coverage near 95% on the most uneven link of `./dev check intervals`: the first
# when the stop rules end a point, the second when max_bits ends it after about ten bursts.
_LONG_BURSTS, _FEAR_LEFT = 2, 0.75
# At 1e9 bits a second: 30 us, so a high BER wastes nothing; 0.1 s, which keeps checkpoints fresh;
# and 2 ms, which hides the cost of a call from Python. Stored counts depend on all three.
_FIRST_BATCH_BITS, _LARGEST_BATCH_BITS, _SLICE_BITS = 1 << 15, 1 << 27, 1 << 21


@dataclass(frozen=True)
class Estimator(abc.ABC):
    """How one method's sums become a BER, and when there are enough of them."""

    method: str
    kind: str  # what the result is: simulated, sampled, exact or approximate
    frame_bits: int = 1

    @property
    def slice_frames(self) -> int:
        """How many frames a worker runs between two looks at whether it should stop."""
        return max(1, _SLICE_BITS // self.frame_bits)

    def batch_frames(self, first: int, rules: Rules) -> int:
        """The size of the batch that starts at this frame, or 0 past the limit.

        It depends on nothing else, so the stop rules see the same sums on any machine. Batches
        double at first, and later stay at 1/16 of the work done, which bounds the overshoot.
        """
        bits = first * self.frame_bits
        size = min(max(_FIRST_BATCH_BITS, min(bits, _SLICE_BITS), bits // 16), _LARGEST_BATCH_BITS)
        last = max(1, rules["max_bits"] // self.frame_bits)
        return int(min(max(1, size // self.frame_bits), last - first))

    def _share_of_bits(self, sums: Sums, rules: Rules) -> float:
        return float(sums["frames"] / max(1, rules["max_bits"] // self.frame_bits))

    @abc.abstractmethod
    def sums_in(self, row: Mapping[str, Any]) -> Sums:
        """The reverse of `summary`."""

    @abc.abstractmethod
    def summary(self, sums: Sums) -> dict[str, Any]:
        """At least ber, ci_low, ci_high, bits and errors."""

    @abc.abstractmethod
    def progress(self, sums: Sums, rules: Rules) -> dict[str, float]:
        """How far each stop rule has come, where 1 stops the point."""


@dataclass(frozen=True)
class Engine:
    """One method, set up for one link. Each thread needs its own."""

    estimator: Estimator
    run: Callable[[float, int, int], Sums]  # Eb/N0, the first frame and the number of frames
    doubt: Optional[Doubt] = None  # kept after the engine is gone, so it holds nothing large

    def summaries(self, point: Rules) -> Iterator[dict[str, Any]]:
        """Runs one point on this thread, and gives its summary after each batch."""
        sums: Sums = {}
        while not sums or max(self.estimator.progress(sums, point).values()) < 1:
            first = sums.get("frames", 0)
            n = min(self.estimator.batch_frames(first, point), self.estimator.slice_frames)
            sums = add_sums(sums, self.run(point["ebn0"], first, n))
            yield summary_of(self.estimator, sums, self.doubt)


def summary_of(estimator: Estimator, sums: Sums, doubt: Optional[Doubt]) -> dict[str, Any]:
    """With the method, its kind, and a `warning`, which is None if there is no reason for one."""
    summary = estimator.summary(sums)
    reasons = [summary.get("warning"), doubt and doubt(summary["ber"])]
    return {
        "method": estimator.method,
        "kind": estimator.kind,
        **summary,
        "warning": "; ".join(map(str, filter(None, reasons))) or None,
    }


def burst_interval(
    frames: int, bits: int, errors: int, squared_errors: float
) -> tuple[float, float]:
    """A 95% interval from the spread of independent frames, for a count above zero.

    This is Korn and Graubard's interval: Clopper and Pearson's, for the smaller number of
    independent bits that would give the same variance.
    """
    from scipy import special

    ber = errors / bits
    if frames < 2:
        return 0.0, 1.0
    variance = (squared_errors - errors**2 / frames) * frames / (frames - 1)
    inflation = max(1.0, variance / (errors * (1 - ber))) if ber < 1 else 1.0
    inflation *= (special.stdtrit(frames - 1, 0.975) / special.ndtri(0.975)) ** 2
    wrong, right = errors / inflation, (bits - errors) / inflation
    if wrong > 1e6:  # SciPy's inverse loses its way, and the normal limit is reached
        half = special.ndtri(0.975) * ber * math.sqrt((1 - ber) / wrong)
        return float(ber - half), float(ber + half)
    if right > 1e6 * wrong:  # the Poisson limit
        return (
            float(special.gammaincinv(wrong, 0.025) / (wrong + right)),
            float(special.gammaincinv(wrong + 1, 0.975) / (wrong + right)),
        )
    return (
        float(special.betaincinv(wrong, right + 1, 0.025)),
        float(special.betaincinv(wrong + 1, right, 0.975)) if right else 1.0,
    )


def _unseen_bursts(sums: Sums, high: float) -> float:
    """Raises an interval's upper end for the long bursts that have not come yet.

    A few long bursts can hold most errors. A count that lacks them is both too low and too sure.
    """
    bad, errors, squares = sums["frame_errors"], sums["errors"], sums["squared_errors"]
    unevenness = (
        bad * squares / errors**2 - 1
    )  # the squared spread of the bursts, over their mean
    long_bursts = _LONG_BURSTS * unevenness * squares / errors / sums["bits"]
    # The bound without errors assumes a frame of guesses. That fear fades as bursts are seen.
    guesses = 0.5 * _UNSEEN / sums["frames"] * _FEAR_LEFT**bad
    return float(min(1, high + long_bursts + guesses))


@dataclass(frozen=True)
class Counted(Estimator):
    """Errors counted in a simulation."""

    bursty: bool = False  # one unlucky frame can hold many errors

    def sums_in(self, row: Mapping[str, Any]) -> Sums:
        keys = (
            "frames",
            "frame_errors",
            "bits",
            "errors",
            "symbols",
            "symbol_errors",
            "squared_errors",
        )
        return {key: row[key] for key in keys}

    def summary(self, sums: Sums) -> dict[str, Any]:
        frames, bits, errors = sums["frames"], sums["bits"], sums["errors"]
        if errors:
            ber = errors / bits
            low, high = burst_interval(frames, bits, errors, sums["squared_errors"])
            high = _unseen_bursts(sums, high) if self.bursty else high
        else:
            # Without an error nothing shows how long a burst is, so assume a frame of guesses.
            trials, loss = (frames, 0.5) if self.bursty else (bits, 1.0)
            low, high = 0.0, -loss * math.expm1(math.log(0.025) / trials)
            ber = high
        return {
            "ber": ber,
            "ci_low": low,
            "ci_high": high,
            "upper_bound": not errors,
            "ser": sums["symbol_errors"] / sums["symbols"],
            "fer": sums["frame_errors"] / frames,
            **sums,
        }

    def progress(self, sums: Sums, rules: Rules) -> dict[str, float]:
        bursts, progress = sums["frame_errors"] / rules["min_frame_errors"], {}
        if rules["min_errors"] or not rules["precision"]:
            progress["errors"] = min(
                bursts, sums["errors"] / (rules["min_errors"] or _DEFAULT_MIN_ERRORS)
            )
        if not rules["min_errors"] and not rules["precision"] and sums["errors"]:
            progress["errors"] = min(
                progress["errors"], _precision_progress(self.summary(sums), _COUNTED_PRECISION)
            )
        if rules["precision"] and sums["errors"]:
            progress["precision"] = min(
                bursts, _precision_progress(self.summary(sums), rules["precision"])
            )
        progress["bits"] = self._share_of_bits(sums, rules)
        return progress


def _precision_progress(summary: Mapping[str, Any], wanted: float) -> float:
    half_width = (summary["ci_high"] - summary["ci_low"]) / 2
    return float((wanted * summary["ber"] / half_width) ** 2) if half_width else 1.0


def add_sums(a: Optional[Sums], b: Sums) -> Sums:
    """Adds key by key. `a` may be None or empty."""
    return {key: a[key] + value for key, value in b.items()} if a else b


def _carrying_runs(sums: Sums) -> float:
    """The number of equal runs that would give these sums. Squares that underflow count as none."""
    return float(sums["sum"] ** 2 / sums["squares"]) if sums["squares"] > 1e-300 else 0.0


@dataclass(frozen=True)
class Sampled(Estimator):
    """The mean of independent runs, each of which is a BER times a weight."""

    heaviest: float = 1  # no run has a larger weight
    # If some rare events are drawn on purpose: a ceiling on the BER from all other rare events.
    hidden_floor: Callable[[], float] = float

    def sums_in(self, row: Mapping[str, Any]) -> Sums:
        return {key: row[key] for key in ("frames", "sum", "squares")}

    def _interval(self, sums: Sums) -> tuple[float, float]:
        """Student's interval on a logarithmic scale, which leans upwards as the runs do."""
        from scipy import special

        runs, ber = sums["frames"], sums["sum"] / sums["frames"]
        spread = math.sqrt(max(0, 1 / _carrying_runs(sums) - 1 / runs) * runs / (runs - 1))
        factor = math.exp(float(special.stdtrit(_carrying_runs(sums) - 1, 0.975)) * spread)
        unseen = _UNSEEN * self.heaviest / (runs * self.frame_bits)
        return ber / factor, ber * factor + min(self.hidden_floor(), unseen)

    def summary(self, sums: Sums) -> dict[str, Any]:
        runs, ber, warning = sums["frames"], sums["sum"] / sums["frames"], None
        has_met = _carrying_runs(sums) >= _FEWEST_CARRYING
        if has_met:
            low, high = self._interval(sums)
            if high > 3 * ber:
                warning = "rare errors may have been missed; raise max_bits"
        else:
            # Three deviations of what was seen, and runs of pure guesses that were not.
            high = ber + (3 * math.sqrt(sums["squares"]) + _UNSEEN * self.heaviest / 2) / runs
            low, ber = 0.0, min(high, 0.5)
            high = ber
            warning = "too few runs met the rare errors, so this is only a bound; raise max_bits"
        return {
            "ber": ber,
            "ci_low": low,
            "ci_high": high,
            "upper_bound": not has_met,
            "bits": None,
            "errors": None,
            **sums,
            "warning": warning,
        }

    def progress(self, sums: Sums, rules: Rules) -> dict[str, float]:
        # A few runs can carry the whole sum, and their spread then says little.
        carrying = _carrying_runs(sums) / max(rules["min_frame_errors"], _FEWEST_CARRYING)
        precision = _precision_progress(
            self.summary(sums), rules["precision"] or _DEFAULT_PRECISION
        )
        return {"precision": min(carrying, precision), "bits": self._share_of_bits(sums, rules)}


@dataclass(frozen=True)
class Direct(Estimator):
    """A result that one call gives whole."""

    def batch_frames(self, first: int, rules: Rules) -> int:
        return int(first == 0)

    def sums_in(self, row: Mapping[str, Any]) -> Sums:
        return {**row, "frames": 1, "warning": None}

    def summary(self, sums: Sums) -> dict[str, Any]:
        found = {key: value for key, value in sums.items() if key != "frames"}
        return {
            "ber": sums["ber"],
            "ci_low": sums["ber"],
            "ci_high": sums["ber"],
            "bits": None,
            "errors": None,
            **found,
        }

    def progress(self, sums: Sums, rules: Rules) -> dict[str, float]:
        return {"done": 1}


def direct(
    method: str,
    kind: str,
    evaluate: Callable[[float], dict[str, Any]],
    doubt: Optional[Doubt] = None,
) -> Engine:
    """`evaluate` takes Eb/N0, and returns the BER and any further keys of the point."""
    return Engine(
        Direct(method, kind), lambda ebn0_db, first, n: {**evaluate(ebn0_db), "frames": 1}, doubt
    )
