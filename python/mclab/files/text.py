"""Text files as people save them."""

import codecs
import difflib
import json
import os
import re
from collections.abc import Iterable
from typing import Any, Union

AnyPath = Union[str, "os.PathLike[str]"]

MAX_SETTINGS_BYTES = 64 << 20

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


def read_text(path: AnyPath, legacy: bool = False, limit: int = MAX_SETTINGS_BYTES) -> str:
    """A file of at most `limit` bytes as text, decoded as by `decode`."""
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
