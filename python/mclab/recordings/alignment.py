"""Compares what several captures say of one converter, and finds the lane on which each starts."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

# Chi-squared for each degree of freedom. Chance gives about 1; with one degree of freedom it passes
# this once in 16,000 times, and with more far less often.
_BEYOND_CHANCE = 16


@dataclass
class Estimate:
    """One capture's faults, with a row for each kind and a column for each lane."""

    name: str
    values: np.ndarray
    errors: np.ndarray  # infinite where unknown


def _weighed(difference: np.ndarray, a: Estimate, b: Estimate) -> float:
    """Chi-squared for each degree of freedom, over the kinds of fault that both captures give."""
    variance = np.mean(a.errors**2 + b.errors**2, axis=1)
    known = np.isfinite(variance)
    squares = difference[known] ** 2 / np.maximum(variance[known, None], 1e-30)
    return float(np.mean(squares)) if known.any() else 0.0


def _shift_to_match(first: Estimate, other: Estimate) -> tuple[int, float]:
    """The samples to drop from `other`, and how far it then is from `first`.

    Drift and a change of tone move real faults by more than their standard errors. So captures are
    refused only if they also differ by more than half of the faults themselves, when their mean
    would be of little use to either.
    """
    shifted = [np.roll(other.values, -shift, axis=1) for shift in range(first.values.shape[1])]
    distances = [_weighed(values - first.values, first, other) for values in shifted]
    best = int(np.argmin(distances))
    if distances[0] < max(_BEYOND_CHANCE, 4 * distances[best]):
        best = 0
    size = max(_weighed(each.values, first, other) for each in (first, other))
    if distances[best] > max(_BEYOND_CHANCE, size / 4):
        raise ValueError(
            f"{first.name} and {other.name} disagree by {math.sqrt(distances[best]):.0f} standard "
            "errors, and no other first lane explains it; calibrate each alone to compare them"
        )
    return best, distances[best]


def align(estimates: Sequence[Estimate]) -> tuple[list[int], float]:
    """How many samples to drop from each capture so that it starts on the first one's lane, and the
    factor by which their scatter widens the standard errors. Warns of either, and raises ValueError
    if the captures cannot be of one converter."""
    if len(estimates) < 2:
        return [0] * len(estimates), 1.0
    first, lanes = estimates[0], estimates[0].values.shape[1]
    shifts, distances = zip(*(_shift_to_match(first, other) for other in estimates[1:]))
    for other, shift in zip(estimates[1:], shifts):
        if shift:
            warnings.warn(
                f"{other.name} starts on lane {lanes - shift} of {first.name}, and was aligned to "
                "it; the faults are for recordings that start as that one does"
            )
    widening = math.sqrt(np.mean(distances)) if max(distances) > _BEYOND_CHANCE else 1.0
    if widening > 1:
        warnings.warn(
            f"the captures differ by more than their noise explains, so the standard errors were "
            f"widened {widening:.1f} times"
        )
    return [0, *shifts], max(1.0, widening)
