"""Turns sums over frames into a BER with its interval, and decides when a point has enough."""

import abc
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Optional

Sums = dict[str, Any]  # each adds up over frames; "frames" is always one of them
Rules = Mapping[str, Any]  # a point of the scenario

_DEFAULT_MIN_ERRORS = 200  # independent errors then give a 95% interval of 14%
_DEFAULT_PRECISION = 0.05  # of a sampled method, which counts no errors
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


@dataclass(frozen=True)
class Sampled(Estimator):
    """The mean of independent runs, each of which is a BER."""

    def sums_in(self, row: Mapping[str, Any]) -> Sums:
        return {key: row[key] for key in ("frames", "sum", "squares")}

    def summary(self, sums: Sums) -> dict[str, Any]:
        from scipy import special

        runs, ber = sums["frames"], sums["sum"] / sums["frames"]
        low, high = 0.0, 1.0
        if runs > 1:
            variance = max(0, sums["squares"] / runs - ber**2) / (runs - 1)
            half = float(special.stdtrit(runs - 1, 0.975)) * math.sqrt(variance)
            low, high = max(0, ber - half), ber + half
        return {"ber": ber, "ci_low": low, "ci_high": high, "bits": None, "errors": None, **sums}

    def progress(self, sums: Sums, rules: Rules) -> dict[str, float]:
        # A few runs can carry the whole sum, and their spread then says little.
        carrying = sums["sum"] ** 2 / sums["squares"] if sums["squares"] else sums["frames"]
        precision = _precision_progress(
            self.summary(sums), rules["precision"] or _DEFAULT_PRECISION
        )
        return {
            "precision": min(carrying / rules["min_frame_errors"], precision),
            "bits": self._share_of_bits(sums, rules),
        }


@dataclass(frozen=True)
class Direct(Estimator):
    """A result that one call gives whole."""

    def batch_frames(self, first: int, rules: Rules) -> int:
        return int(first == 0)

    def sums_in(self, row: Mapping[str, Any]) -> Sums:
        return {**row, "frames": 1}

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


def direct(method: str, kind: str, evaluate: Callable[[float], dict[str, Any]]) -> Engine:
    """`evaluate` takes Eb/N0, and returns the BER and any further keys of the point."""
    return Engine(
        Direct(method, kind), lambda ebn0_db, first, n: {**evaluate(ebn0_db), "frames": 1}
    )
