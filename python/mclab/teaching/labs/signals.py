"""Short runs of the real blocks, and the plots that several labs share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ... import mclab_python as native
from .lab import Plot, Series

FFT, PREFIX, ACTIVE = 64, 16, 52  # as in 802.11a
SYMBOL = FFT + PREFIX
FRAME = 16  # symbols, as in the Pilot Inserter
SHOWN = 1500  # points of a constellation
FLOOR_DB = -100.0


def outputs(samples: np.ndarray, chain: Sequence[Any], count: int) -> list[np.ndarray]:
    """Passes samples through blocks in a row, and returns so many outputs of the last."""
    graph, sinks = gr.top_block(), [blocks.vector_sink_c() for _ in range(count)]
    graph.connect(blocks.vector_source_c(np.ravel(samples).tolist()), *chain)
    for port, sink in enumerate(sinks):
        graph.connect((chain[-1], port), sink)
    graph.run()
    return [np.array(sink.data()) for sink in sinks]


def run(samples: np.ndarray, *chain: Any) -> np.ndarray:
    """The first of the `outputs`."""
    return outputs(samples, chain, 1)[0]


def random_points(count: int, qam: int = 16) -> np.ndarray:
    """The same points at each call."""
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    head = blocks.head(gr.sizeof_gr_complex, count)
    graph.connect(native.prbs_source(100), native.qam_mapper(qam), head, sink)
    graph.run()
    return np.array(sink.data())


def modulator(active: int = ACTIVE) -> Any:
    """For the 64 carriers that most labs use."""
    return native.ofdm_modulator(FFT, PREFIX, active)


def demodulator(active: int = ACTIVE) -> Any:
    """The modulator's counterpart."""
    return native.ofdm_demodulator(FFT, PREFIX, active)


def numbers(active: int = ACTIVE) -> np.ndarray:
    """The carriers around 0 Hz, in the order of the blocks. An even count leaves 0 out."""
    return np.r_[1 - active % 2 : active // 2 + 1, -(active // 2) : 0]


def data_carriers(pattern: str, spacing: int = 0, period: int = 4) -> np.ndarray:
    """The carrier of each data point in a frame with pilots."""
    inserter = native.pilot_inserter(FFT, PREFIX, ACTIVE, FRAME, pattern, spacing, period)
    frame = run(np.zeros(FRAME * ACTIVE), inserter)[: FRAME * ACTIVE]
    carriers: np.ndarray = np.tile(numbers(), FRAME)[frame == 0]
    return carriers


def echo_taps(delay: int, amplitude: float) -> list[float]:
    """A direct path and one echo."""
    return [1.0, *[0.0] * (delay - 1), amplitude]


def carrier_energy(taps: Sequence[float]) -> float:
    """The mean power of the active carriers behind these taps at unit energy. Eb/N0 holds there."""
    turns = np.exp(-2j * np.pi * np.outer(numbers(), range(len(taps))) / FFT)
    return float(np.mean(np.abs(turns @ taps) ** 2) / np.sum(np.square(taps)))


def channel_setting(taps: Sequence[float]) -> dict[str, Any]:
    """The taps as `mclab.ber` takes them."""
    return {"name": "echo", "taps": [[tap, 0] for tap in taps]}


def decibels(power: Any) -> Any:
    """With FLOOR_DB for nothing."""
    return 10 * np.log10(np.maximum(power, 10 ** (FLOOR_DB / 10)))


def evm_db(points: np.ndarray, sent: np.ndarray) -> float:
    """The error's power over the signal's."""
    return float(native.evm(points, reference=sent[: len(points)])["evm_db"])


def error_by_carrier(points: np.ndarray, sent: np.ndarray, carriers: np.ndarray) -> Plot:
    """`carriers` numbers the points of one symbol or frame."""
    error, each = np.abs(points - sent[: len(points)]) ** 2, np.resize(carriers, len(points))
    x = np.unique(carriers)
    levels = Series("", x, decibels([error[each == k].mean() for k in x]), "bars", 1)
    return Plot("Error by carrier", "carrier", "error (dB)", [levels], (-50, 5))
