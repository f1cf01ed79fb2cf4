"""Splits a recording into a SigMF recording for each channel, in constant memory."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np

from .. import mclab_python as native
from ..files import sigmf
from ..files.recording import Capture, Recording
from . import streams


@dataclass
class Channel:
    """One recording that `channelize` wrote."""

    channel: int
    path: str  # without SigMF's two suffixes
    frequency: float  # of its centre in the first capture, in Hz
    sample_rate: float
    samples: int


def _shifted_captures(recording: Recording, decimation: int, offset_hz: float) -> list[Capture]:
    """Of captures that start within one output sample, the last one stands."""
    by_start = {
        -(-capture.start // decimation): capture
        for capture in recording.captures
        if capture.start < recording.length
    }
    return [
        Capture(start, (capture.frequency or 0) + offset_hz, capture.datetime)
        for start, capture in (by_start or {0: Capture()}).items()
    ]


def channelize(
    recording: Recording,
    channels: int,
    folder: Path,
    selected: Sequence[int] = (),
    dc_centered: bool = False,
    filter: Optional[native.halfband_filter] = None,
    progress: Callable[[int], object] = lambda samples: None,
) -> list[Channel]:
    """The filters' delay is removed: output sample m lines up with input sample m * decimation."""
    kernel = native.core.channelizer(
        channels,
        "complex" if recording.is_complex else "real",
        selected,
        dc_centered,
        filter or native.halfband_filter(),
    )
    if recording.sample_rate is None:
        raise ValueError(f"{recording.paths[0]} states no sample rate; give one with --sample-rate")
    decimation, numbers = kernel.decimation(), list(selected or range(channels))
    names = [f"ch{number:03d}" for number in numbers]
    recording.check_not_among(
        [folder / (name + suffix) for name in names for suffix in (sigmf.DATA, sigmf.META)]
    )

    rate, length = recording.sample_rate / decimation, -(-recording.length // decimation)
    flush = np.zeros(kernel.delay() + -recording.length % decimation, np.float32)
    pieces = streams.reporting(recording.pieces(streams.PIECE), progress)
    results = []
    with sigmf.writing(folder) as writer:
        for rows in streams.without_delay(
            kernel.process, itertools.chain(pieces, [flush]), kernel.delay() // decimation
        ):
            for name, row in zip(names, rows):
                writer.append(name, row)
        for name, number, center in zip(names, numbers, kernel.centers()):
            captures = _shifted_captures(recording, decimation, center * recording.sample_rate)
            description = (
                f"Channel {number} of {channels} of {recording.paths[0].name}; "
                "it fills the middle half of this band"
            )
            writer.describe(name, sigmf.metadata(rate, captures, description, recording.credits))
            results.append(
                Channel(number, str(folder / name), captures[0].frequency or 0, rate, length)
            )
    return results
