"""A SigMF recording: a metadata file and the data file that it describes."""

import hashlib
import json
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from .. import datatypes
from ..recording import COUNT, EDGES, START, Capture
from ..sigmf import DATA, FULL_SCALE, HISTORY, META
from ..text import is_number, parse_json_object, read_text
from .stored import Opener, Request, Stored, rows_in_file

_KEPT = ("core:author", "core:license", "core:hw", "core:geolocation")
_DATETIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z")
_MOST_CHANNELS = 1 << 16


@dataclass
class Dataset:
    """The `size` bytes from `offset` in what `opener` gives, which comes from the file `path`."""

    path: Path
    opener: Opener
    offset: int
    size: int


def meta_path(path: Path) -> Optional[Path]:
    """The metadata file of a recording that is named by either of its files or by their stem."""
    if path.suffix.lower() == META:
        return path
    if path.suffix.lower() == DATA:
        return path.with_suffix(META.upper() if path.suffix.isupper() else META)
    by_stem = Path(f"{path}{META}")
    return by_stem if not path.is_file() and by_stem.is_file() else None


def _whole(table: dict[str, Any], key: str, default: int, lowest: int = 0) -> int:
    value = table.get(key, default)
    if not is_number(value) or value < lowest or value != int(value):
        raise ValueError(f"{key} must be a whole number from {lowest}, not {value!r}")
    return int(value)


def _number(table: dict[str, Any], key: str) -> Optional[float]:
    value = table.get(key)
    if value is not None and not is_number(value):
        raise ValueError(f"{key} must be a number, not {value!r}")
    return value


def _sections(meta: dict[str, Any]) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    head, captures = meta.get("global"), meta.get("captures") or [{}]
    if not isinstance(head, dict) or not isinstance(head.get("core:datatype"), str):
        raise ValueError("there is no core:datatype in its global object")
    if not isinstance(captures, list) or not all(isinstance(item, dict) for item in captures):
        raise ValueError("captures must be a list of objects")
    return head, captures


def _writable(table: dict[str, Any]) -> dict[str, Any]:
    """Without the NaN that some programs put in JSON, where it is not allowed."""

    def is_valid(value: Any) -> bool:
        try:
            return bool(json.dumps(value, allow_nan=False))
        except ValueError:
            return False

    return {key: value for key, value in table.items() if is_valid(value)}


def _notes(table: dict[str, Any], left_out: set[str]) -> dict[str, Any]:
    """The fields that stay true of a processed copy: credits, the place, and extensions'."""
    namespaces = {key: key.partition(":")[0] for key in table if ":" in key}
    return _writable(
        {
            key: table[key]
            for key, name in namespaces.items()
            if key in _KEPT or name not in left_out
        }
    )


def _extensions(head: dict[str, Any], data: Path) -> tuple[list[dict[str, Any]], set[str]]:
    """The extensions that a copy should declare, and the namespaces that it should not copy."""
    listed = head.get("core:extensions")
    kept, left_out = [], {"core", "mclab"}
    for item in listed if isinstance(listed, list) else ():
        if isinstance(item, dict) and item.get("optional") is False:
            warnings.warn(
                f"{data} needs the extension {item.get('name')!r}, and is read without it"
            )
            left_out.add(str(item.get("name")))
        elif isinstance(item, dict) and item.get("name") != "mclab":
            kept.append(_writable(item))
    return kept, left_out


def _spans(
    head: dict[str, Any],
    captures: list[dict[str, Any]],
    starts: list[int],
    row_bytes: int,
    data: Dataset,
) -> list[tuple[int, int]]:
    """Where the samples lie, between the header bytes of the captures and the trailing bytes."""
    offset, end = data.offset, data.offset + data.size - _whole(head, "core:trailing_bytes", 0)
    spans, sample = [], 0
    for capture, start in zip(captures, starts):
        header = _whole(capture, "core:header_bytes", 0)
        if header:
            spans.append((offset, (start - sample) * row_bytes))
            offset += spans[-1][1] + header
            sample = start
    if offset > end:
        raise ValueError("the data is shorter than its header and trailing bytes")
    return spans + [(offset, end - offset)]


def _annotations(meta: dict[str, Any], first: int, name: Path) -> list[dict[str, Any]]:
    """In order, counted from `first`. A faulty one does not keep the samples from being read."""
    listed = meta.get("annotations")
    items = listed if isinstance(listed, list) else []
    kept = []
    for item in (item for item in items if isinstance(item, dict)):
        try:
            numbers = {key: _whole(item, key, 0) for key in {START, COUNT} & {START, *item}}
        except ValueError:
            continue
        item = {key: item[key] for key in item if key not in EDGES or is_number(item[key])}
        kept.append({**_writable(item), **numbers})
    if len(kept) < len(items):
        warnings.warn(f"{name}: {len(items) - len(kept)} faulty annotation(s) are left out")
    if all(item[START] >= first for item in kept):
        kept = [{**item, START: item[START] - first} for item in kept]
    return sorted(kept, key=lambda item: item[START])


def _matches(data: Dataset, checksum: str) -> bool:
    digest = hashlib.sha512()
    with data.opener() as file:
        file.seek(data.offset)
        for left in range(data.size, 0, -(1 << 20)):
            digest.update(file.read(min(left, 1 << 20)))
    return digest.hexdigest() == checksum.strip().lower()


def _check_whole(head: dict[str, Any], data: Dataset, stored: Stored, request: Request) -> None:
    """The metadata states no length, but it may speak of samples that are not there."""
    ends = [capture.start for capture in stored.facts["captures"]]
    ends += [item[START] + item.get(COUNT, 0) for item in stored.facts["annotations"]]
    short = ""
    if max(ends) > stored.n_rows:
        short = (
            f"cut short: it has {stored.n_rows:,} samples, and the metadata reaches {max(ends):,}"
        )
    checksum = head.get("core:sha512")
    if checksum and isinstance(checksum, str) and request.checksum:
        if not _matches(data, checksum):
            raise ValueError(
                "the data does not match its core:sha512, so it was "
                f"{short or 'changed or cut short'}; --ignore-checksum reads it anyway"
            )
    elif short:
        warnings.warn(f"{data.path} seems {short}")


def describe(meta: dict[str, Any], data: Dataset, request: Request) -> Stored:
    """The samples in `data`, as the contents `meta` of a metadata file describe them."""
    head, captures = _sections(meta)
    name = head["core:datatype"].strip().lower()
    dtype, is_complex = datatypes.parse_datatype(name)
    if dtype.itemsize > 1 and not name.endswith(("_le", "_be")):
        raise ValueError(f"the datatype {name!r} needs a byte order: {name}_le or {name}_be")
    channels = _whole(head, "core:num_channels", 1, lowest=1)
    if channels > _MOST_CHANNELS:
        raise ValueError(f"core:num_channels must be at most {_MOST_CHANNELS}")
    starts = [_whole(capture, START, 0) for capture in captures]
    if starts != sorted(starts):
        raise ValueError("the captures are not in the order of their core:sample_start")
    first = _whole(head, "core:offset", 0)
    first *= starts[0] >= first  # writers differ on whether these count from core:offset
    starts = [start - first for start in starts]

    width = channels * (1 + is_complex)
    spans = _spans(head, captures, starts, width * dtype.itemsize, data)
    extensions, left_out = _extensions(head, data.path)
    credits = {**_notes(head, left_out), **({"core:extensions": extensions} if extensions else {})}
    if isinstance(head.get(HISTORY), list):
        credits.update(_writable({HISTORY: head[HISTORY]}))
    description = head.get("core:description")
    facts = {
        "paths": [data.path],
        "sample_rate": _number(head, "core:sample_rate"),
        "credits": credits,
        "description": description if isinstance(description, str) else "",
        "annotations": _annotations(meta, first, data.path),
        "captures": [
            Capture(
                start,
                _number(capture, "core:frequency"),
                time if _DATETIME.fullmatch(time := str(capture.get("core:datetime"))) else None,
                int(index) if is_number(index := capture.get("core:global_index", "")) else None,
                _notes(capture, left_out),
            )
            for capture, start in zip(captures, starts)
        ],
    }
    if (full_scale := _number(head, FULL_SCALE)) and full_scale > 0:
        facts["full_scale"] = full_scale
    rows = rows_in_file(data.path, dtype, width, spans, data.opener)
    stored = Stored("SigMF", dtype, is_complex, channels, *rows, facts)
    _check_whole(head, data, stored, request)
    return stored


def read(path: Path, request: Request) -> Stored:
    """The recording that the metadata file `path` describes."""
    meta = parse_json_object(read_text(path, legacy=True), path)
    try:
        dataset = _sections(meta)[0].get("core:dataset")
        data = (
            path.parent / Path(str(dataset)).name
            if dataset
            else path.with_suffix(DATA.upper() if path.suffix.isupper() else DATA)
        )
        if not data.is_file():
            raise ValueError(f"its data file {data.name} is missing")
        where = Dataset(data, lambda: open(data, "rb"), 0, data.stat().st_size)
        stored = describe(meta, where, request)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    stored.facts["paths"].append(path)
    return stored
