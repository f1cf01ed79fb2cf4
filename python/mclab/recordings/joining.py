"""Puts the channels that `channelize` wrote back together."""

import itertools
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from .. import mclab_python as native
from ..files import sigmf
from ..files.recording import Recording
from ..files.samples import open_recording
from ..files.text import parse_json_object, read_text
from . import streams
from .channelize import RECORD, channel_files
from .splitters import PLAN_VERSION, Plan


@dataclass
class Joined:
    """A band, made of its channels as it is read."""

    like: Recording  # its length, rate and captures
    pieces: Iterator[np.ndarray]
    channels: list[int]
    error_db: float  # of the round trip with every channel, under a white signal


def _record_of(path: Path) -> dict[str, Any]:
    head = parse_json_object(read_text(path), path).get("global")
    record = head.get(RECORD) if isinstance(head, dict) else None
    if not isinstance(head, dict) or not isinstance(record, dict):
        raise ValueError(
            f"{path} does not say how it was cut; only equal channels can be joined, "
            "made with --clean or --engine polyphase"
        )
    if head.get("core:datatype") != "cf32_le":
        raise ValueError(f"{path} must hold cf32_le to be joined")
    return record


def _plan_of(record: dict[str, Any], taps: Sequence[float], path: Path) -> Plan:
    stored = dict(record["plan"])
    if stored.pop("version") != PLAN_VERSION:
        raise ValueError(f"{path} was written by a later release")
    plan = replace(Plan(**stored), taps=tuple(taps))
    if plan.record() != record["plan"]:
        raise ValueError(
            f"{path} was cut with {'other given' if stored['taps'] else 'no given'} taps; "
            "--taps must be as it was then"
        )
    return plan


def _rows(channels: Sequence[Recording], lead: int, total: int, oversample: int) -> Iterator[Any]:
    """`lead` zeros, the channels' samples, and zeros up to `total`, in whole frames. No file stays
    open, since there may be thousands."""
    step = max(streams.PIECE // len(channels), 1024) // oversample * oversample
    for first in range(-lead, total - lead, step):
        rows = np.zeros((len(channels), step), np.complex64)
        start, end = max(first, 0), min(first + step, channels[0].length)
        for row, channel in zip(rows, channels if start < end else ()):
            row[start - first : end - first] = np.fromfile(
                channel.paths[0], "<c8", end - start, offset=8 * start
            )
        yield rows


def _cut(pieces: Iterator[np.ndarray], length: int) -> Iterator[np.ndarray]:
    for piece in pieces:
        if length > 0:
            yield piece[:length]
        length -= len(piece)


def join(folder: Path, selected: Sequence[int] = (), taps: Sequence[float] = ()) -> Joined:
    """Joins the channels in `folder`, or the selected ones; the others count as silent."""
    found = {
        int(path.stem[2:]): path for path in channel_files(folder) if path.suffix == sigmf.META
    }
    numbers = list(selected or sorted(found))
    for missing in itertools.filterfalse(found.__contains__, numbers or [0]):
        raise ValueError(f"{folder} holds no recording ch{missing:03d}")
    paths = [found[number] for number in numbers]
    records = [_record_of(path) for path in paths]
    channels = [open_recording(path) for path in paths]
    for number, record, channel in zip(numbers, records, channels):
        if record != {**records[0], "number": number} or channel.length != channels[0].length:
            raise ValueError(f"{found[number]} and {paths[0]} are not channels of the same run")
    try:
        plan, length = _plan_of(records[0], taps, paths[0]), int(records[0]["source_samples"])
        analysis = native.core.band_channelizer(plan.native(numbers), "fftw")
    except (KeyError, TypeError):
        raise ValueError(f"{paths[0]} has a damaged {RECORD}") from None
    kernel = native.core.band_synthesizer(plan.native(numbers))
    decimation, delay = Fraction(kernel.frame(), plan.oversample), analysis.delay() + kernel.delay()
    if not 0 <= channels[0].length * decimation - length < decimation:
        raise ValueError(f"{paths[0]} is not as long as when it was written")
    if len(numbers) < plan.channels and not selected:
        warnings.warn(f"{folder} holds {len(numbers)} of {plan.channels} channels")
    if kernel.error_db() > -60:
        warnings.warn(
            f"these channels overlap too little, so the band's error is {kernel.error_db():.0f} dB"
        )

    rate = (channels[0].sample_rate or 0) * decimation
    annotations = {
        repr(item): item for channel in channels for item in channel.moved(decimation).annotations
    }
    like = replace(
        channels[0].moved(decimation, -analysis.centers()[0] * rate),
        length=length,
        is_complex=plan.kind != "real",
        credits={key: value for key, value in channels[0].credits.items() if key != RECORD},
        annotations=sorted(annotations.values(), key=lambda item: item["core:sample_start"]),
        description=None
        if str(channels[0].description).startswith("Channel ")
        else channels[0].description,
    )
    rows = _rows(
        channels,
        int(analysis.delay() / decimation),
        int((delay + length) / decimation) + 1,
        plan.oversample,
    )
    pieces = _cut(streams.without_delay(kernel.process, rows, delay), length)
    return Joined(like, pieces, numbers, kernel.error_db())
