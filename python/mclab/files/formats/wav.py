"""WAV, RF64 and their relatives, streamed through libsndfile.

We walk the chunks ourselves for what libsndfile passes over: the tuning that SDR programs keep in
`auxi`, and the true length of a recording that was never closed or outgrew its 32-bit size.
"""

import contextlib
import datetime
import io
import os
import re
import struct
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, Optional

import numpy as np

from .. import datatypes
from ..recording import FROM_NAME, Capture
from ..text import parse_number, with_prefix
from .stored import Request, Stored

# By libsndfile's subtype: the stored bits, the type to read as, and the type to give.
_SUBTYPES = {
    "PCM_U8": (8, "int16", "u1"),
    "PCM_S8": (8, "int16", "i1"),
    "PCM_16": (16, "int16", "i2"),
    "PCM_24": (24, "int32", "i4"),
    "PCM_32": (32, "int32", "i4"),
    "FLOAT": (32, "float32", "f4"),
    "DOUBLE": (64, "float64", "f8"),
}
_RIFF = (b"RIFF", b"RIFX", b"RF64")
_MOST_CHUNKS = 1000
_NAMED_FREQUENCY = re.compile(r"_(\d+k?Hz)_(?:IQ|RF)|^baseband_(\d+Hz)")  # SDR#, HDSDR, SDR++


def recognises(path: Path, head: bytes) -> bool:
    """WAV in its three sizes, and FLAC."""
    return head[:4] in (*_RIFF, b"fLaC") or head.startswith(b"riff\x2e\x91\xcf\x11")


def _chunks(file: BinaryIO, end: int) -> dict[bytes, tuple[int, int]]:
    """The offset and the stated size of each chunk, as far as they follow on from each other."""
    order = ">" if file.read(4) == b"RIFX" else "<"
    found: dict[bytes, tuple[int, int]] = {}
    place, long_size = 12, None
    for _ in range(_MOST_CHUNKS):
        file.seek(min(place, end))
        head = file.read(24)
        if len(head) < 8 or not re.fullmatch(rb"[\w ]{4}", head[:4]):
            break
        name, size = struct.unpack_from(order + "4sI", head)
        if name == b"ds64" and len(head) == 24:
            (long_size,) = struct.unpack_from("<Q", head, 16)
        if name == b"data" and long_size is not None:
            size = long_size
        elif name != b"data" and place + 8 + size > end:
            break
        found.setdefault(name, (place + 8, size))
        place += 8 + size + size % 2
    return found


def _true_size(path: Path, chunks: dict[bytes, tuple[int, int]], end: int) -> Optional[int]:
    """The bytes of samples, if the header has them wrong."""
    offset, stated = chunks[b"data"]
    room = end - offset
    if stated > room and stated < 0x7FFF0000:  # writers to a pipe state the largest size they can
        warnings.warn(f"{path} is cut short: it holds {room:,} of its {stated:,} bytes of samples")
        return room
    if any(place > offset for place, _ in chunks.values()) or 0 <= room - stated < 8:
        return None
    if stated and room - stated >= 1 << 32 and (room - stated) % (1 << 32) < 1 << 16:
        warnings.warn(f"{path}: the size in its header wrapped at 4 GiB; reading all of it")
        return room - (room - stated) % (1 << 32)
    with open(path, "rb") as file:
        file.seek(min(offset + stated + stated % 2, end))
        if stated and file.read(3) in (b"ID3", b"TAG"):  # a music player's label
            return None
    warnings.warn(f"{path} was not finished: its header has the wrong length; reading to its end")
    return room


def _capture_in(auxi: bytes) -> Capture:
    """SpectraVue's form is two Windows times and the frequency. SDR Console's is XML in UTF-16."""
    if match := re.search(rb'RadioCenterFreq="(\d{1,12})"', auxi.replace(b"\0", b"")):
        return Capture(0, float(match[1]))
    if len(auxi) < 36 or b"<?xml" in auxi.replace(b"\0", b""):
        return Capture()
    year, month, _, day, hour, minute, second, milli, frequency = struct.unpack_from(
        "<8H16xI", auxi
    )
    try:
        start = datetime.datetime(year, month, day, hour, minute, second, 1000 * milli)
    except ValueError:
        return Capture(0, float(frequency) or None)
    return Capture(0, float(frequency) or None, start.isoformat(timespec="milliseconds") + "Z")


class _Window(io.RawIOBase):
    """`size` bytes from `offset` of an open file, as a file of their own."""

    def __init__(self, file: Any, offset: int, size: int) -> None:
        self._file, self._offset, self._size = file, offset, size
        file.seek(offset)

    def tell(self) -> int:
        return int(self._file.tell()) - self._offset

    def seek(self, place: int, whence: int = 0) -> int:
        self._file.seek(self._offset + place + (0, self.tell(), self._size)[whence])
        return self.tell()

    def readinto(self, buffer: Any) -> int:
        return int(self._file.readinto(memoryview(buffer)[: max(0, self._size - self.tell())]))


def read(path: Path, request: Request) -> Stored:
    """Two channels are I and Q. Integers come as the file's own codes."""
    try:
        import soundfile
    except (ImportError, OSError):
        raise ValueError(f"reading {path} needs the Python package soundfile") from None

    end = path.stat().st_size
    with open(path, "rb") as file:
        magic = file.read(4)
        file.seek(0)
        chunks = _chunks(file, end) if magic in _RIFF else {}
        offset, size = chunks.get(b"auxi", (0, 0))
        file.seek(offset)
        capture = _capture_in(file.read(min(size, 1 << 16)))

    @contextlib.contextmanager
    def opened(span: Optional[tuple[int, int]] = None, **raw: Any) -> Iterator[Any]:
        try:
            with open(path, "rb") as file:
                # libsndfile closes the descriptor that it is given, even when it fails.
                source = _Window(file, *span) if span else os.dup(file.fileno())
                with soundfile.SoundFile(source, **raw) as sound:
                    yield sound
        except RuntimeError as error:
            reason = str(error).rpartition(": ")[2]
            raise ValueError(f"{path} is not a readable WAV file: {reason}") from None

    with opened() as sound:
        rate, channels, subtype, n_rows = (
            sound.samplerate,
            sound.channels,
            sound.subtype,
            sound.frames,
        )
        kind = {"WAVEX": "WAV"}.get(sound.format, sound.format)
    if subtype not in _SUBTYPES:
        raise ValueError(f"{path} is compressed as {subtype}, which does not keep the samples")
    bits, read_as, given = _SUBTYPES[subtype]
    dtype, where = np.dtype(given), {}
    if b"data" in chunks and (true_size := _true_size(path, chunks, end)) is not None:
        n_rows = true_size // (channels * bits // 8)
        where = dict(span=(chunks[b"data"][0], true_size), format="RAW", subtype=subtype)
        where.update(samplerate=rate, channels=channels)
        where.update(endian="BIG" if magic == b"RIFX" else "LITTLE")

    def rows(step: int) -> Iterator[np.ndarray]:
        with opened(**where) as sound:
            for left in range(n_rows, 0, -step):
                values = sound.read(min(left, step), read_as, always_2d=True)
                if len(values) < min(left, step):
                    raise ValueError(f"{path} ends before its last sample")
                if unused := 8 * values.itemsize - bits:  # libsndfile fills a word from the top
                    values = (values >> unused) + (128 if dtype.kind == "u" else 0)
                yield values.astype(dtype, copy=False)

    facts: dict[str, Any] = {"sample_rate": rate, "captures": [capture]}
    facts["full_scale"] = 2.0**23 if bits == 24 else datatypes.full_scale_of(dtype)
    if capture.frequency is None and (match := _NAMED_FREQUENCY.search(path.name)):
        frequency = parse_number(match[1] or match[2])
        facts["captures"] = [Capture(0, frequency, capture.datetime)]
        facts["assumed"] = {"frequency": with_prefix(frequency, "Hz") + FROM_NAME}
    usual = (0, 1) if channels == 2 else ()
    return Stored(kind, dtype, False, channels, n_rows, rows, facts, usual=usual)
