"""`mclab channelize`, with its files."""

import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np
from timing import measured, scaled


def channelize(channels: int, samples: int) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as folder:
        np.random.default_rng(0).integers(-99, 99, 2 * samples, np.int8).tofile(f"{folder}/in")
        _, seconds, peak = measured(
            f"channelize {folder}/in --format ci8 --sample-rate 1e6 --channels {channels} -o"
            f" {folder}/out"
        )
    return samples / seconds, peak


ROWS: dict[str, Callable[[], dict[str, Any]]] = {
    "scale_channels_1024": lambda: scaled(
        "scale_channels_1024",
        channelize(1024, 10**7),
        "64 channels",
        channelize(64, 10**7),
        "samples/s",
    ),
    "scale_file_5e7": lambda: scaled(
        "scale_file_5e7",
        channelize(8, 5 * 10**7),
        "5e6 samples",
        channelize(8, 5 * 10**6),
        "samples/s",
    ),
}
