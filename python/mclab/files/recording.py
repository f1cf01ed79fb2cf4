"""A file of samples, read a piece at a time."""

import dataclasses
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np

START, COUNT = "core:sample_start", "core:sample_count"
EDGES = ("core:freq_lower_edge", "core:freq_upper_edge")
FROM_NAME = " from its name"  # ends an entry of `Recording.assumed`


@dataclass(frozen=True)
class Capture:
    """From sample `start` on, the radio was tuned to `frequency`."""

    start: int = 0
    frequency: Optional[float] = None
    datetime: Optional[str] = None
    global_index: Optional[int] = None  # the radio's own count at `start`, lost samples included
    notes: dict[str, Any] = field(default_factory=dict)  # other SigMF fields, such as the place


@dataclass
class Recording:
    """`length` samples at `sample_rate` a second, which is None if nothing states it."""

    paths: list[Path]  # the files it is made of
    length: int
    is_complex: bool
    pieces: Callable[[int], Iterator[np.ndarray]]  # of at most so many float32 or complex64 samples
    sample_rate: Optional[float] = None
    captures: list[Capture] = field(default_factory=lambda: [Capture()])
    credits: dict[str, Any] = field(default_factory=dict)  # SigMF fields that a copy should keep
    annotations: list[dict[str, Any]] = field(default_factory=list)  # SigMF's, from sample 0
    description: str = ""
    kind: str = "samples"  # of file, for people
    datatype: Optional[str] = None  # SigMF's name for the stored values, if it has one
    full_scale: Optional[float] = None  # of a rail, in the samples' units, if the file fixes it
    zero: float = 0.0  # the value of silence: mid-scale for real unsigned codes
    assumed: dict[str, str] = field(default_factory=dict)  # what no header or flag said, by topic

    def read(self, limit: Optional[int] = None) -> np.ndarray:
        """All the samples, or the first `limit`."""
        pieces, count = [], 0
        for piece in self.pieces(1 << 20):
            pieces.append(piece)
            count += len(piece)
            if limit is not None and count >= limit:
                break
        return np.concatenate(pieces)[:limit]

    def gaps(self) -> list[int]:
        """The samples that do not follow on from the one before: where some were lost, or the radio
        was retuned. Any other capture only continues the stream."""
        found = []
        lost, frequency = 0, None
        for capture in self.captures:
            before = lost, capture.frequency if frequency is None else frequency
            if capture.global_index is not None:
                lost = capture.global_index - capture.start
            if capture.frequency is not None:
                frequency = capture.frequency
            if (lost, frequency) != before and 0 < capture.start < self.length:
                found.append(capture.start)
        return sorted(set(found))

    def retune(self, frequency: float) -> None:
        """Declares that the first capture was tuned to `frequency`. Later captures, and the edges
        of annotations, keep their distance from it."""
        first = self.captures[0].frequency or 0
        self.captures = [
            dataclasses.replace(
                capture, frequency=frequency + ((capture.frequency or first) - first)
            )
            for capture in self.captures
        ]
        self.annotations = [
            {**item, **{edge: item[edge] + frequency - first for edge in EDGES if edge in item}}
            for item in self.annotations
        ]

    def moved(
        self,
        ratio: Union[float, Fraction],
        shift_hz: Optional[float] = None,
        band_hz: Optional[float] = None,
    ) -> "Recording":
        """Describes this recording at `ratio` times its rate, retuned by `shift_hz`. Annotations
        that lie outside a band of `band_hz` about the new centre are left out. The result is a
        pattern for writing: its `pieces` are still the old ones."""
        exact = Fraction(ratio).limit_denominator(10**12)  # so that 0.1 is a tenth

        def move(capture: Capture) -> Capture:
            start, index = math.ceil(capture.start * exact), capture.global_index
            return dataclasses.replace(
                capture,
                start=start,
                frequency=(
                    capture.frequency if shift_hz is None else (capture.frequency or 0) + shift_hz
                ),
                global_index=(
                    None if index is None else start + math.ceil((index - capture.start) * exact)
                ),
            )

        # Of captures that start within one new sample, the last one stands.
        inside = [move(capture) for capture in self.captures if capture.start < self.length]
        captures = list(
            {capture.start: capture for capture in inside or [move(Capture())]}.values()
        )
        annotations = [_scaled(annotation, exact) for annotation in self.annotations]
        return dataclasses.replace(
            self,
            length=math.ceil(self.length * exact),
            sample_rate=self.sample_rate and self.sample_rate * exact.numerator / exact.denominator,
            captures=captures,
            annotations=[
                item for item in annotations if band_hz is None or _is_in(item, captures, band_hz)
            ],
        )

    def check_not_among(self, outputs: Sequence[Path]) -> None:
        """Raises ValueError if one of `outputs` is one of the recording's own files."""
        inputs = {path.resolve() for path in self.paths}
        for path in outputs:
            if path.resolve() in inputs:
                raise ValueError(f"writing {path} would replace the input; choose another name")


def _scaled(annotation: dict[str, Any], ratio: Fraction) -> dict[str, Any]:
    """Rounded outwards, so that it still covers all that it did."""
    moved = {**annotation, START: math.floor(annotation[START] * ratio)}
    if COUNT in annotation:
        moved[COUNT] = math.ceil((annotation[START] + annotation[COUNT]) * ratio) - moved[START]
    return moved


def _is_in(annotation: dict[str, Any], captures: list[Capture], band_hz: float) -> bool:
    low, high = (annotation.get(edge) for edge in EDGES)
    if low is None or high is None:
        return True
    begun = [capture for capture in captures if capture.start <= annotation[START]] or captures[:1]
    center = begun[-1].frequency or 0
    return bool(low < center + band_hz / 2 and high >= center - band_hz / 2)
