"""Measurements on a short excerpt of a recording, from which hints.py draws its conclusions."""

import itertools
import warnings
from collections.abc import Callable
from typing import Optional

import numpy as np

from ..files.recording import Recording

_LENGTH = 1 << 18  # samples: over twice the longest 802.11 frame at 20 MS/s
_SEARCHED = 64  # so many times that are searched for the busiest stretch
_BLOCK = 256  # samples that give one spectrum, or one power


def _blocks(samples: np.ndarray, size: int = _BLOCK) -> np.ndarray:
    return samples[: len(samples) // size * size].reshape(-1, size)


def _activity(samples: np.ndarray) -> float:
    with np.errstate(all="ignore"):
        return float(np.nan_to_num(np.var(samples[::7])) * len(samples))


class Excerpt:
    """The stretch near a recording's start that has the most energy, scaled to a peak of 1."""

    def __init__(self, recording: Recording, searched: int = _SEARCHED) -> None:
        from scipy import fft

        pieces = itertools.islice(recording.pieces(_LENGTH), searched)
        chosen = max(pieces, key=_activity, default=np.zeros(1, np.complex64))
        self.samples = np.where(np.isfinite(chosen), chosen, 0).astype(np.complex64)
        rails = self.samples.view(np.float32)
        rails /= max(abs(rails).max(), 1e-30)
        rails[abs(rails) < 1e-12] = 0  # subnormal numbers are slow
        # The zeros keep the end from wrapping round onto the start.
        self._spectrum = fft.fft(
            self.samples - self.samples.mean(), fft.next_fast_len(max(len(chosen) + 512, 1 << 16))
        )

    @classmethod
    def of(cls, reopen: Callable[[str], Recording], datatype: str) -> Optional["Excerpt"]:
        """Of a file read as `datatype`, or None if it cannot be."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return cls(reopen(datatype), _SEARCHED // 4)
        except ValueError:
            return None

    def tuned(self, ratio: float, centre: float = 0, swap_iq: bool = False) -> np.ndarray:
        """The samples at `ratio` times their rate, around `centre` in cycles a sample."""
        from scipy import fft

        if ratio == 1 and not centre:
            return self.samples.conj() if swap_iq else self.samples
        n = len(self._spectrum)
        m = max(2, round(ratio * n))
        kept = np.arange(-(min(m, n) // 2), (min(m, n) + 1) // 2)
        bins = np.zeros(m, np.complex64)
        bins[kept] = self._spectrum[(kept + round(n * (-centre if swap_iq else centre))) % n]
        samples = fft.ifft(bins)[: round(ratio * len(self.samples)) + 100]
        return samples.conj() if swap_iq else samples

    def spectrum(self) -> np.ndarray:
        """The power in 256 bins, in the FFT's order, without narrow spurs."""
        power = abs(self._spectrum) ** 2
        edges = np.arange(_BLOCK) * len(power) // _BLOCK
        bins = np.add.reduceat(power, edges) / np.diff([*edges, len(power)])
        return np.median([np.roll(bins, shift) for shift in range(-2, 3)], axis=0)

    def band(self) -> tuple[float, float]:
        """The centre and the width of the strongest signal, in cycles a sample."""
        power = self.spectrum()
        floor, top = np.quantile(power, [0.05, 0.95])
        # Half way up in dB, but above the skirts, which begin some 12 dB down.
        inside = power > max(np.sqrt(floor * top), top / 16)
        if not inside.any():
            return 0, 1
        turn = np.sum(inside * np.exp(2j * np.pi * (np.arange(_BLOCK) + 0.5) / _BLOCK))
        return float(np.angle(turn) / (2 * np.pi)), float(inside.mean())


def clipped_share(samples: np.ndarray) -> float:
    """Of the strong stretches' samples: those at the limit of a rail, or of the magnitude."""
    blocks = _blocks(samples, 64)
    if not blocks.size:
        return 0
    power = np.mean(abs(blocks) ** 2, axis=1)
    strong = blocks[power >= power.max() / 4].ravel()
    rail, size = np.maximum(abs(strong.real), abs(strong.imag)), abs(strong)
    share = max(np.mean(part > 0.99 * part.max()) for part in (rail, size))
    # A constant envelope is all at its limit, and is not clipped.
    return 0 if size.std() < 0.02 * size.mean() else float(share)


def has_barker_code(excerpt: Excerpt, sample_rate: float) -> bool:
    """802.11b begins with at least 72 microseconds that each hold the same 11 chips. Their matched
    filter then peaks at the same moment of every microsecond, up to 7 times over its mean."""
    if sample_rate < 11e6:
        return False
    chips = np.repeat([1, -1, 1, 1, -1, 1, 1, 1, -1, -1, -1], 2)
    for centre in (0, excerpt.band()[0]):
        power = abs(np.correlate(excerpt.tuned(22e6 / sample_rate, centre), chips, "same")) ** 2
        blocks = _blocks(power, 32 * 22).reshape(-1, 32, 22)
        moments = np.median(blocks, axis=1)
        # The faint ringing of the resampler in a silence must not count.
        strong = moments.mean(axis=1) > 0.01 * power.mean()
        if np.any(strong & (moments.max(axis=1) > 3.5 * moments.mean(axis=1))):
            return True
    return False


def is_only_noise(excerpt: Excerpt) -> bool:
    """True if no moment and no band stands 3 dB above the usual. The band's edges are left out,
    where a radio's filter falls."""
    blocks = _blocks(excerpt.samples)
    if not blocks.size or not blocks.var():
        return True
    power, inner = blocks.var(axis=1), np.roll(excerpt.spectrum(), 96)[:192]
    return bool(power.max() < 2 * np.median(power) and inner.max() < 2 * np.quantile(inner, 0.1))
