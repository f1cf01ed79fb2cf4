"""Tables of numbers in text, as spreadsheets and oscilloscopes write them."""

import csv
import itertools
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Optional

import numpy as np

from .text import AnyPath, read_text

MAX_BYTES = 512 << 20
TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9, "ps": 1e-12}
_SAMPLED_LINES = 2000
_DELIMITERS = ";\t|, "
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_HEX = re.compile(r"(0x|\d*'h)?([0-9a-f]+)", re.IGNORECASE)  # as C or Verilog prints it
_SURELY_HEX = re.compile(r"(0x|\d*'h).*|(?=.*\d)(?!\d+e\d+$).*[a-f].*", re.IGNORECASE)
_HEX_LIKE_NAME = re.compile(r"(adc|dac)\d?|[a-f]", re.IGNORECASE)
_RADIXES = {"hex": 16, "binary": 2, "octal": 8, "signed": 10, "unsigned": 10}
_WIDEST_TABLE = 64  # a column for each lane of the largest converter
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_POINTED_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")
_MISSING = re.compile(r"n/?a|null|none", re.IGNORECASE)
_SHEET_ERROR = re.compile(r'"?#(N/?[AV]\b|[^\sa-z,;#]+[!?]|#+"?\s*[,;\t])')
_UNIT = re.compile(r"[\[(]?([mµμunp]?[sv]|samples|db|linear|-)[\])]?", re.IGNORECASE)
_LOOKALIKES = {0x2212: "-", 0x2013: "-", 0xA0: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None}


@dataclass
class Table:
    """The numbers of a text file, and the name of each column."""

    names: list[str]  # from the line above the numbers; empty strings without one
    values: np.ndarray  # rows by columns
    columns: tuple[int, ...]  # where each stands in the file, from 0, counting those of words too
    guessed_hexadecimal: bool = False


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


def _is_only_above(sample: list[str], delimiter: str) -> bool:
    """True if the lines that `delimiter` splits all start with a word, and numbers follow them."""
    last = sample[-1]
    return (
        delimiter not in last
        and bool(_numeric_columns(next(_rows([last], " "))))
        and all(line.lstrip('"')[:1].isalpha() for line in sample if delimiter in line)
    )


def _find_delimiter(sample: list[str], decimal: Optional[str], path: AnyPath) -> str:
    for delimiter in _DELIMITERS:
        if delimiter == "," and (decimal == "," or not decimal and _comma_is_decimal(sample, path)):
            continue
        split = [line for line in sample if delimiter in line]
        rows = sum(bool(_numeric_columns(row)) for row in _rows(split, delimiter))
        single = sum(bool(_NUMBER.fullmatch(line)) and delimiter not in line for line in sample)
        ends_in_digit = sum(bool(re.search(r"\d\W*$", line)) for line in sample)
        # A title such as "Length,1000" can outnumber a short table, but it never comes last.
        if rows > single and 2 * rows >= ends_in_digit and not _is_only_above(sample, delimiter):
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


def _check_points(sample: list[str], delimiter: str, path: AnyPath) -> None:
    """A column that goes from 611 to 1.278 may hold whole numbers with a point after thousands."""
    for column in itertools.zip_longest(*_rows(sample, delimiter), fillvalue=""):
        pointed = [field for field in column if "." in field and _NUMBER.fullmatch(field)]
        if pointed and all(map(_POINTED_THOUSANDS.fullmatch, pointed)):
            if sum(bool(re.fullmatch(r"[+-]?\d{3}", field)) for field in column) > 2:
                raise ValueError(
                    f"{path}: the point in {pointed[0]!r} could mark decimals or thousands; "
                    "say which with --decimal . or --decimal ,"
                )


def _has_content(line: str) -> bool:
    """A spreadsheet's #DIV/0! is a bad value, not a comment."""
    text = line.lstrip()
    if text.startswith(("#", "%", "//")):
        return bool(_SHEET_ERROR.match(text))
    return bool(text.strip(' \t;,|"'))


def _plain_delimiter(line: str) -> str:
    """For lines of many fields or of codes, which leave no doubt."""
    if " " in line and re.fullmatch(r"(\S*[^\s,;|] +)+\S+", line[:200].strip()):
        return " "
    return next((delimiter for delimiter in _DELIMITERS if delimiter in line), " ")


def _upright(lines: list[str]) -> Optional[list[str]]:
    """The lines of a table that was written with a row for each channel, turned into columns."""
    content = list(itertools.islice(filter(None, lines), _WIDEST_TABLE + 1))
    if not content or len(content) > _WIDEST_TABLE:
        return None
    delimiter = _plain_delimiter(content[-1].strip("[]{} "))
    rows = list(_rows((line.strip("[]{} ").rstrip(delimiter) for line in content), delimiter))
    wide = [row for row in rows if len(row) > (_WIDEST_TABLE if len(rows) > 1 else 4)]
    if len({len(row) for row in wide}) != 1 or wide[-1] is not rows[-1]:
        return None
    wide = [row for row in wide if _NUMBER.fullmatch(row[-1]) or _HEX.fullmatch(row[-1])]
    return [";".join(field or "n/a" for field in fields) + ";" for fields in zip(*wide)] or None


def _stated_radixes(row: list[str]) -> list[int]:
    """Each column's, if this is a row such as "Radix - UNSIGNED,SIGNED,HEX"."""
    fields = row[2:] if row[:2] == ["Radix", "-"] else row  # split at spaces
    words = [field.lower().rpartition(" ")[2] for field in fields]
    is_marked = any(field.lower().startswith("radix") for field in row)
    if is_marked or sum(word in _RADIXES for word in words) >= max(2, len(words) - 1):
        return [_RADIXES.get(word, 10) for word in words]
    return []


def _find_radixes(rows: list[list[str]], hexadecimal: bool) -> tuple[dict[int, int], bool]:
    """The base of each column that is not decimal, and whether that is a guess.

    Vivado states them in a row under the names. Otherwise a column is hexadecimal if a tenth of it
    can be nothing else, which a slip in a decimal column never reaches.
    """
    for row in rows[:8]:
        if stated := _stated_radixes(row):
            return {i: radix for i, radix in enumerate(stated) if radix != 10}, False
    body = rows[min(len(rows) // 2, 50) :]  # below any titles
    radixes = {}
    for column, fields in enumerate(itertools.zip_longest(*body, fillvalue="")):
        words = list(filter(_HEX.fullmatch, fields))
        sure = list(filter(_SURELY_HEX.fullmatch, words))
        is_evident = len(set(sure)) > 1 and 10 * len(sure) >= len(fields)
        if len(words) > 0.9 * len(fields) and (hexadecimal or is_evident):
            radixes[column] = 16
    return radixes, bool(radixes) and not hexadecimal


def read_table(path: AnyPath, decimal: Optional[str] = None, at_least: int = 1) -> Table:
    """Skips title lines, comments and blank rows. `decimal` is ".", "," or None to find out.

    A reader that needs `at_least` two columns is spared the question whether 1,5 is one number.
    """
    return parse_table(read_text(path, legacy=True, limit=MAX_BYTES), path, decimal, at_least)


def parse_table(
    text: str,
    path: AnyPath,
    decimal: Optional[str] = None,
    at_least: int = 1,
    hexadecimal: bool = False,
) -> Table:
    """Like `read_table`, for the text of the file `path`. `hexadecimal` says that the numbers are,
    where their digits do not show it."""
    if not text.isascii():
        text = text.translate(_LOOKALIKES)
    lines = [line if _has_content(line) else "" for line in text.split("\n")]
    try:
        upright = _upright(lines) if at_least == 1 else None
        lines = upright or lines
        content = itertools.islice(filter(None, lines), _SAMPLED_LINES)
        sample = [line.strip(" ") for line in content]
        if not sample:
            raise ValueError(f"{path} holds no numbers")
        delimiter = _plain_delimiter(sample[len(sample) // 2])
        radixes, guessed = _find_radixes(list(_rows(sample, delimiter)), hexadecimal)
        if not radixes:
            delimiter = _find_delimiter(sample, "." if at_least > 1 else decimal, path)
        if not decimal:
            _check_commas(sample, delimiter, path)
            _check_points(sample, delimiter, path)
        columns = tuple(sorted({*_usual_columns(sample, delimiter), *radixes}))
        if not columns:
            raise ValueError(f"{path} holds no numbers")
        parsers = [(i, _parser(radixes.get(i, 10), decimal)) for i in columns]
        table = _read_columns(lines, delimiter, parsers, path, "value" if upright else "line")
    except csv.Error as error:
        raise ValueError(f"{path} is not a table: {error}") from None
    table.guessed_hexadecimal = guessed
    return table


def _parser(radix: int, decimal: Optional[str]) -> Callable[[str], float]:
    comma = "" if decimal == "." else "."
    if radix == 10 and decimal == ",":
        return lambda field: float(
            field.replace(".", "")
            if _POINTED_THOUSANDS.fullmatch(field)
            else field.replace(",", ".")
        )
    if radix == 10:
        return lambda field: float(field.replace(",", comma))
    return lambda field: int(field.lower().rpartition("'h")[2], radix)


def _read_columns(
    lines: list[str],
    delimiter: str,
    parsers: list[tuple[int, Callable[[str], float]]],
    path: AnyPath,
    noun: str,
) -> Table:
    """`noun` is what a line is to the user."""
    columns = tuple(column for column, _ in parsers)

    def damaged(index: int) -> ValueError:
        words = re.split(r"[;\t|, ]+", lines[index].strip())
        is_hex = any(_HEX.fullmatch(word) and _SURELY_HEX.fullmatch(word) for word in words)
        return ValueError(
            f"{path}: {noun} {index + 1} should hold {len(columns)} number(s), "
            f"but is {lines[index].strip().rstrip(';')[:60]!r}"
            + "; for hexadecimal give --hex" * is_hex
        )

    values, width = array("d"), 0
    above, header, header_index = [""], [""], 0
    for index, row in enumerate(_rows(lines, delimiter)):
        if not lines[index] or not values and _stated_radixes(row):
            continue
        try:
            if not values and all(_HEX_LIKE_NAME.fullmatch(row[column]) for column in columns):
                raise ValueError
            values.extend([parse(row[column]) for column, parse in parsers])
        except (ValueError, IndexError, OverflowError):
            if values:
                raise damaged(index) from None
            above, header, header_index = header, row, index
            continue
        width = width or len(row)
        if any(row[width:]):
            raise damaged(index)
    if not values or _is_damaged_row(header, above, columns):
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
    names = [header[column] if column < len(header) else "" for column in columns]
    return Table(names, table, columns)


def _is_damaged_row(row: list[str], above: list[str], columns: tuple[int, ...]) -> bool:
    """Tells a first row with a bad value from a title such as "Length,1000"."""
    if _SHEET_ERROR.match(row[0]) or _MISSING.fullmatch(row[0]):
        return True
    if not set(_numeric_columns(row)) & set(columns):
        return False
    starts_with_word = row[0][:1].isalpha()
    return not starts_with_word or len(above) == len(row) and not _numeric_columns(above)
