"""Decodes the frames of a recording."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Optional

import numpy as np

from .. import mclab_python as native
from ..files import plotting
from ..files.recording import Recording
from . import calibration, streams

_MAX_POINTS = 20000  # that are kept for the plot


@dataclass
class Reception:
    """What a recording held: each frame's measurements, and the counts."""

    frames: list[dict[str, Any]] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)
    points: list[np.ndarray] = field(default_factory=list)  # these two of the first frames
    channels: list[np.ndarray] = field(default_factory=list)
    adc: Optional[native.adc] = None


def _resampled(pieces: Iterable[np.ndarray], ratio: Fraction) -> Iterator[np.ndarray]:
    """Each stretch is resampled with margins that outlast the filter, so the joins do not show."""
    from scipy import signal

    up, down = ratio.numerator, ratio.denominator
    taps = signal.firwin(40 * down + 1, 1 / down, window=("kaiser", 7))
    margin = down * math.ceil(21 / up)
    held = np.zeros(margin, np.complex64)
    for source in (pieces, [np.zeros(margin + down, np.complex64)]):
        for piece in source:
            held = np.concatenate([held, piece])
            used = (len(held) - 2 * margin) // down * down
            if used > 0:
                yield signal.resample_poly(held, up, down, window=taps)[margin // down * up :][
                    : used // down * up
                ]
                held = held[used:]


def receive(
    recording: Recording,
    frame: native.frame_format,
    frame_rate: float,
    adc: Optional[native.adc] = None,
    lanes: int = 0,
    progress: Callable[[int], object] = lambda samples: None,
) -> Reception:
    """Decodes every frame. `frame_rate` is the sample rate at which the frames were made. `adc` is
    removed first. With `lanes`, the mismatch is estimated from the lab frame's training."""
    if not recording.is_complex:
        raise ValueError("the receiver needs I and Q; if they are two columns, give --column 1,2")
    rate = recording.sample_rate or frame_rate
    if not frame_rate <= rate <= 100 * frame_rate:
        raise ValueError(
            f"frames of {frame_rate:g} samples/s need a recording at 1 to 100 times that, not at"
            f" {rate:g}; see --frame-rate"
        )
    ratio = Fraction(frame_rate / rate).limit_denominator(4096)
    if lanes and ratio != 1:
        raise ValueError("training shows the lanes only at the frames' own sample rate")
    pieces: Iterable[np.ndarray] = streams.reporting(recording.pieces(streams.PIECE), progress)
    if adc:
        pieces = calibration.correct(pieces, adc, real=False)
    if ratio != 1:
        pieces = _resampled(pieces, ratio)

    kernel, found = native.core.burst_receiver(frame, frame_rate, lanes), Reception()
    breaks, done, n_points = (
        [round(capture.start * ratio) for capture in recording.captures[1:]],
        0,
        0,
    )
    for piece in pieces:
        cuts = [place - done for place in breaks if done <= place < done + len(piece)]
        done += len(piece)
        for index, part in enumerate(np.split(piece, cuts)):
            if index:
                kernel.interrupt()
            for facts in kernel.process(part):
                points, channel = facts.pop("points"), facts.pop("channel")
                if n_points < _MAX_POINTS:
                    found.points.append(points[:_MAX_POINTS])
                    found.channels.append(channel)
                    n_points += len(points)
                found.frames.append({**facts, "start": round(facts["start"] / ratio)})
    found.counts, found.adc = kernel.counts(), kernel.adc()
    return found


def draw(found: Reception) -> Any:
    """A figure of the points, the channel, and each frame's levels and offset."""
    figure = plotting.new_figure(10, 7)
    (points, channel), (levels, offsets) = figure.subplots(2, 2)
    for frame, z, gains in zip(found.frames, found.points, found.channels):
        color = plotting.COLORS[not frame["crc_ok"]]
        points.plot(z.real, z.imag, ".", color=color, markersize=2, alpha=0.5, rasterized=True)
        numbers = np.delete(np.arange(len(gains) + 1) - len(gains) // 2, len(gains) // 2)
        channel.plot(
            numbers, 20 * np.log10(np.abs(gains) + 1e-30), color=color, linewidth=0.6, alpha=0.6
        )
    points.set(
        title="Equalized points (orange: bad CRC)",
        xlim=(-1.6, 1.6),
        ylim=(-1.6, 1.6),
        aspect="equal",
        xlabel="I",
        ylabel="Q",
    )
    channel.set(title="Channel", xlabel="Carrier", ylabel="Gain (dB)")

    start, snr, evm, cfo = (
        np.array([frame[key] for frame in found.frames])
        for key in ("start", "snr_db", "evm_db", "cfo_hz")
    )
    levels.plot(start, snr, "o", markersize=3, color=plotting.COLORS[0], label="SNR")
    levels.plot(start, -evm, "s", markersize=3, color=plotting.COLORS[2], label="-EVM")
    levels.set(xlabel="First sample of the frame", ylabel="dB")
    levels.legend()
    offsets.plot(start, cfo / 1e3, "o", markersize=3, color=plotting.COLORS[0])
    offsets.set(xlabel="First sample of the frame", ylabel="Frequency offset (kHz)")
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    return figure
