"""Channel state information: each frame's channel and measurements, for `numpy.load`."""

import contextlib
import os
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..files.atomic import replacing
from .pcap import sender

VERSION = 1
_MEASUREMENTS = [
    ("time", "<f8"),
    ("sender", "<U17"),
    ("start", "<i8"),
    ("level_db", "<f8"),
    ("snr_db", "<f8"),
    ("cfo_hz", "<f8"),
    ("crc_ok", "?"),
]


def _write_array(file: IO[bytes], dtype: np.dtype, n: int, pieces: Iterator[np.ndarray]) -> None:
    header = {"descr": np.lib.format.dtype_to_descr(dtype.base), "fortran_order": False}
    np.lib.format.write_array_header_1_0(file, {**header, "shape": (n, *dtype.shape)})
    for piece in pieces:
        file.write(piece.tobytes())


def _records(spool: IO[bytes], dtype: np.dtype) -> Iterator[np.ndarray]:
    """The batches in the spool, with their channels brought to one width."""
    end, width = spool.seek(0, os.SEEK_END), dtype["channel"].shape[0]
    spool.seek(0)
    while spool.tell() < end:
        channels, measurements = np.load(spool), np.load(spool)
        batch, edge = np.empty(len(channels), dtype), (width - channels.shape[1]) // 2
        batch["channel"], batch["version"] = np.nan, VERSION
        batch["channel"][:, edge : width - edge] = channels
        for name, _ in _MEASUREMENTS:
            batch[name] = measurements[name]
        yield batch


class _Spool:
    """Keeps frames on disk in batches, so that memory does not grow."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file, self.n_frames, self.width = file, 0, 0
        self._channels: list[np.ndarray] = []
        self._rows: list[tuple[Any, ...]] = []

    def add(self, facts: Mapping[str, Any]) -> None:
        known = {**facts, "time": facts["seconds"], "sender": sender(facts, facts["payload"])}
        self._rows.append(tuple(known[name] for name, _ in _MEASUREMENTS))
        self._channels.append(facts["channel"])
        self.n_frames, self.width = self.n_frames + 1, max(self.width, len(facts["channel"]))
        if len(self._rows) * self.width >= 1 << 16:
            self.flush()

    def flush(self) -> None:
        channels = np.full((len(self._rows), self.width), np.nan, np.complex64)
        for row, channel in zip(channels, self._channels):
            edge = (self.width - len(channel)) // 2
            row[edge : self.width - edge] = channel
        np.save(self.file, channels)
        np.save(self.file, np.array(self._rows, _MEASUREMENTS))
        self._channels, self._rows = [], []


@contextlib.contextmanager
def writing(path: Path) -> Iterator[Callable[[Mapping[str, Any]], None]]:
    """Yields a function that takes each frame. A name that ends in .npy gets one array of records,
    and any other an .npz archive with an array for each field. A frame with fewer carriers than
    others has NaN on the outer ones."""
    with replacing(path) as file, tempfile.TemporaryFile() as waiting:
        spool = _Spool(waiting)
        yield spool.add
        spool.flush()
        n, width = spool.n_frames, spool.width
        fields: list[Any] = [("channel", "<c8", (width,)), *_MEASUREMENTS, ("version", "u1")]
        dtype = np.dtype(fields)
        if path.suffix.lower() == ".npy":
            _write_array(file, dtype, n, _records(waiting, dtype))
            return
        carriers = np.delete(np.arange(width + 1) - width // 2, width // 2)
        with zipfile.ZipFile(file, "w") as archive:
            for name, *_ in fields[:-1]:
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    pieces = (batch[name] for batch in _records(waiting, dtype))
                    _write_array(member, dtype[name], n, pieces)
            for name, value in (("carriers", carriers), ("version", np.array(VERSION))):
                with archive.open(f"{name}.npy", "w") as member:
                    np.save(member, value)
