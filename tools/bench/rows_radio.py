"""A radio's faults beside GNU Radio's, two of which exist only as flowgraphs of other blocks."""

import time
from collections.abc import Callable
from typing import Any

from flowgraphs import support
from gnuradio import blocks, channels, gr, mclab
from timing import row

IN_A_ROW = 4  # so that the source and the sink hardly count
BUFFER = 1 << 15  # items; larger than usual, which favours the peers with their many blocks


def processor_seconds(chain: list[Any], n: int) -> float:
    graph = gr.top_block()
    chain = [support.source_of(support.white_noise(BUFFER), repeat=True), blocks.head(8, n), *chain]
    for block in chain:
        block.set_min_output_buffer(BUFFER)
    graph.connect(*chain, blocks.null_sink(8))
    start = time.process_time()
    graph.run()
    return time.process_time() - start


def rate_of(make: Callable[[], Any], n: int) -> float:
    """Samples a second of processor time, less that of the flowgraph without these blocks."""
    full = min(processor_seconds([make() for _ in range(IN_A_ROW)], n) for _ in range(3))
    return IN_A_ROW * n / (full - min(processor_seconds([], n) for _ in range(3)))


def beside(name: str, ours: Callable[[], Any], peer: str, *arguments: float) -> dict[str, Any]:
    theirs = rate_of(lambda: getattr(channels, peer)(*arguments), 4 * 10**6)
    return row(name, rate_of(ours, 4 * 10**7), f"GNU Radio {peer}", theirs, "samples/s")


MASK = [(10, -50), (1e3, -80), (1e5, -105), (1e6, -130)]
ROWS: dict[str, Callable[[], dict[str, Any]]] = {
    "iq_imbalance": lambda: beside(
        "iq_imbalance", lambda: mclab.iq_imbalance(0.5, 3), "iqbal_gen", 0.5, 3
    ),
    "phase_noise": lambda: beside(
        "phase_noise", lambda: mclab.phase_noise(MASK, 20e6), "phase_noise_gen", 0.1, 0.1
    ),
    "sampling_clock": lambda: beside(
        "sampling_clock", lambda: mclab.sampling_clock(20), "sro_model", 20e6, 0.01, 400
    ),
}
