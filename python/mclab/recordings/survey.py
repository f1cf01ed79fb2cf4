"""A first look at a recording: its level, its clipping and its spectrogram, in constant memory."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from ..files import plotting
from ..files.recording import Recording
from ..files.text import with_prefix
from . import streams

_MOST_BINS, _MOST_COLUMNS = 1024, 800  # about the pixels of the picture
_SHOWN_RANGE_DB = 100


@dataclass
class Levels:
    """In the recording's own units. Samples that are not finite count only as that."""

    mean: complex  # from the value of silence
    rms: float  # of the magnitude, with the mean
    peak: float  # of either rail
    clipped: float  # the share of I and Q values
    not_finite: int


class Spectrogram:
    """The mean power of each bin over each of a few hundred stretches of the recording."""

    def __init__(self, recording: Recording) -> None:
        # About as many bins as columns, for a short recording.
        self.bins = min(_MOST_BINS, 1 << (recording.length.bit_length() // 2), recording.length)
        self._frames = recording.length // self.bins
        self._sums = np.zeros((min(_MOST_COLUMNS, self._frames), self.bins))
        self._counts = np.zeros(len(self._sums))
        self._held, self._done = np.empty(0, np.complex64), 0

    def add(self, samples: np.ndarray) -> None:
        """Takes the next samples."""
        from scipy import fft, signal

        held = np.concatenate([self._held, samples])
        n = len(held) // self.bins
        self._held = held[n * self.bins :]
        window = signal.get_window("blackmanharris", self.bins).astype(np.float32)
        spectra = fft.fft(held[: n * self.bins].reshape(n, self.bins) * (window / window.sum()))
        columns = (self._done + np.arange(n)) * len(self._sums) // self._frames
        used, firsts, counts = np.unique(columns, return_index=True, return_counts=True)
        if n:
            self._sums[used] += np.add.reduceat(np.abs(spectra).astype(float) ** 2, firsts)
            self._counts[used] += counts
        self._done += n

    def power(self) -> np.ndarray:
        """By time and rising frequency. A complex tone of amplitude 1 on a bin gives 1."""
        return np.fft.fftshift(self._sums / self._counts[:, None], axes=1)


def _count_top(values: np.ndarray, counts: "Counter[float]") -> None:
    """Keeps how often each of the two largest values so far has come."""
    for _ in range(2):
        if values.size:
            top = values.max()
            at_top = values == top
            counts[float(top)] += int(np.count_nonzero(at_top))
            values = values[~at_top]
    for value in sorted(counts)[:-2]:
        del counts[value]


def _clipped(counts: "Counter[float]", limit: float) -> int:
    """The values at an extreme that is the type's `limit`, or where they pile up. A sine spends up
    to 2.4 times as long in its last code as in the one before, and chance adds a few."""
    if not counts:
        return 0
    top, below = max(counts), min(counts)
    return counts[top] if top == limit or counts[top] > 3 * counts[below] + 5 else 0


def measure(
    recording: Recording,
    spectrogram: Optional[Spectrogram] = None,
    progress: Callable[[int], object] = lambda samples: None,
) -> Levels:
    """Reads the recording once, and feeds `spectrogram` on the way."""
    total, power, not_finite = 0j, 0.0, 0
    highs: "Counter[float]" = Counter()
    lows: "Counter[float]" = Counter()
    for piece in streams.reporting(recording.pieces(streams.PIECE), progress):
        piece = piece - np.float32(recording.zero)
        finite = np.isfinite(piece)
        if spectrogram:
            spectrogram.add(np.where(finite, piece, np.float32(0)))
        piece = piece if finite.all() else piece[finite]
        not_finite += len(finite) - len(piece)
        values = piece.view(np.float32)
        total += complex(piece.sum(dtype=complex))
        power += float(np.square(values, dtype=float).sum())
        _count_top(values, highs)
        _count_top(-values, lows)
    n, limit = max(1, recording.length - not_finite), recording.full_scale or math.inf
    clipped = _clipped(highs, limit - 1 if limit > 1 else limit) + _clipped(lows, limit)
    return Levels(
        total / n,
        math.sqrt(power / n),
        max([0, *highs, *lows]),
        clipped / (n * (1 + recording.is_complex)),
        not_finite,
    )


def draw(recording: Recording, spectrogram: Spectrogram) -> Any:
    """A figure of the spectrogram, with the mean spectrum beside it."""
    from matplotlib.ticker import EngFormatter

    power = spectrogram.power() / (recording.full_scale or 1) ** 2
    rate, bins = recording.sample_rate or 1, spectrogram.bins
    tunings = {capture.frequency or 0 for capture in recording.captures}
    center = tunings.pop() if recording.sample_rate and len(tunings) == 1 else 0
    frequencies = center + rate * (np.arange(bins) - bins // 2) / bins
    if not recording.is_complex:  # a cosine of amplitude 1 gives 1
        power, frequencies = 4 * power[:, bins // 2 :], frequencies[bins // 2 :]
    floor = max(power.max(), 1e-30) * 10 ** (-_SHOWN_RANGE_DB / 10)
    level = 10 * np.log10(np.maximum(power, floor))
    unit = "dBFS" if recording.full_scale else "dB"

    figure = plotting.new_figure(9, 5)
    figure.suptitle(plotting.literal(recording.paths[0].name), fontsize=11)
    picture, mean = figure.subplots(1, 2, sharey=True, gridspec_kw={"width_ratios": [4, 1]})
    half, seconds = rate / bins / 2, recording.length // bins * bins / rate
    image = picture.imshow(
        level.T,
        origin="lower",
        aspect="auto",
        vmin=np.percentile(level, 5),
        extent=(0, seconds, frequencies[0] - half, frequencies[-1] + half),
    )
    figure.colorbar(image, ax=mean, label=f"{unit} in a bin")
    mean.plot(
        10 * np.log10(np.maximum(power.mean(axis=0), floor)),
        frequencies,
        color=plotting.COLORS[0],
        linewidth=0.8,
    )
    mean.set_xlabel(f"Mean ({unit})")
    mean.grid(alpha=0.3)
    if recording.sample_rate:
        picture.set(xlabel="Time", ylabel="Frequency" if center else "Frequency from the centre")
        picture.xaxis.set_major_formatter(EngFormatter("s"))
        picture.yaxis.set_major_formatter(lambda hertz, _: with_prefix(round(hertz, 6), "Hz"))
    else:
        picture.set(xlabel="Sample", ylabel="Frequency / sample rate")
    return figure
