"""Picks the samples out of a file's columns: one of them, I and Q, or the lanes of a converter."""

import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np

from .. import datatypes
from ..recording import Recording
from ..text import unknown_name
from . import clues
from .stored import Question, Request, Stored

_IQ_WORDS = [("i", "q"), ("re", "im"), ("real", "imag"), ("real", "imaginary")]
_LANE_NAME = re.compile(r"(?:lane|core|slice|sub\W?adc|phase)[\W_]*(\d+|[a-z])\b", re.IGNORECASE)
_MOST_LISTED = 8
_CLUE_VALUES = 1 << 18  # read ahead to judge a file by; enough to pass a quiet start


def iq_order(names: Sequence[str]) -> Optional[tuple[int, int]]:
    """Which of two names is I and which is Q, if they differ in just that: I (V), adc_q[11:0]."""
    if len(names) == 2:
        first, second = (re.findall(r"[^\W\d_]+", name.lower()) for name in names)
        differing = [pair for pair in zip(first, second) if pair[0] != pair[1]]
        if differing and differing[0] in _IQ_WORDS:
            return 0, 1
        if differing and differing[0][::-1] in _IQ_WORDS:
            return 1, 0
    return None


class _Columns:
    """Finds columns of a file, which are counted from 0 here and from 1 for the user."""

    def __init__(self, path: Path, stored: Stored) -> None:
        self.path, self.stored = path, stored
        self.numbers = stored.numbers or range(1, stored.n_columns + 1)
        self.candidates = [i for i in range(stored.n_columns) if i not in stored.others]

    def name(self, column: int) -> str:
        return self.stored.names[column] if self.stored.names else ""

    def listed(self, columns: Sequence[int]) -> str:
        shown = [
            f"{self.numbers[i]}" + f" ({self.name(i)[:30]})" * bool(self.name(i))
            for i in columns[:_MOST_LISTED]
        ]
        return ", ".join(shown + ["..."] * (len(columns) > _MOST_LISTED))

    def find(self, wanted: Union[int, str]) -> int:
        """By number, or by name with or without its unit or bit range."""
        if not isinstance(wanted, str):
            if wanted not in self.numbers:
                raise ValueError(
                    f"--column must be among the columns of {self.path} that hold samples, counted "
                    f"from 1: {self.listed(self.candidates)}"
                )
            return self.numbers.index(wanted)
        names = [name.lower() for name in self.stored.names]
        for forms in (names, [re.sub(r"\s*[\[(].*", "", name) for name in names]):
            if forms.count(wanted.lower()) > 1:
                raise ValueError(f"{self.path} has several columns {wanted!r}; give its number")
            if wanted.lower() in forms:
                return forms.index(wanted.lower())
        if not any(names):
            raise ValueError(f"the columns of {self.path} have no names; count them from 1")
        raise unknown_name(f"column of {self.path}:", wanted, filter(None, self.stored.names))

    def first_rows(self, columns: Sequence[int]) -> np.ndarray:
        """These columns of the file's first rows, both rails if it is complex."""
        rows = next(self.stored.rows(max(1, _CLUE_VALUES // self.stored.n_columns)))
        return rows[:, _values_of(self.stored, columns)]

    def lanes_by_name(self) -> list[int]:
        matches = [_LANE_NAME.search(self.name(i)) for i in self.candidates]
        order = [match[1].lower().zfill(4) for match in matches if match]
        if len(set(order)) < len(self.candidates):
            return []
        return [column for _, column in sorted(zip(order, self.candidates))]

    def question(self, request: Request) -> Question:
        first, second = (self.numbers[i] for i in self.candidates[:2])
        ways = [] if request.needs_iq and not self.stored.is_complex else ["one with --column N"]
        if not self.stored.is_complex:
            pair = f"{first},{second}" if len(self.candidates) == 2 else "N,N"
            ways.append(f"I and Q with --column {pair}")
        if not request.needs_iq:
            ways.append("all of them, row by row, with --lane-columns")
            if request.lanes == len(self.candidates):
                ways = [ways[-1] + " if they are the converter's lanes", *ways[:-1]]
        return Question(
            f"{self.path} has samples in the columns {self.listed(self.candidates)}; "
            f"choose {', or '.join(ways)}",
            self.stored.facts.get("sample_rate") is not None,
        )

    def choose(self, request: Request) -> tuple[list[int], bool, str]:
        """The columns to read, whether they are lanes, and what that assumes, if anything."""
        free = self.candidates
        if request.columns or request.lane_columns:
            return [self.find(each) for each in request.columns] or free, request.lane_columns, ""
        if len(free) == 1:
            return free, False, ""
        is_pair = len(free) == 2 and not self.stored.is_complex
        if is_pair and (order := iq_order([self.name(i) for i in free])):
            return [free[i] for i in order], False, ""
        lanes = self.lanes_by_name()
        if not lanes and not self.stored.usual and request.lanes == len(free):
            rows = self.first_rows(free)
            rows = clues.signed(rows, clues.wrapped_bits(rows))
            lanes = free if not self.stored.is_complex and clues.are_lanes(rows) else []
        if lanes:
            return lanes, True, f"that the columns {self.listed(lanes)} are lanes"
        if len(self.stored.usual) == 1:
            return list(self.stored.usual), False, f"channel 1 of {len(free)} (see --column)"
        if self.stored.usual:
            return list(self.stored.usual), False, ""
        if is_pair and request.needs_iq:
            return free, False, f"that the columns {self.listed(free)} are I and Q"
        raise self.question(request)


def _values_of(stored: Stored, columns: Sequence[int]) -> list[int]:
    rails = 1 + stored.is_complex
    return [rails * column + rail for column in columns for rail in range(rails)]


def _signed_bits(columns: _Columns, chosen: list[int], request: Request) -> tuple[int, str]:
    """The width of two's-complement codes that are stored unsigned, or 0; and what that assumes."""
    stored = columns.stored
    if request.signed_bits is not None:
        if not 0 <= request.signed_bits <= 32:
            raise ValueError(f"--signed-bits must be from 0 to 32, not {request.signed_bits}")
        return request.signed_bits, ""
    if stored.is_typed and stored.dtype.kind == "f":
        return 0, ""
    bits = clues.wrapped_bits(columns.first_rows(chosen))
    if bits and stored.is_typed:
        warnings.warn(
            f"{columns.path}: the codes wrap around as {bits}-bit two's complement does; "
            f"if they are that, give --signed-bits {bits}"
        )
        return 0, ""
    return bits, f"{bits}-bit two's complement (see --signed-bits)" if bits else ""


def pick_samples(path: Path, stored: Stored, request: Request) -> Recording:
    """Values stay as stored, so codes give one result from any kind of file. Only unsigned I and Q
    are centred on zero."""
    columns = _Columns(path, stored)
    chosen, as_lanes, of_columns = columns.choose(request)
    if not as_lanes and len(chosen) > (1 if stored.is_complex else 2):
        raise ValueError(
            f"--column must be one {'' if stored.is_complex else 'or two '}of the columns of "
            f"{path}, unless they are lanes: see --lane-columns"
        )
    is_complex = stored.is_complex or (len(chosen) == 2 and not as_lanes)
    if request.needs_iq and not is_complex:
        raise Question(
            f"{path} holds real samples, and this needs I and Q"
            + "; give two columns, as in --column N,N" * (len(columns.candidates) > 1),
            stored.facts.get("sample_rate") is not None,
        )
    bits, of_codes = _signed_bits(columns, chosen, request)
    values, per_row = _values_of(stored, chosen), len(chosen) if as_lanes else 1
    width = stored.n_columns * (1 + stored.is_complex)
    is_unsigned = stored.dtype.kind == "u" and not bits
    middle = datatypes.full_scale_of(stored.dtype) if is_unsigned else 0.0

    def pieces(size: int) -> Iterator[np.ndarray]:
        for rows in stored.rows(max(1, size * len(values) // (width * per_row))):
            if len(values) < width or values != sorted(set(values)):
                rows = rows[:, values]
            with np.errstate(over="ignore", invalid="ignore"):
                if is_complex and middle:  # floats are exact up to 24 bits, and twice as fast
                    rows = np.subtract(
                        rows, middle, dtype=float if middle > 2**23 else np.float32
                    )
                rows = clues.signed(rows, bits)
                flat = np.ascontiguousarray(rows, np.float32).reshape(-1)
            samples = flat.view(np.complex64) if is_complex else flat
            yield from (samples[first : first + size] for first in range(0, len(samples), size))

    is_codes = stored.is_typed and stored.dtype.kind != "f"
    facts: dict[str, Any] = {
        "paths": [path],
        "datatype": datatypes.name_of(stored.dtype, is_complex),
        "full_scale": datatypes.full_scale_of(stored.dtype) if is_codes else None,
        **stored.facts,
        **({"full_scale": 2.0 ** (bits - 1)} if bits else {}),
    }
    recording = Recording(
        length=stored.n_rows, is_complex=is_complex, pieces=pieces, kind=stored.kind, **facts
    )
    if as_lanes:  # the file's rate is that of its rows
        recording = recording.moved(per_row)
    recording.zero = 0.0 if is_complex or not is_codes else middle
    recording.assumed.update(
        {topic: text for topic, text in (("columns", of_columns), ("codes", of_codes)) if text}
    )
    return recording
