"""Tables of numbers in text, as spreadsheets and oscilloscopes write them."""

import csv
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Optional

import numpy as np

from .text import AnyPath, read_text

MAX_BYTES = 512 << 20
TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9, "ps": 1e-12}
_SAMPLED_LINES = 2000
_DELIMITERS = ";\t|, "
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_SHEET_ERROR = re.compile(r'"?#(N/?[AV]\b|[^\sa-z,;#]+[!?]|#+"?\s*[,;\t])')
_UNIT = re.compile(r"[\[(]?([mµμunp]?[sv]|samples|db|linear|-)[\])]?", re.IGNORECASE)
_LOOKALIKES = {0x2212: "-", 0x2013: "-", 0xA0: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None}


@dataclass
class Table:
    """The numbers of a text file, and the name of each column."""

    names: list[str]  # from the line above the numbers; empty strings without one
    values: np.ndarray  # rows by columns


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    for line in lines:
        if '"' in line:
            fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        else:
            fields = line.split(None if delimiter == " " else delimiter)
        yield [field.strip() for field in fields]


def _numeric_columns(row: list[str]) -> tuple[int, ...]:
    return tuple(i for i, field in enumerate(row) if _NUMBER.fullmatch(field))


def _usual_columns(sample: list[str], delimiter: str) -> tuple[int, ...]:
    """The columns that hold numbers in most rows that hold any. A tie goes to the later rows."""
    patterns = Counter(filter(None, map(_numeric_columns, _rows(reversed(sample), delimiter))))
    return patterns.most_common(1)[0][0] if patterns else ()


def _comma_is_decimal(sample: list[str], path: AnyPath) -> bool:
    """Decides between one column with decimal commas and two columns of whole numbers."""
    numbers = [line for line in sample if _NUMBER.fullmatch(line)]
    pairs = [line.split(",") for line in numbers if "," in line]
    if not pairs or any(
        len(_numeric_columns(row)) > 1 and not _NUMBER.fullmatch(line)
        for line, row in zip(sample, _rows(sample, ","))
    ):
        return False
    if len(pairs) < len(numbers) or any(re.match(r"0\d|\d+[eE]", after) for _, after in pairs):
        return True
    first = sample.index(numbers[0])
    if first > 0 and "," in sample[first - 1]:
        return False
    counter = [int(before or 0) for before, _ in pairs[:100]]
    if len(counter) > 3 and counter == list(range(counter[0], counter[0] + len(counter))):
        return False
    raise ValueError(
        f"{path}: {numbers[0]!r} could be one number or two; "
        "say which with --decimal , or --decimal ."
    )


def _find_delimiter(sample: list[str], decimal: Optional[str], path: AnyPath) -> str:
    for delimiter in _DELIMITERS:
        if delimiter == "," and (decimal == "," or not decimal and _comma_is_decimal(sample, path)):
            continue
        split = [line for line in sample if delimiter in line]
        rows = sum(bool(_numeric_columns(row)) for row in _rows(split, delimiter))
        single = sum(bool(_NUMBER.fullmatch(line)) and delimiter not in line for line in sample)
        if rows > single and 2 * rows >= sum(bool(re.search(r"\d\W*$", line)) for line in sample):
            return delimiter
    return " "


def _check_commas(sample: list[str], delimiter: str, path: AnyPath) -> None:
    """A comma inside a field is taken as the decimal mark, unless it could group thousands."""
    fields = [
        field
        for row in _rows(sample, delimiter)
        for field in row
        if "," in field and _NUMBER.fullmatch(field)
    ]
    if fields and all(map(_THOUSANDS.fullmatch, fields)):
        raise ValueError(
            f"{path}: the comma in {fields[0]!r} could mark decimals or thousands; "
            "say which with --decimal , or --decimal ."
        )


def _has_content(line: str) -> bool:
    """A spreadsheet's #DIV/0! is a bad value, not a comment."""
    text = line.lstrip()
    if text.startswith(("#", "%", "//")):
        return bool(_SHEET_ERROR.match(text))
    return bool(text.strip(' \t;,|"'))


def read_table(path: AnyPath, decimal: Optional[str] = None, at_least: int = 1) -> Table:
    """Skips title lines, comments and blank rows. `decimal` is ".", "," or None to find out.

    A reader that needs `at_least` two columns is spared the question whether 1,5 is one number.
    """
    text = read_text(path, legacy=True, limit=MAX_BYTES)
    if not text.isascii():
        text = text.translate(_LOOKALIKES)
    lines = [line if _has_content(line) else "" for line in text.split("\n")]
    sample = [line.strip(" ") for line in lines[: 2 * _SAMPLED_LINES] if line][:_SAMPLED_LINES]
    try:
        delimiter = _find_delimiter(sample, "." if at_least > 1 else decimal, path)
        if not decimal:
            _check_commas(sample, delimiter, path)
        columns = _usual_columns(sample, delimiter)
        if not columns:
            raise ValueError(f"{path} holds no numbers")
        return _read_columns(lines, delimiter, columns, "" if decimal == "." else ".", path)
    except csv.Error as error:
        raise ValueError(f"{path} is not a table: {error}") from None


def _read_columns(
    lines: list[str], delimiter: str, columns: tuple[int, ...], comma: str, path: AnyPath
) -> Table:
    def damaged(index: int) -> ValueError:
        return ValueError(
            f"{path}: line {index + 1} should hold {len(columns)} number(s), "
            f"but is {lines[index].strip()[:60]!r}"
        )

    values, width = array("d"), 0
    above, header, header_index = [""], [""], 0
    for index, row in enumerate(_rows(lines, delimiter)):
        if not lines[index]:
            continue
        try:
            values.extend([float(row[column].replace(",", comma)) for column in columns])
        except (ValueError, IndexError):
            if values:
                raise damaged(index) from None
            above, header, header_index = header, row, index
            continue
        width = width or len(row)
        if any(row[width:]):
            raise damaged(index)
    if _is_damaged_row(header, above, columns):
        raise damaged(header_index)

    table = np.frombuffer(values).reshape(-1, len(columns))
    if not np.isfinite(table).all():
        bad_row = np.argwhere(~np.isfinite(table))[0, 0] + 1
        raise ValueError(f"{path}: row {bad_row} of the numbers is not finite")
    if (
        len(above) == len(header)
        and all(map(_UNIT.fullmatch, header))
        and not _numeric_columns(above)
    ):
        header = [f"{name} {unit}".strip(" -") for name, unit in zip(above, header)]
    return Table([header[column] if column < len(header) else "" for column in columns], table)


def _is_damaged_row(row: list[str], above: list[str], columns: tuple[int, ...]) -> bool:
    """Tells a first row with a bad value from a title such as "Length,1000"."""
    if _SHEET_ERROR.match(row[0]):
        return True
    if not set(_numeric_columns(row)) & set(columns):
        return False
    starts_with_word = row[0][:1].isalpha()
    return not starts_with_word or len(above) == len(row) and not _numeric_columns(above)
