"""SigMF recordings and archives."""

import contextlib
import os
import re
import tarfile
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Optional

import numpy as np

from ..mclab_python import version
from .atomic import write_json
from .recording import Capture, Layout, Recording, choose_layout, from_bytes, parse_datatype
from .text import MAX_SETTINGS_BYTES, decode, is_number, parse_json_object, read_text

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
_CREDITS = ("core:author", "core:license", "core:hw")
_DATETIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z")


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


def _warn_of_extensions(head: dict[str, Any], data: Path) -> None:
    extensions = head.get("core:extensions")
    for item in extensions if isinstance(extensions, list) else ():
        if isinstance(item, dict) and item.get("optional") is False:
            warnings.warn(
                f"{data} needs the extension {item.get('name')!r}, and is read without it"
            )


def _spans(
    head: dict[str, Any],
    captures: list[dict[str, Any]],
    starts: list[int],
    layout: Layout,
    offset: int,
    size: int,
) -> list[tuple[int, int]]:
    """Where the samples lie, between the header bytes of the captures and the trailing bytes."""
    end = offset + size - _whole(head, "core:trailing_bytes", 0)
    spans, sample = [], 0
    for capture, start in zip(captures, starts):
        header = _whole(capture, "core:header_bytes", 0)
        if header:
            spans.append((offset, (start - sample) * layout.row_bytes))
            offset += spans[-1][1] + header
            sample = start
    if offset > end:
        raise ValueError("the data is shorter than its header and trailing bytes")
    return spans + [(offset, end - offset)]


def _describe(
    meta: dict[str, Any], data: Path, offset: int, size: int, columns: Sequence[int]
) -> Recording:
    head, captures = _sections(meta)
    layout = choose_layout(
        data,
        *parse_datatype(head["core:datatype"]),
        _whole(head, "core:num_channels", 1, lowest=1),
        columns,
    )
    _warn_of_extensions(head, data)
    starts = [_whole(capture, "core:sample_start", 0) for capture in captures]
    if starts != sorted(starts):
        raise ValueError("the captures are not in the order of their core:sample_start")
    first = _whole(head, "core:offset", 0)
    if starts[0] >= first:  # writers differ on whether these count from core:offset
        starts = [start - first for start in starts]

    recording = from_bytes(data, layout, _spans(head, captures, starts, layout, offset, size))
    recording.sample_rate = _number(head, "core:sample_rate")
    recording.credits = {key: head[key] for key in _CREDITS if isinstance(head.get(key), str)}
    recording.captures = []
    for capture, start in zip(captures, starts):
        time = str(capture.get("core:datetime"))
        recording.captures.append(
            Capture(
                start,
                _number(capture, "core:frequency"),
                time if _DATETIME.fullmatch(time) else None,
            )
        )
    return recording


def open_pair(path: Path, columns: Sequence[int] = ()) -> Recording:
    """The recording that the metadata file `path` describes. `columns` count channels from 1."""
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
        recording = _describe(meta, data, 0, data.stat().st_size, columns)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    recording.paths.append(path)
    return recording


def open_archive(path: Path, columns: Sequence[int] = ()) -> Recording:
    """Reads the samples where they lie in the tar file."""
    try:
        with tarfile.open(path, "r:") as archive:
            members = {member.name: member for member in archive if member.isreg()}
            names = [
                name
                for name in members
                if name.endswith(META) and not Path(name).name.startswith("._")
            ]
            if len(names) != 1:
                raise ValueError(f"it holds {len(names)} recordings; unpack it and name one")
            data = members.get(names[0][: -len(META)] + DATA)
            file = archive.extractfile(names[0])
            if not data or not file or data.issparse():
                raise ValueError(f"it holds no plain data file for {names[0]}")
            text = decode(file.read(MAX_SETTINGS_BYTES), names[0], legacy=True)
        return _describe(
            parse_json_object(text, names[0]), path, data.offset_data, data.size, columns
        )
    except tarfile.TarError as error:
        raise ValueError(f"{path} is not an uncompressed tar archive: {error}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def metadata(
    sample_rate: Optional[float],
    captures: Sequence[Capture],
    description: str,
    credits: dict[str, str],
    is_complex: bool = True,
) -> dict[str, Any]:
    """The contents of a metadata file for 32-bit floats at `sample_rate` a second."""

    def present(table: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in table.items() if value is not None}

    return {
        "global": present(
            {
                "core:datatype": "cf32_le" if is_complex else "rf32_le",
                "core:version": "1.2.0",
                "core:sample_rate": sample_rate,
                "core:description": description,
                "core:recorder": f"gr-mclab {version}",
                **credits,
            }
        ),
        "captures": [
            present(
                {
                    "core:sample_start": capture.start,
                    "core:frequency": capture.frequency,
                    "core:datetime": capture.datetime,
                }
            )
            for capture in captures
        ],
        "annotations": [],
    }


class Writer:
    """Appends to recordings in a draft folder. Holds no file open, so there may be thousands."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def append(self, name: str, samples: np.ndarray) -> None:
        """Adds samples to the data file of the recording `name`, as 32-bit floats."""
        with open(self._folder / (name + DATA), "ab") as file:
            file.write(
                np.ascontiguousarray(samples, "<c8" if np.iscomplexobj(samples) else "<f4").data
            )

    def describe(self, name: str, meta: dict[str, Any]) -> None:
        """Writes the metadata file of the recording `name`."""
        write_json(self._folder / (name + META), meta)


@contextlib.contextmanager
def writing(folder: Path) -> Iterator[Writer]:
    """The recordings appear in `folder` only if the block ends without an error."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".mclab-", dir=folder) as name:
        try:
            yield Writer(Path(name))
        except OSError as error:
            if error.filename is None or str(error.filename).startswith(name):
                error.filename = str(folder)
            raise
        for draft in sorted(Path(name).iterdir()):
            os.replace(draft, folder / draft.name)
