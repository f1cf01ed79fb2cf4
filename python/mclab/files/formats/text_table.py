"""Samples in text: the exports of oscilloscopes, logic analyzers, LabVIEW and spreadsheets."""

import re
import warnings
from pathlib import Path
from typing import Any, Optional

import numpy as np

from ..table import MAX_BYTES, TIME_UNITS, Table, parse_table
from ..text import decode, read_text, with_prefix
from .stored import Request, Stored, rows_in_array

KINDS = ("text", "LabVIEW")
_TIME_NAME = re.compile(r"time|second|zeit|temps|x_value", re.IGNORECASE)
_ANALYZER_NAME = re.compile(r"sample in (buffer|window)|trigger", re.IGNORECASE)  # Vivado's
_LABVIEW_END = "***End_of_Header***"


def recognises(path: Path, head: bytes) -> bool:
    """True if the file starts as text and, unless that is UTF-16 or 32, ends as text too."""
    with open(path, "rb") as file:
        file.seek(max(0, path.stat().st_size - 4096))
        tail = b"" if b"\0" in head[:256] else file.read()
    try:
        text = decode(head, path, legacy=True) + tail.decode("latin-1")
    except ValueError:
        return False
    return not re.search(r"[\x00-\x08\x0e-\x19\x7f]", text)


def _time_and_counters(table: Table) -> tuple[Optional[int], list[int]]:
    """The column of times: one that is named so, or else a first one that rises evenly. Then all
    the columns that hold no samples."""
    names, values = table.names, table.values
    times = [i for i, name in enumerate(names) if _TIME_NAME.match(name)]
    others = times + [i for i, name in enumerate(names) if _ANALYZER_NAME.fullmatch(name)]
    for column in range(min(2, len(names)) if len(values) > 2 else 0):
        if column in others or len(others) + 1 >= len(names):
            continue
        steps = np.diff(values[:, column])
        if np.all(steps == 1) and (column == 0 or 0 in others):
            others.append(column)
        elif not times and others == list(range(column)) and np.ptp(steps) < 0.5 * steps.mean():
            times.append(column)
            others.append(column)
    return times[0] if times else None, others


def _rate_from_time(time: np.ndarray, name: str, path: Path) -> Optional[float]:
    if time[-1] <= time[0]:
        return None
    steps = np.diff(time)
    usual = np.median(steps)
    if usual > 0 and np.any(np.abs(steps - usual) > 0.75 * usual):
        warnings.warn(
            f"{path}: the time column does not advance evenly at row "
            f"{np.argmax(np.abs(steps - usual)) + 2}"
        )
    unit = re.search(r"\b[mµμunp]s\b", name.lower().replace("_", " "))
    if not unit and np.all(steps == 1):
        return None  # it counts samples
    step = (time[-1] - time[0]) / (len(time) - 1) * (TIME_UNITS[unit[0]] if unit else 1)
    return float(f"{1 / step:.9g}")


def _without_labview_headers(text: str) -> tuple[str, dict[str, str]]:
    """The rows under one line of names, and the first value of each key in the headers.

    A file has a header, then segments that may each have one. Their lines are left blank, so that
    a message still gives the right line. The last column is for comments.
    """
    separator = "," if re.search(r"^Separator\W+Comma", text[:4096], re.MULTILINE) else "\t"
    lines, width = text.split("\n"), 0
    keys: dict[str, str] = {}
    for index, line in enumerate(lines):
        fields = line.split(separator)
        if fields[0] == "X_Value" and not width:
            width = fields.index("Comment") if "Comment" in fields else len(fields)
        elif not width or re.match(r"\*\*\*|[A-Z]\w+$", fields[0]):
            keys.setdefault(fields[0], fields[1] if len(fields) > 1 else "")
            fields = []
        lines[index] = "\t".join(fields[:width])
    return "\n".join(lines), keys


def _labview_rate(keys: dict[str, str]) -> Optional[float]:
    try:
        step = float(keys.get("Delta_X", "").replace(",", "."))
    except ValueError:
        return None
    is_time = keys.get("X_Dimension", "Time") == "Time" and step != 1  # 1 if it was never set
    return float(f"{1 / step:.9g}") if is_time and 0 < step < np.inf else None


def read(path: Path, request: Request) -> Stored:
    """A column of times gives the rate."""
    text, decimal = read_text(path, legacy=True, limit=MAX_BYTES), request.decimal
    facts: dict[str, Any] = {"datatype": None, "assumed": {}}
    is_labview = text.startswith("LabVIEW Measurement") and _LABVIEW_END in text
    if is_labview:
        text, keys = _without_labview_headers(text)
        decimal = decimal or {".": ".", ",": ","}.get(keys.get("Decimal_Separator", ""))
        facts["sample_rate"] = _labview_rate(keys)
    table = parse_table(text, path, decimal, hexadecimal=request.hexadecimal)
    time, others = _time_and_counters(table)
    if len(others) == len(table.names):
        raise ValueError(f"{path} has a time column but no samples")
    if time is not None:  # LabVIEW rounds its Delta_X to six decimals, so this is the better
        facts["sample_rate"] = _rate_from_time(table.values[:, time], table.names[time], path)
        if facts["sample_rate"] and not _TIME_NAME.match(table.names[time]):
            facts["assumed"]["rate"] = (
                f"{with_prefix(facts['sample_rate'], 'S/s')}, with column "
                f"{table.columns[time] + 1} as the time"
            )
    if table.guessed_hexadecimal:
        facts["assumed"]["radix"] = "hexadecimal"
    return Stored(
        KINDS[is_labview],
        table.values.dtype,
        False,
        len(table.names),
        *rows_in_array(table.values),
        facts,
        names=table.names,
        numbers=[column + 1 for column in table.columns],
        others=others,
        is_typed=False,
    )
