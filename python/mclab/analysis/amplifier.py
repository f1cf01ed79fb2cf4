"""The Rapp amplifier that best stands for a measured compression."""

from typing import Any

import numpy as np

_SMOOTHNESS = (1.0, 1.5, 2.0, 3.0, 5.0, 10.0, 100.0)  # the last is as good as a clipper
_BACKOFFS_DB = np.arange(-15, 30, 0.25)
# A Gaussian signal's power over its mean, and how much of the signal's power lies there.
_POWERS = (np.arange(400) + 0.5) / 25
_SHARES = _POWERS * np.exp(-_POWERS) / np.sum(_POWERS * np.exp(-_POWERS))


def _gain(power: np.ndarray, backoff_db: Any, smoothness: float) -> np.ndarray:
    drive = np.log(power) - np.log(10) * backoff_db / 10
    gain: np.ndarray = np.exp(-np.logaddexp(0, smoothness * drive) / (2 * smoothness))
    return gain


def _share_in_band(occupied: float, place: str) -> float:
    """Of the distortion. A cubic leaves 2/3 of it in the band and a clipper a little less. Where it
    acts on the samples alone, the rest folds back as the band fills the FFT."""
    return 0.63 + 0.37 * max(0, 2 - 1 / occupied) ** 2 * (place != "transmitter")


def equivalent_rapp(level_db: float, curve: dict[str, Any], occupied: float) -> dict[str, float]:
    """The back-off that gives this level, with the smoothness that then follows the curve best.

    `occupied` is the share of the FFT's bins that are active. It is like the curve if it
    explains three quarters of the AM/AM; one that turns the phase is only as harmful.
    """
    wanted = level_db - 10 * np.log10(_share_in_band(occupied, curve["place"]))
    powers, gains = (
        10 ** (np.array(curve[key]) / n) for key, n in (("input_db", 10), ("gain_db", 20))
    )
    fits, weights = [], powers**1.5 * np.exp(-powers)
    for smoothness in _SMOOTHNESS if len(powers) > 3 else (2.0,):
        every = _gain(_POWERS, _BACKOFFS_DB[:, None], smoothness)
        mean = every @ _SHARES
        distortion = 10 * np.log10((every / mean[:, None] - 1) ** 2 @ _SHARES + 1e-30)
        backoff = float(np.interp(-wanted, -distortion, _BACKOFFS_DB))
        shape = _gain(powers, backoff, smoothness) / np.interp(backoff, _BACKOFFS_DB, mean)
        miss = np.sum((shape - gains) ** 2 * weights)
        fits.append((miss, backoff, smoothness))
    miss, backoff, smoothness = min(fits)
    bend = np.sum((1 - gains) ** 2 * weights)
    return {"backoff_db": backoff, "smoothness": smoothness, "is_like_rapp": bool(miss < bend / 4)}
