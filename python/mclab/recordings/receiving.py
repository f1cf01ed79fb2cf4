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
_MAX_PLOTTED = 1000  # frames, likewise

# Frames fill 83 to 89% of their own sample rate, so this share of it still holds them.
LOWEST_RATE = 0.9

Frame = dict[str, Any]


@dataclass
class Reception:
    """What a recording held: each frame's measurements, and the counts."""

    frames: list[Frame] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)
    points: list[np.ndarray] = field(
        default_factory=list
    )  # these two, and `good`, of the first frames
    channels: list[np.ndarray] = field(default_factory=list)
    adc: Optional[native.adc] = None
    good: list[bool] = field(default_factory=list)


def _resampled(pieces: Iterable[np.ndarray], ratio: Fraction) -> Iterator[np.ndarray]:
    """Each stretch is resampled with margins that outlast the filter, so the joins do not show."""
    from scipy import signal

    up, down = ratio.numerator, ratio.denominator
    longer = max(up, down)
    taps = signal.firwin(40 * longer + 1, 1 / longer, window=("kaiser", 7)).astype(np.float32)
    margin = down * math.ceil(21 / min(up, down))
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


def _shifted(pieces: Iterable[np.ndarray], cycles: float) -> Iterator[np.ndarray]:
    """Moves the spectrum down by so many cycles a sample."""
    ramp, phase = np.zeros(0, np.complex64), 0.0
    for piece in pieces:
        if len(ramp) < len(piece):
            ramp = np.exp(-2j * np.pi * cycles * np.arange(len(piece))).astype(np.complex64)
        yield piece * (ramp[: len(piece)] * np.complex64(np.exp(-2j * np.pi * phase)))
        phase = (phase + cycles * len(piece)) % 1


def rate_ratio(recording: Recording, frame_rate: float) -> Fraction:
    """By which the recording is resampled. It is within 125 ppm of the true ratio, and the receiver
    follows the rest as an error of the clock."""
    rate = recording.sample_rate or frame_rate
    if not LOWEST_RATE * frame_rate <= rate <= 100 * frame_rate:
        raise ValueError(
            f"frames of {frame_rate:,.10g} samples/s need a recording at 0.9 to 100 times that, not"
            f" at {rate:,.10g}; see --sample-rate and --frame-rate"
        )
    return Fraction(frame_rate / rate).limit_denominator(4096)


def stretches(
    recording: Recording,
    frame_rate: float,
    adc: Optional[native.adc] = None,
    progress: Callable[[int], object] = lambda samples: None,
    offset: float = 0,
    swap_iq: bool = False,
) -> Iterator[Optional[np.ndarray]]:
    """The recording in pieces at the frames' own rate, with None at each gap. First `adc` is
    removed, then I and Q are swapped, and then what lay `offset` Hz off centre is centred."""
    if not recording.is_complex:
        raise ValueError("the receiver needs I and Q; if they are two columns, give --column 1,2")
    ratio, rate = rate_ratio(recording, frame_rate), recording.sample_rate or frame_rate
    if abs(offset) > rate / 2:
        raise ValueError(f"--offset must be within half the sample rate, {rate / 2:,.10g} Hz")
    pieces: Iterable[np.ndarray] = streams.reporting(recording.pieces(streams.PIECE), progress)
    if adc:
        pieces = calibration.correct(pieces, adc, real=False)
    if swap_iq:
        pieces = (1j * piece.conj() for piece in pieces)
    if offset:
        pieces = _shifted(pieces, offset / rate)
    if ratio != 1:
        pieces = _resampled(pieces, ratio)
    gaps, done = np.array([round(gap * ratio) for gap in recording.gaps()], np.int64), 0
    for piece in pieces:
        cuts = gaps[(done <= gaps) & (gaps < done + len(piece))] - done
        done += len(piece)
        for index, part in enumerate(np.split(piece, cuts)):
            if index:
                yield None
            yield part


def receive(
    recording: Recording,
    frame: native.frame_format,
    frame_rate: float,
    adc: Optional[native.adc] = None,
    lanes: int = 0,
    progress: Callable[[int], object] = lambda samples: None,
    offset: float = 0,
    swap_iq: bool = False,
    each: Optional[Callable[[Frame], None]] = None,
) -> Reception:
    """Decodes every frame. `frame_rate` is the sample rate at which the frames were made. With
    `lanes`, the mismatch is estimated from the lab frame's training. See `stretches` for the rest.

    `each` is given every frame with its channel. The result then keeps only an even selection of
    the frames, without payloads, so that memory does not grow.
    """
    ratio, rate = rate_ratio(recording, frame_rate), recording.sample_rate or frame_rate
    if lanes and (ratio != 1 or offset or swap_iq):
        raise ValueError(
            "training shows the lanes only at the frames' own sample rate, without --offset and"
            " --swap-iq"
        )
    kernel, found = native.core.burst_receiver(frame, float(rate * ratio), lanes), Reception()

    def frames() -> Iterator[Frame]:
        for part in stretches(recording, frame_rate, adc, progress, offset, swap_iq):
            if part is None:
                yield from kernel.finish()
                kernel.interrupt()
            else:
                yield from kernel.process(part)
        yield from kernel.finish()

    n_points, stride = 0, 1
    for number, facts in enumerate(frames()):
        points = facts.pop("points")
        if n_points < _MAX_POINTS and len(points):
            found.points.append(points[:_MAX_POINTS])
            found.channels.append(facts["channel"])
            found.good.append(facts["crc_ok"])
            n_points += len(points)
        if ratio != 1:
            facts.update({key: round(facts[key] / ratio) for key in ("start", "samples")})
        facts["clock_ppm"] -= 1e6 * (rate * float(ratio) / frame_rate - 1)
        if each:
            each(facts)
            del facts["payload"]
        del facts["channel"]
        if number % stride == 0:
            found.frames.append(facts)
        if each and len(found.frames) == _MAX_PLOTTED:
            del found.frames[1::2]
            stride *= 2
    found.counts, found.adc = kernel.counts(), kernel.adc()
    return found


def draw(found: Reception) -> Any:
    """A figure of the points, the channel, and each frame's levels and offset."""
    figure = plotting.new_figure(10, 7)
    (points, channel), (levels, offsets) = figure.subplots(2, 2)
    for good, z, gains in zip(found.good, found.points, found.channels):
        color = plotting.COLORS[not good]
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
        axes.locator_params("x", nbins=6)
    return figure
