"""What every reader is asked, and what it answers."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ContextManager, Optional, Union

import numpy as np

Rows = Callable[[int], Iterator[np.ndarray]]
Opener = Callable[[], ContextManager[Any]]  # of a binary file that can seek


@dataclass(frozen=True)
class Request:
    """What the user says of a file, as the flags do, and what the caller needs."""

    datatype: Optional[str] = None
    sample_rate: Optional[float] = None
    columns: Sequence[Union[int, str]] = ()
    decimal: Optional[str] = None
    center_frequency: Optional[float] = None
    full_scale: Optional[float] = None
    lane_columns: bool = False  # the columns hold one stream, row by row
    part: Optional[str] = None  # a variable, or a recording among several
    header_bytes: Optional[int] = None
    interleaved: Optional[int] = None
    hexadecimal: bool = False
    signed_bits: Optional[int] = None  # of two's complement stored unsigned; 0 if it is not
    checksum: bool = True
    needs_rate: bool = False
    needs_iq: bool = False
    lanes: int = 0  # of the converter, if the caller knows


class Question(ValueError):
    """The user must say more. `has_rate` tells whether the sample rate need not be asked too."""

    def __init__(self, text: str, has_rate: bool) -> None:
        super().__init__(text)
        self.has_rate = has_rate


@dataclass
class Stored:
    """A file's numbers as rows with one value for each column, or two if they are complex."""

    kind: str  # for people
    dtype: np.dtype  # of one value
    is_complex: bool
    n_columns: int
    n_rows: int
    rows: Rows  # yields arrays of at most so many rows
    facts: dict[str, Any] = field(default_factory=dict)  # the fields of `Recording` that it knows
    names: Sequence[str] = ()  # of the columns
    numbers: Sequence[int] = ()  # of the columns as the user counts them, if not 1, 2, ...
    others: Sequence[int] = ()  # columns of times and counters, from 0
    usual: tuple[int, ...] = ()  # the columns that the format's custom would read, from 0
    is_typed: bool = True  # false if `dtype` is only a container, and says nothing of the converter


def rows_in_file(
    name: Path,
    dtype: np.dtype,
    width: int,
    spans: Sequence[tuple[int, int]],
    opener: Optional[Opener] = None,
) -> tuple[int, Rows]:
    """The count and the reader of rows of `width` values in (offset, size) spans of a file."""
    row_bytes = dtype.itemsize * width
    if spans and (spare := spans[-1][1] % row_bytes):
        warnings.warn(f"{name} ends with {spare} byte(s) of a sample, which are left out")

    def rows(step: int) -> Iterator[np.ndarray]:
        with opener() if opener else open(name, "rb") as file:
            for offset, n_bytes in spans:
                file.seek(offset)
                for left in range(n_bytes // row_bytes, 0, -step):
                    data = np.empty(min(left, step) * row_bytes, np.uint8)
                    if file.readinto(data.data) < len(data):
                        raise ValueError(f"{name} ends before its last sample")
                    yield data.view(dtype).reshape(-1, width)

    return sum(size // row_bytes for _, size in spans), rows


def rows_in_array(array: np.ndarray) -> tuple[int, Rows]:
    """The same for a two-dimensional array of real values."""

    def rows(step: int) -> Iterator[np.ndarray]:
        for first in range(0, len(array), step):
            yield array[first : first + step].copy()

    return len(array), rows
