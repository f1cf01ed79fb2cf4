"""`mclab channelize` with its files, and the channelizer in a flowgraph."""

import os
import tempfile
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from gnuradio import blocks, gr, mclab
from gnuradio.filter import firdes, pfb
from timing import measured, row, scaled, seconds_of


def channelize(channels: int, samples: int) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as folder:
        np.random.default_rng(0).integers(-99, 99, 2 * samples, np.int8).tofile(f"{folder}/in")
        os.sync()  # so that an earlier row's files are not written meanwhile
        _, seconds, peak = measured(
            f"channelize {folder}/in --format ci8 --sample-rate 1e6 --channels {channels} -o"
            f" {folder}/out"
        )
    return samples / seconds, peak


def writing_alone(channels: int, samples: int) -> float:
    """Writes as many bytes to as many files, one file after the other, in a single call each."""
    data = np.ones(2 * samples // channels, np.complex64)
    with tempfile.TemporaryDirectory() as folder:

        def write() -> None:
            for k in range(channels):
                data.tofile(f"{folder}/{k}")

        os.sync()
        return samples / seconds_of(write)


def file_row(channels: int) -> dict[str, Any]:
    (rate, peak), peer = channelize(channels, 10**8), writing_alone(channels, 10**8)
    name = f"channelize_file_{channels}"
    return {**row(name, rate, "writing alone", peer, "samples/s"), "memory": peak}


def rate_between_null_blocks(make: Callable[[], Any], channels: int, samples: int) -> float:
    graph, block = gr.top_block(), make()
    graph.connect(blocks.null_source(8), blocks.head(8, samples), block)
    for port in range(channels):
        graph.connect((block, port), blocks.null_sink(8))
    return samples / seconds_of(graph.run)


def flowgraph_row(channels: int) -> dict[str, Any]:
    """Both have two samples per spacing, a port for each channel, and 70 dB of rejection."""
    plan = mclab.band_plan(channels, grid="gnuradio")
    taps = np.resize(firdes.low_pass(1, channels, 1, 0.5), 4 * channels)  # only the length matters
    return row(
        f"flowgraph_channelizer_{channels}",
        rate_between_null_blocks(lambda: mclab.band_channelizer(plan), channels, 10**8),
        "pfb.channelizer_ccf",
        rate_between_null_blocks(lambda: pfb.channelizer_ccf(channels, taps, 2), channels, 10**7),
        "samples/s",
    )


ROWS: dict[str, Callable[[], dict[str, Any]]] = {
    **{f"flowgraph_channelizer_{n}": partial(flowgraph_row, n) for n in (10, 64)},
    **{f"channelize_file_{n}": partial(file_row, n) for n in (64, 1024)},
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
