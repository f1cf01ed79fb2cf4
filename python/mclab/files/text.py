"""Text files as people save them."""

import codecs
import difflib
import json
import math
import os
import re
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

from .guard import AnyPath, note_input

MAX_SETTINGS_BYTES = 64 << 20
_POWERS = {"": 0, "k": 3, "m": 6, "g": 9, "t": 12}

# UTF-32 comes first, because its little-endian mark starts like UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:256]
    for high_bytes, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return "utf-8-sig"


def decode(data: bytes, name: AnyPath, legacy: bool = False) -> str:
    """`legacy` accepts an unknown code page, for files where only the digits count."""
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if not legacy:
            line = data.count(b"\n", 0, error.start) + 1
            raise ValueError(f"{name}: line {line} is not Unicode text; save it as UTF-8") from None
        text = data.decode("latin-1")
    if "\0" in text:
        raise ValueError(f"{name} is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_text(
    path: AnyPath, legacy: bool = False, limit: int = MAX_SETTINGS_BYTES, protect: bool = True
) -> str:
    """A file of at most `limit` bytes as text, decoded as by `decode`. The running command cannot
    replace it afterwards, unless `protect` is false, as for a checkpoint."""
    if protect:
        note_input(path)
    with open(path, "rb") as file:
        data = b"" if os.fstat(file.fileno()).st_size > limit else file.read(limit + 1)
        if len(data) > limit or file.read(1):
            raise ValueError(f"{path} is larger than {limit >> 20} MiB, the limit for such a file")
    return decode(data, path, legacy)


def parse_json_object(text: str, name: AnyPath) -> dict[str, Any]:
    """The object in `text`. `name` is the file, for messages. A key may not have two values."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for key, value in pairs:
            if result.setdefault(key, value) is not value and result[key] != value:
                raise ValueError(f"the key {key!r} appears twice")
        return result

    try:
        document = json.loads(text, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} is not valid JSON: {error}") from None
    if not isinstance(document, dict):
        raise ValueError(f"{name} must hold a JSON object")
    return document


def parse_number(text: str) -> float:
    """A finite number, which may end in k, M, G or T and a unit: 250k, 2.4G, 20 MS/s, 7.1MHz.

    A lone m is refused: it is milli in print, and mega to some radio programs.
    """
    match = re.fullmatch(r"(.*[\d.]) ?(?:([kKMgGT]|m(?=hz|sps))?((?i:hz|sps|s/s))?)", text.strip())
    try:
        digits, power = (match[1], _POWERS[(match[2] or "").lower()]) if match else (text, 0)
        # In decimal, since 433.92 times 1e6 need not be the float nearest to 433920000.
        value = float(Decimal(digits).scaleb(power)) if power else float(digits)
        if math.isfinite(value):
            return value
    except (ValueError, ArithmeticError):
        pass
    raise ValueError(f"{text!r} is not a number")


def with_prefix(value: float, unit: str) -> str:
    """A number for people, such as 433.92 MHz."""
    power = sum(abs(value) >= 1000**k for k in (1, 2, 3))
    return f"{value / 1000**power:.10g} {['', 'k', 'M', 'G'][power]}{unit}"


def is_number(value: object) -> bool:
    """True for a number from JSON or TOML that a float can hold."""
    return isinstance(value, (int, float)) and not isinstance(value, bool) and abs(value) < 1e300


def unknown_name(kind: str, name: str, known: Iterable[str]) -> ValueError:
    """The error for a `name` that is not `known`, with the nearest one that is."""
    by_lower = {option.lower(): option for option in known}
    word = name.lower().lstrip("-")
    longer = [option for option in by_lower if word and word in re.split("[-_]", option)]
    nearest = difflib.get_close_matches(
        name.lower(), longer or by_lower, n=1, cutoff=0 if longer else 0.5
    )
    hint = (
        f"did you mean {by_lower[nearest[0]]!r}?"
        if nearest
        else "choose from " + ", ".join(by_lower.values())
    )
    return ValueError(f"unknown {kind} {name!r}; {hint}")


def check_format(document: dict[str, Any], kind: str, newest: int, name: AnyPath) -> None:
    """Checks the `format` and `version` that every stored file carries."""
    if document.get("format") != kind:
        raise ValueError(f"{name} is not an {kind} file: its format is {document.get('format')!r}")
    version = document.get("version")
    if not is_number(version) or version not in range(1, newest + 1):
        raise ValueError(
            f"{name} has {kind} version {version!r}; this release reads up to {newest}"
        )


def file_or_shipped(name: AnyPath, folder: Path, kind: str) -> Path:
    """The user's file, or else the TOML file of that name among those shipped in `folder`."""
    path = Path(name)
    if path.exists() or path.suffix:
        return path
    shipped = folder / f"{name}.toml"
    if not shipped.exists():
        raise unknown_name(kind, str(name), sorted(file.stem for file in folder.glob("*.toml")))
    return shipped
