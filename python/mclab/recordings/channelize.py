"""Splits a recording into a SigMF recording for each channel, in constant memory."""

import itertools
import math
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import numpy as np

from .. import mclab_python as native
from ..files import guard, sigmf
from ..files.encoding import Encoder
from ..files.recording import Recording
from . import splitters, streams
from .splitters import Output, Splitter

RECORD = "mclab:channel"  # the key in a channel's metadata that `join` reads

# Each file is opened once for a piece, so a piece should give it 32 kB. The limits, in samples of
# all the channels together, keep few channels in the cache, and many within 32 MB a buffer.
_ROW, _LEAST, _MOST = 1 << 12, 1 << 19, 1 << 22


@dataclass
class Channel:
    """One recording that `channelize` wrote."""

    channel: int
    path: str  # without SigMF's two suffixes
    frequency: float  # of its centre in the first capture, in Hz
    sample_rate: float
    samples: int


def channel_files(folder: Path) -> list[Path]:
    """The files in `folder` that are named as channels are."""
    return sorted(
        path
        for path in folder.glob("ch*")
        if re.fullmatch(r"ch\d{3,4}\.sigmf-(data|meta)", path.name)
    )


def _ahead(items: Iterable[np.ndarray], thread: ThreadPoolExecutor) -> Iterator[np.ndarray]:
    """Fetches the next item in `thread` while the caller works on this one."""
    source = iter(items)

    def fetch() -> Optional[np.ndarray]:
        return next(source, None)

    coming = thread.submit(fetch)
    while (item := coming.result()) is not None:
        coming = thread.submit(fetch)
        yield item


def _batches(
    splitter: Splitter, pieces: Iterable[np.ndarray], lengths: Sequence[int], encoder: Encoder
) -> Iterator[list[np.ndarray]]:
    """Each output's next samples as they are stored, without the filter's delay or its tail."""
    places = [-int(splitter.delay / output.decimation) for output in splitter.outputs]
    for rows in map(splitter.process, pieces):
        groups = [rows] if isinstance(rows, np.ndarray) else [row[None] for row in rows]
        batch: list[np.ndarray] = []
        for k, group in enumerate(groups):
            kept = group[:, max(0, -places[k]) : max(0, lengths[k] - places[k])]
            batch.extend(encoder.encode(kept))
            places[k] += group.shape[1]
        yield batch


def _write_samples(
    recording: Recording,
    splitter: Splitter,
    append: Callable[[list[np.ndarray]], None],
    encoder: Encoder,
    progress: Callable[[int], object],
) -> None:
    """Reads, computes and writes at the same time, each on a piece of its own."""
    decimations = [output.decimation for output in splitter.outputs]
    growth = max(2, sum(1 / float(decimation) for decimation in decimations))
    size = int(min(max(_ROW * len(decimations), _LEAST), _MOST) / growth)
    # Rows of an odd number of cache lines do not compete for the same ones.
    size = min(2 * size, int((size // decimations[0] // 16 * 16 + 8) * decimations[0]))
    tail = splitter.delay + 2 * math.ceil(max(decimations))
    zeros = (np.zeros(min(size, tail - at), np.float32) for at in range(0, tail, size))
    lengths = [math.ceil(recording.length / decimation) for decimation in decimations]
    with ThreadPoolExecutor(1) as reading, ThreadPoolExecutor(1) as writing:
        pieces = streams.reporting(_ahead(recording.pieces(size), reading), progress)
        written = writing.submit(lambda: None)
        for batch in _batches(splitter, itertools.chain(pieces, zeros), lengths, encoder):
            written.result()
            written = writing.submit(append, batch)
        written.result()


def _describe(
    recording: Recording, rate: float, splitter: Splitter, output: Output, encoder: Encoder
) -> tuple[Recording, dict[str, Any]]:
    center, width = output.center * rate, output.width * rate
    moved = recording.moved(1 / output.decimation, center, width)
    text = f"Channel {output.number} of {recording.paths[0].name}; {splitter.promise}"
    meta = sigmf.describe(moved, text, encoder)
    head = meta["global"]
    head.pop(RECORD, None)  # the input may be a channel itself
    if splitter.record:
        head[RECORD] = {
            "number": output.number,
            "source": recording.paths[0].name,
            "source_samples": recording.length,
            "plan": splitter.record,
        }
    return moved, meta


def _deal_with_stale(stale: Sequence[Path], remove: bool) -> None:
    if remove:
        for path in stale:
            path.unlink()
    elif stale:
        names = sorted({path.stem for path in stale})
        warnings.warn(
            f"{stale[0].parent} also holds {len(names)} channel(s) of an earlier run: "
            f"{', '.join(names[:4])}{', ...' * (len(names) > 4)}; --replace removes them"
        )


def write_channels(
    recording: Recording,
    splitter: Splitter,
    folder: Path,
    encoder: Optional[Encoder] = None,
    replace: bool = False,
    progress: Callable[[int], object] = lambda samples: None,
) -> list[Channel]:
    """The filters' delay is removed: output sample m lines up with input sample m * decimation.
    Other channels in `folder` are removed if `replace`, and else named in a warning."""
    rate = recording.sample_rate
    if rate is None:
        raise ValueError(f"{recording.paths[0]} states no sample rate; give one with --sample-rate")
    encoder = encoder or Encoder(recording, is_complex=True)
    names = [f"ch{output.number:03d}" for output in splitter.outputs]
    paths = [folder / (name + suffix) for name in names for suffix in (sigmf.DATA, sigmf.META)]
    existing = channel_files(folder)
    stale = sorted(set(existing) - set(paths))
    recording.check_not_among(existing if replace else sorted(set(existing) - set(stale)))
    for path in stale * replace:
        guard.check_output(path)

    results = []
    with sigmf.writing(folder) as writer:

        def append(batch: list[np.ndarray]) -> None:
            for name, row in zip(names, batch):
                if len(row):
                    writer.append(name, row)

        _write_samples(recording, splitter, append, encoder, progress)
        for name, output in zip(names, splitter.outputs):
            moved, meta = _describe(recording, rate, splitter, output, encoder)
            writer.describe(name, meta)
            frequency = moved.captures[0].frequency or 0
            results.append(
                Channel(
                    output.number,
                    str(folder / name),
                    frequency,
                    float(rate / output.decimation),
                    math.ceil(recording.length / output.decimation),
                )
            )
    encoder.warn(folder)
    _deal_with_stale(stale, replace)
    return results


def channelize(
    recording: Recording,
    channels: int,
    folder: Path,
    selected: Sequence[int] = (),
    dc_centered: bool = False,
    filter: Optional[native.halfband_filter] = None,
    progress: Callable[[int], object] = lambda samples: None,
) -> list[Channel]:
    """Writes the channels of Salhany's tree. `write_channels` takes any other splitter."""
    kind = "complex" if recording.is_complex else "real"
    splitter = splitters.by_tree(
        channels, kind, selected, dc_centered, filter or native.halfband_filter()
    )
    return write_channels(recording, splitter, folder, progress=progress)
