"""Hands the frames of a recording to other programs: as a capture, or as SigMF annotations."""

import bisect
import contextlib
import dataclasses
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Optional

import numpy as np

from ..files.atomic import replacing
from ..files.encoding import Encoder
from ..files.output import write_samples
from ..files.recording import COUNT, EDGES, START, Recording
from ..recordings.receiving import Frame
from ..recordings.streams import PIECE
from . import pcap


class Place:
    """When and on which frequency the frames of a recording were received. `offset` is the signal's
    distance from the recording's centre, in Hz, once a mirrored spectrum has been put right."""

    def __init__(
        self, recording: Recording, frame_rate: float, offset: float, is_mirrored: bool
    ) -> None:
        self.recording, self.frame_rate, self.offset = recording, frame_rate, offset
        self.is_mirrored = is_mirrored
        self._starts = [capture.start for capture in recording.captures]
        self._known: list[tuple[int, Optional[float]]] = []
        rate = recording.sample_rate or frame_rate
        origin, lost, frequency = 0, None, None
        for capture in recording.captures:
            before = lost
            if capture.global_index is not None:
                lost = capture.global_index - capture.start
            if capture.datetime:
                time = int(np.datetime64(capture.datetime.rstrip("Z"), "ns").astype(np.int64))
                origin = time - round(1e9 * capture.start / rate)
            elif lost is not None:
                origin += round(1e9 * (lost - (before or 0)) / rate) if capture.start else 0
            frequency = frequency if capture.frequency is None else capture.frequency
            self._known.append((origin, frequency + offset if frequency else None))

    def of(self, frame: Frame) -> tuple[int, Optional[float]]:
        """The nanoseconds since 1970 at which its `seconds` were 0, and its frequency if known."""
        return self._known[max(0, bisect.bisect(self._starts, frame["start"]) - 1)]


@contextlib.contextmanager
def capturing(path: str, place: Place) -> Iterator[Callable[[Frame], None]]:
    """Yields a function that adds a frame to a radiotap capture. The path - is the standard
    output."""
    with contextlib.nullcontext(sys.stdout.buffer) if path == "-" else replacing(path) as file:
        is_live = not file.seekable()

        def add(frame: Frame) -> None:
            file.write(pcap.record(frame, frame["payload"], *place.of(frame)))
            if is_live:
                file.flush()

        file.write(pcap.FILE_HEADER)
        file.flush()
        yield add


def _annotation(frame: Frame, place: Place, fft_size: int) -> dict[str, Any]:
    if "counter" in frame:
        label = f"lab frame {frame['counter']}"
    else:
        label = f"802.11{'n' if 'mcs' in frame else 'a/g'} {frame['rate_mbps']:g} Mb/s"
    sender = pcap.sender(frame, frame["payload"])
    # A viewer shows the recording as it is, so a mirrored one has the signal on the other side.
    centre = (place.of(frame)[1] or place.offset) - 2 * place.offset * place.is_mirrored
    half = place.frame_rate * (len(frame["channel"]) + 1) / fft_size / 2
    return {
        START: frame["start"],
        COUNT: frame["samples"],
        EDGES[0]: centre - half,
        EDGES[1]: centre + half,
        "core:label": label + ("" if frame["crc_ok"] else ", bad CRC"),
        "core:comment": f"{frame['bytes']} bytes{f' from {sender}' if sender else ''}, SNR"
        f" {frame['snr_db']:.1f} dB, EVM {frame['evm_db']:.1f} dB, offset {frame['cfo_hz']:.0f} Hz",
        "core:generator": "mclab rx",
    }


@contextlib.contextmanager
def annotating(path: Path, place: Place, fft_size: int) -> Iterator[Callable[[Frame], None]]:
    """Yields a function that takes each frame. Then it copies the recording to SigMF, with its own
    annotations and one for each frame."""
    recording = place.recording
    recording.check_not_among([path.with_suffix(".sigmf-meta"), path.with_suffix(".sigmf-data")])
    annotations = list(recording.annotations)
    yield lambda frame: annotations.append(_annotation(frame, place, fft_size))
    annotations.sort(key=lambda annotation: annotation[START])
    like = dataclasses.replace(
        recording, annotations=annotations, sample_rate=recording.sample_rate or place.frame_rate
    )
    encoder = Encoder(like, like.datatype)
    write_samples(path, recording.pieces(PIECE), like, "frames annotated by mclab rx", encoder)
