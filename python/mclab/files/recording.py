"""A file of samples, read a piece at a time."""

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

import numpy as np


@dataclass(frozen=True)
class Capture:
    """From sample `start` on, the radio was tuned to `frequency`."""

    start: int = 0
    frequency: Optional[float] = None
    datetime: Optional[str] = None


@dataclass
class Recording:
    """`length` samples at `sample_rate` a second, which is None if nothing states it."""

    paths: list[Path]  # the files it is made of
    length: int
    is_complex: bool
    pieces: Callable[[int], Iterator[np.ndarray]]  # of at most so many float32 or complex64 samples
    sample_rate: Optional[float] = None
    captures: list[Capture] = field(default_factory=lambda: [Capture()])
    credits: dict[str, str] = field(default_factory=dict)  # SigMF fields that a copy should keep

    def read(self, limit: Optional[int] = None) -> np.ndarray:
        """All the samples, or the first `limit`."""
        pieces, count = [], 0
        for piece in self.pieces(1 << 20):
            pieces.append(piece)
            count += len(piece)
            if limit is not None and count >= limit:
                break
        return np.concatenate(pieces)[:limit]

    def check_not_among(self, outputs: Sequence[Path]) -> None:
        """Raises ValueError if one of `outputs` is one of the recording's own files."""
        inputs = {path.resolve() for path in self.paths}
        for path in outputs:
            if path.resolve() in inputs:
                raise ValueError(f"writing {path} would replace the input; choose another name")


@dataclass(frozen=True)
class Layout:
    """Rows of `columns` values, of which `chosen` are wanted: a real sample, or I and Q."""

    dtype: np.dtype
    columns: int
    chosen: tuple[int, ...]

    @property
    def row_bytes(self) -> int:
        """The size of one row in the file."""
        return self.dtype.itemsize * self.columns

    def convert(self, stored: np.ndarray) -> np.ndarray:
        """Values stay as stored, so codes give one result from any kind of file. Only unsigned
        I and Q are centred on zero."""
        rows = stored.reshape(-1, self.columns)
        if self.chosen != tuple(range(self.columns)):
            rows = rows[:, self.chosen]
        with np.errstate(over="ignore", invalid="ignore"):
            if self.dtype.kind == "u" and len(self.chosen) == 2:
                rows = rows - 2.0 ** (8 * self.dtype.itemsize - 1)
            values = rows.astype(np.float32, order="C")
        return (values.view(np.complex64) if len(self.chosen) == 2 else values).ravel()


def parse_datatype(name: str) -> tuple[np.dtype, bool]:
    """A SigMF datatype name, as the type of one value and whether a sample is complex."""
    match = re.fullmatch(r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?", name.strip().lower())
    if not match:
        raise ValueError(f"{name!r} is not a SigMF datatype, such as cf32_le, ci16_le or ru8")
    kind, value, order = match.groups()
    if not order and value[1:] != "8":
        raise ValueError(f"the datatype {name!r} needs a byte order: {name}_le or {name}_be")
    return np.dtype(f"{'>' if order == '_be' else '<'}{value[0]}{int(value[1:]) // 8}"), kind == "c"


def choose_layout(
    path: Path, dtype: np.dtype, is_complex: bool, channels: int, wanted: Sequence[int]
) -> Layout:
    """`wanted` counts channels from 1: one of them, or two real ones as I and Q."""
    if not wanted and channels > 1:
        raise ValueError(
            f"{path} has {channels} columns of samples; choose one with --column, "
            "or I and Q with --column 1,2"
        )
    chosen = [number - 1 for number in wanted or [1]]
    if len(chosen) > (1 if is_complex else 2) or not all(0 <= i < channels for i in chosen):
        raise ValueError(
            f"--column must be one {'' if is_complex else 'or two '}of the "
            f"{channels} columns of {path}, counted from 1"
        )
    if is_complex:
        return Layout(dtype, 2 * channels, (2 * chosen[0], 2 * chosen[0] + 1))
    return Layout(dtype, channels, tuple(chosen))


def from_bytes(path: Path, layout: Layout, spans: list[tuple[int, int]]) -> Recording:
    """The samples are in these (offset, size) spans of the file."""
    spare = spans[-1][1] % layout.row_bytes
    if spare:
        warnings.warn(f"{path} ends with {spare} byte(s) of a sample, which are left out")

    def pieces(size: int) -> Iterator[np.ndarray]:
        step = max(1, size * len(layout.chosen) // layout.columns)
        with open(path, "rb") as file:
            for offset, n_bytes in spans:
                file.seek(offset)
                for left in range(n_bytes // layout.row_bytes, 0, -step):
                    wanted = min(left, step) * layout.row_bytes
                    data = file.read(wanted)
                    if len(data) < wanted:
                        raise ValueError(f"{path} ends before its last sample")
                    yield layout.convert(np.frombuffer(data, layout.dtype))

    length = sum(size // layout.row_bytes for _, size in spans)
    return Recording([path], length, len(layout.chosen) == 2, pieces)


def from_array(path: Path, layout: Layout, rows: np.ndarray) -> Recording:
    """The samples are in `rows`, which is laid out as `layout` says."""

    def pieces(size: int) -> Iterator[np.ndarray]:
        for first in range(0, len(rows), size):
            yield layout.convert(rows[first : first + size])

    return Recording([path], len(rows), len(layout.chosen) == 2, pieces)
