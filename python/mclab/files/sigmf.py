"""Writing SigMF recordings. They are read in `formats`."""

import contextlib
import os
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Optional

import numpy as np

from ..mclab_python import version
from .atomic import json_bytes
from .encoding import Encoder
from .guard import check_output
from .recording import COUNT, START, Capture, Recording

META, DATA, ARCHIVE, COLLECTION = ".sigmf-meta", ".sigmf-data", ".sigmf", ".sigmf-collection"
# Our own global fields: full scale in the stored values, and what was done to the samples.
FULL_SCALE, HISTORY = "mclab:full_scale", "mclab:history"
_EXTENSION = {"name": "mclab", "version": "1.0.0", "optional": True}


def _present(table: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value is not None}


def metadata(
    sample_rate: Optional[float],
    captures: Sequence[Capture],
    description: str,
    credits: dict[str, Any],
    is_complex: bool = True,
) -> dict[str, Any]:
    """The contents of a metadata file for 32-bit floats at `sample_rate` a second."""
    return {
        "global": _present(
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
            _present(
                {
                    START: capture.start,
                    "core:global_index": capture.global_index,
                    "core:frequency": capture.frequency,
                    "core:datetime": capture.datetime,
                    **capture.notes,
                }
            )
            for capture in captures
        ],
        "annotations": [],
    }


def describe(like: Recording, step: str, encoder: Encoder) -> dict[str, Any]:
    """The contents of a metadata file for samples that `encoder` stored. They keep all that `like`
    says of them. `step` says what was done, and is the description if there was none."""
    captures = [capture for capture in like.captures if capture.start < max(1, like.length)]
    meta = metadata(like.sample_rate, captures, like.description or step, like.credits)
    head = meta["global"]
    head["core:datatype"] = encoder.datatype
    head["core:extensions"] = [*head.get("core:extensions", []), _EXTENSION]
    head[HISTORY] = [*head.get(HISTORY, []), step]
    head.update(_present({FULL_SCALE: encoder.full_scale}))
    for annotation in like.annotations:
        if (room := like.length - annotation[START]) > 0:
            cut = {COUNT: room} if annotation.get(COUNT, 0) > room else {}
            meta["annotations"].append({**annotation, **cut})
    return meta


class Writer:
    """Appends to recordings in a draft folder. There may be thousands, so it keeps only as many
    open as half of the process's limit."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, int] = {}
        self._most_open = os.sysconf("SC_OPEN_MAX") // 2

    def append(self, name: str, samples: np.ndarray) -> None:
        """Adds samples to the data file of the recording `name`, as they are. They come from
        `Encoder.encode`, or are float32 or complex64."""
        # Without open() and Path, which cost as much as writing a channel's 32 kB.
        file = self._files.get(name)
        if file is None:
            flags = os.O_WRONLY | os.O_APPEND | os.O_CREAT
            file = os.open(f"{self._folder}/{name}{DATA}", flags, 0o666)
            if len(self._files) < self._most_open:
                self._files[name] = file
        try:
            left = np.ascontiguousarray(samples).ravel().view(np.uint8).data
            while left:
                left = left[os.write(file, left) :]
        finally:
            if name not in self._files:
                os.close(file)

    def close(self) -> None:
        """Closes the data files."""
        while self._files:
            os.close(self._files.popitem()[1])

    def describe(self, name: str, meta: dict[str, Any]) -> None:
        """Writes the metadata file of the recording `name`."""
        (self._folder / (name + META)).write_bytes(json_bytes(meta))


@contextlib.contextmanager
def writing(folder: Path) -> Iterator[Writer]:
    """The recordings appear in `folder` only if the block ends without an error."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".mclab-", dir=folder) as name:
        try:
            with contextlib.closing(Writer(Path(name))) as writer:
                yield writer
        except OSError as error:
            if error.filename is None or str(error.filename).startswith(name):
                error.filename = str(folder)
            raise
        drafts = sorted(Path(name).iterdir())
        for draft in drafts:
            check_output(folder / draft.name)
        for draft in drafts:
            os.replace(draft, folder / draft.name)
