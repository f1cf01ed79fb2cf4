"""Each block in a flowgraph, beside a block that only copies."""

import importlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from timing import row, seconds_of

sys.path.append(str(Path(__file__).parents[2] / "python" / "mclab" / "qa"))
catalog, signals, support = map(importlib.import_module, ("catalog", "signals", "support"))


def flowgraph_rate(make: Callable[[], Any], inputs: list[np.ndarray], n: int) -> float:
    """Items of the first input, or of a source's output, per second."""
    graph, block = gr.top_block(), make()
    for port, data in enumerate(inputs):
        graph.connect(
            support.source_of(data, repeat=True),
            blocks.head(block.input_signature().sizeof_stream_item(port), n),
            (block, port),
        )
    for port in range(block.output_signature().min_streams()):
        size = block.output_signature().sizeof_stream_item(port)
        graph.connect(
            (block, port), *([] if inputs else [blocks.head(size, n)]), blocks.null_sink(size)
        )
    return n / seconds_of(graph.run)


def block_row(entry: Any) -> dict[str, Any]:
    inputs, n = signals.period_for(entry), 10**7
    peer = flowgraph_rate(lambda: blocks.copy(8), [support.white_noise(1 << 16)], n)
    return row(
        f"block_{entry.block.key[6:]}",
        flowgraph_rate(entry.make, inputs, n),
        "blocks.copy",
        peer,
        "items/s",
    )
