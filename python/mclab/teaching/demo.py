"""A flowgraph of Ponnuru's Table I link, with three receivers behind one channel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from .. import mclab_python as native
from ..files import plotting
from ..link import ponnuru

RECEIVERS = {"ideal": "no mismatch", "mismatched": "mismatch", "equalized": "equalized"}
_PLOTTED_POINTS = 20000


@dataclass
class Outcome:
    report: dict[str, Any]  # the probe's
    points: np.ndarray


def run_link(ebn0_db: float, level_percent: float, bits: int, seed: int = 0) -> dict[str, Outcome]:
    size, prefix, qam = ponnuru.FFT_SIZE, ponnuru.PREFIX, ponnuru.QAM
    adc, perfect = ponnuru.adc(level_percent), native.adc()
    graph = gr.top_block()
    sent = blocks.head(gr.sizeof_char, bits)
    analog = native.awgn(ebn0_db, native.bits_per_symbol(qam), seed=seed)
    graph.connect(
        native.prbs_source(seed=seed),
        sent,
        native.qam_mapper(qam),
        native.ofdm_modulator(size, prefix),
        native.multipath(ponnuru.CHANNEL),
        analog,
    )
    clean, faulty = native.ofdm_demodulator(size, prefix), native.ofdm_demodulator(size, prefix)
    graph.connect(analog, clean)
    graph.connect(analog, native.adc_mismatch(adc, fft_size=size, prefix=prefix), faulty)

    thinning = bits // (native.bits_per_symbol(qam) * _PLOTTED_POINTS) | 1  # odd: every carrier
    sinks = {}
    for name, source, known in zip(RECEIVERS, (clean, faulty, faulty), (perfect, perfect, adc)):
        equalizer = native.zf_equalizer(known, ponnuru.CHANNEL, size, prefix)
        probe, points = native.ber_probe(prbs_order=0), blocks.vector_sink_c()
        graph.connect(source, equalizer, native.qam_demapper(qam), probe)
        graph.connect(sent, (probe, 1))
        graph.connect(equalizer, blocks.keep_one_in_n(gr.sizeof_gr_complex, thinning), points)
        sinks[name] = probe, points
    graph.run()
    return {
        name: Outcome(probe.report(), np.array(points.data()))
        for name, (probe, points) in sinks.items()
    }


def describe(report: dict[str, Any]) -> str:
    if not report["bits"]:
        return "no lock"
    return f"{report['ber']:.2e}" if report["errors"] else f"< {report['ci_high']:.1e}"


def draw_constellations(outcomes: dict[str, Outcome], title: str) -> Any:
    figure = plotting.new_figure(9.6, 3.8)
    figure.suptitle(title)
    panels = figure.subplots(1, len(outcomes), sharey=True)
    for axes, color, (name, outcome) in zip(panels, plotting.COLORS, outcomes.items()):
        axes.plot(
            outcome.points.real, outcome.points.imag, ".", color=color, markersize=1, alpha=0.4
        )
        axes.set(
            xlim=(-1.5, 1.5),
            ylim=(-1.5, 1.5),
            aspect="equal",
            xlabel="I",
            xticks=(-1, 0, 1),
            yticks=(-1, 0, 1),
        )
        axes.set_title(
            f"{RECEIVERS[name].capitalize()}: BER {describe(outcome.report)}", fontsize=11
        )
    panels[0].set_ylabel("Q")
    return figure
