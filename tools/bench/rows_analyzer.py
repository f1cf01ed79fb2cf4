"""`mclab analyze` on a file that is all frames: reading, decoding and the fit together."""

import os
import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import blocks, gr, mclab
from timing import measured, row, scaled


def analyze(samples: int) -> tuple[float, int]:
    """The rate and the peak memory, for 802.11a at 54 Mb/s with noise and IQ imbalance."""
    graph, sink, period = gr.top_block(), blocks.vector_sink_c(), 10**6
    source = mclab.burst_transmitter(mclab.frame_format("wifi", rate_mbps=54, test_bytes=1500), 0)
    graph.connect(source, blocks.head(8, period), sink)
    graph.run()
    x = np.array(sink.data()) * np.exp(0.02j * np.arange(period))
    rails = (x + 0.01 * x.conj()).view(float) + np.random.default_rng(0).normal(
        0, 0.004, 2 * period
    )
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/in", "wb") as file:
            for _ in range(samples // period):
                file.write(np.rint(10000 * rails).astype("<i2").data)
        os.sync()
        found, seconds, peak = measured(f"analyze {folder}/in --format ci16_le --sample-rate 20e6")
    assert sum(sender["frames"] for sender in found["senders"]) > samples / 5000
    assert found["causes"]["rx_iq"]
    return samples / seconds, peak


def file_row() -> dict[str, Any]:
    rate, peak = analyze(10**8)
    return {**row("analyze_file", rate, "real time", 20e6, "samples/s"), "memory": peak}


ROWS: dict[str, Callable[[], dict[str, Any]]] = {
    "analyze_file": file_row,
    "scale_analyze_1e8": lambda: scaled(
        "scale_analyze_1e8", analyze(10**8), "1e7 samples", analyze(10**7), "samples/s"
    ),
}
