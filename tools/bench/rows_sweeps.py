"""`mclab ber` with more workers, more bits and larger links."""

import statistics
from collections.abc import Callable
from typing import Any

from timing import measured, row, scaled

LANES = "--fft 2048 --adc random --adc-level 1 --receiver zf --adc-lanes"


def simulate(workers: int, bits: float, flags: str = "--fft 2048") -> tuple[float, int]:
    """Bits per second, and peak memory."""
    document, _, peak = measured(
        f"ber --qam 16 --ebn0 30 --workers {workers} --max-bits {bits} {flags}"
    )
    return document["points"][0]["bits"] / document["points"][0]["seconds"], peak


def two_workers() -> dict[str, Any]:
    runs = [[simulate(workers, 2e9)[0] for workers in (2, 1)] for _ in range(3)]
    two, one = (statistics.median(run[i] for run in runs) for i in range(2))
    return row("sweep_2_workers", two, "1 worker", one, "bit/s")


def memory() -> dict[str, Any]:
    return row(
        "sweep_memory_1e10_bits", simulate(2, 1e10)[1], "1e8 bits", simulate(2, 1e8)[1], "bytes"
    )


ROWS: dict[str, Callable[[], dict[str, Any]]] = {
    "sweep_2_workers": two_workers,
    "sweep_memory_1e10_bits": memory,
    "scale_fft_20480": lambda: scaled(
        "scale_fft_20480",
        simulate(1, 5e8, "--fft 20480"),
        "N = 2048",
        simulate(1, 5e8),
        "bit/s",
    ),
    "scale_lanes_64": lambda: scaled(
        "scale_lanes_64",
        simulate(1, 1e8, f"{LANES} 64"),
        "8 lanes",
        simulate(1, 1e8, f"{LANES} 8"),
        "bit/s",
    ),
}
