"""Salhany's figures that are not plain BER curves.

The thesis's Itap counts detection taps at 1.5 samples a symbol. The tree gives 3, so the same span
is 2 Itap + 1 taps.
"""

import functools
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ... import mclab_python as native
from ...files import plotting
from ...mcdd import drawing, functions
from ...mcdd import study as mcdd
from ...sweep.study import Point
from .lines import Chart, Drawn, Rows, lines, new_axes

_ALL_SYMBOLS, _ALL_NODES = 1000, 14


def _thesis(ltap: int, itap: int) -> Point:
    return mcdd.STUDY.point(design="spline", ltap=ltap, detection_taps=2 * itap + 1)


def _taps_and_response(taps: list[float], rate: float, unit: str, title: str) -> Drawn:
    figure = plotting.new_figure(8, 3.4)
    left, right = figure.subplots(1, 2)
    places = np.arange(len(taps)) - len(taps) // 2
    frequencies = np.fft.rfftfreq(512, 1 / rate)
    gains = 20 * np.log10(np.maximum(abs(np.fft.rfft(taps, 512) / sum(taps)), 1e-6))
    left.vlines(places, 0, taps, color=plotting.COLORS[0])
    left.plot(places, taps, "o", color=plotting.COLORS[0], markersize=4)
    left.set(xlabel="Tap", ylabel="Value")
    right.plot(frequencies, gains, color=plotting.COLORS[0])
    right.set(xlabel=f"Frequency ({unit})", ylabel="Gain (dB)", ylim=(-100, 5))
    for axes in (left, right):
        axes.grid(True, alpha=0.3)
    figure.suptitle(title)
    return figure, [
        *({"tap": place, "value": value} for place, value in zip(places, taps)),
        *({"frequency": f, "gain_db": gain} for f, gain in zip(frequencies, gains)),
    ]


def detection_filter(itap: int, full: bool) -> Drawn:
    """Figs. 3-2 and 3-3."""
    taps = native.detection_filter(3, 0.5, 2 * itap + 1).taps()
    return _taps_and_response(taps, 3, "symbol rates", f"Detection filter, {len(taps)} taps")


def halfband(ltap: int, full: bool) -> Drawn:
    """Figs. 3-5 and 3-6, at unit energy as in Table 3-1."""
    taps = np.array(mcdd.halfband_of(_thesis(ltap, 9)).taps())
    title = f"Halfband filter, Ltap {ltap}"
    return _taps_and_response(list(taps / np.linalg.norm(taps)), 1, "sample rates", title)


def transmit_spectrum(full: bool) -> Drawn:
    """Fig. 3-4, measured on one carrier of the source."""
    from scipy import signal

    graph, sink = gr.top_block(), blocks.vector_sink_c()
    source = native.uplink_source(native.uplink(1, spacing=4, payload=0))
    graph.connect(source, blocks.head(gr.sizeof_gr_complex, 1 << (22 if full else 19)), sink)
    graph.run()
    frequencies, power = signal.welch(
        np.array(sink.data()), 4, "blackmanharris", 512, detrend=False, return_onesided=False
    )
    rows = [
        {"curve": "roll-off 0.5", "frequency": frequency, "level_db": 10 * np.log10(level)}
        for frequency, level in sorted(zip(frequencies, power))
    ]
    return lines(
        rows,
        "curve",
        "frequency",
        "level_db",
        "-",
        xlabel="Frequency (symbol rates)",
        ylabel="Power density (dB)",
        title="One carrier as it is sent",
    )


def _cut_ber(point: Point, ebn0_db: float, reach: int, nodes: int) -> dict[str, float]:
    found = native.core.mcdd_analysis(mcdd.chain_of(point), False, reach, nodes).gqr(ebn0_db)
    return {key: found[key] for key in ("ber", "series_error", "symbols_error")}


def ber_by_nodes(full: bool) -> Drawn:
    """Fig. 3-11: how many nodes the Gauss rule needs."""
    point = _thesis(9, 12)
    rows = [
        {"curve": f"{ebn0} dB", "nodes": nodes, **_cut_ber(point, ebn0, _ALL_SYMBOLS, nodes)}
        for ebn0 in range(10, 16)
        for nodes in range(1, _ALL_NODES + 1)
    ]
    return lines(
        rows,
        "curve",
        "nodes",
        "ber",
        yscale="log",
        xlabel="Nodes of the Gauss rule",
        ylabel="BER",
        title="Ltap 9, 25 detection taps",
    )


def ber_by_reach(full: bool) -> Drawn:
    """Fig. 3-12: how many symbols interfere."""
    point = _thesis(9, 9)
    rows = [
        {
            "curve": f"{reach} on each side",
            "ebn0_db": ebn0,
            **_cut_ber(point, ebn0, reach, _ALL_NODES),
        }
        for reach in (0, 1, 10, 50)
        for ebn0 in range(16)
    ]
    return lines(
        rows,
        "curve",
        "ebn0_db",
        "ber",
        yscale="log",
        xlabel="Eb/N0 (dB)",
        ylabel="BER",
        title="Interfering symbols: Ltap 9, 19 detection taps",
    )


def decay(carrier: int, part: Callable[[Any], Any], title: str, full: bool) -> Drawn:
    """Figs. 3-13 to 3-15: what each symbol of a carrier adds to the decision on carrier 4."""
    gains = functions.coefficients(design="spline", ltap=9, detection_taps=19)
    middle = gains.shape[1] // 2
    rows = [
        {"curve": f"carrier {carrier}", "symbol": place - middle, "size": size}
        for place, size in enumerate(abs(part(gains[carrier] / gains[4, middle].real)))
        if size > 1e-9  # below that lies only the rounding of floats
    ]
    return lines(
        rows,
        "curve",
        "symbol",
        "size",
        "o",
        yscale="log",
        xlabel="Symbols from the wanted one",
        ylabel="Size over the signal",
        title=title,
    )


def _by_lengths(cost: Callable[[int, int], float], **labels: Any) -> Drawn:
    rows: Rows = [
        *({"curve": "Ltap, with Itap 9", "taps": n, "cost": cost(n, 9)} for n in range(5, 15, 2)),
        *({"curve": "Itap, with Ltap 9", "taps": n, "cost": cost(9, n)} for n in range(3, 18, 3)),
    ]
    figure, rows = lines(rows, "curve", "taps", "cost", xlabel="Taps", **labels)
    figure.axes[0].set_ylim(0, 1.3 * max(row["cost"] for row in rows))
    return figure, rows


def analysis_time(full: bool) -> Drawn:
    """Fig. 3-19."""

    def milliseconds(point: Point) -> float:
        start = time.process_time()
        analysis = mcdd.analysis_of(point)
        for ebn0 in range(16):
            analysis.gqr(ebn0)
        return 1e3 * (time.process_time() - start)

    return _by_lengths(
        lambda ltap, itap: min(map(milliseconds, [_thesis(ltap, itap)] * (100 if full else 20))),
        ylabel="Processor time (ms)",
        title="A curve of 16 points by Gauss quadrature",
    )


def analysis_operations(full: bool) -> Drawn:
    """Fig. 3-20. This is the count for the thesis's own program, not for this one."""
    return _by_lengths(
        lambda ltap, itap: 36435 * itap * ltap - 46845 * itap - 314,
        ylabel="Operations",
        title="The thesis's cost of the interference, eq. 3-70",
    )


def contours(target: float, full: bool) -> Drawn:
    """Figs. 3-21 to 3-23."""
    ltaps, lengths, axes = range(3, 15, 2), range(7, 33, 2), new_axes()
    (losses,) = drawing.loss_grid(mcdd.STUDY.point(design="spline"), ltaps, lengths, [target])
    drawing.draw_contours(axes, ltaps, lengths, losses, target)
    return axes.figure, [
        {"ltap": ltap, "detection_taps": taps, "loss_db": loss}
        for taps, row in zip(lengths, losses)
        for ltap, loss in zip(ltaps, row)
    ]


def loss_by_bits(detection_taps: int, full: bool) -> Drawn:
    """Figs. 4-7 to 4-9."""
    ltaps, all_bits, axes = (5, 9, 13), range(3, 13), new_axes()
    losses = drawing.draw_loss_by_bits(
        axes,
        mcdd.STUDY.point(design="spline", detection_taps=detection_taps),
        ltaps,
        all_bits,
        1e-5,
    )
    return axes.figure, [
        {"ltap": ltap, "bits": bits, "loss_db": loss}
        for ltap, row in zip(ltaps, losses)
        for bits, loss in zip(all_bits, row)
    ]


CHARTS: dict[str, Chart] = {
    "salhany-3-2": functools.partial(detection_filter, 12),
    "salhany-3-3": functools.partial(detection_filter, 15),
    "salhany-3-4": transmit_spectrum,
    "salhany-3-5": functools.partial(halfband, 5),
    "salhany-3-6": functools.partial(halfband, 13),
    "salhany-3-11": ber_by_nodes,
    "salhany-3-12": ber_by_reach,
    "salhany-3-13": functools.partial(decay, 4, np.real, "Interference between symbols"),
    "salhany-3-14": functools.partial(decay, 5, np.real, "From the next carrier, in phase"),
    "salhany-3-15": functools.partial(decay, 5, np.imag, "From the next carrier, in quadrature"),
    "salhany-3-19": analysis_time,
    "salhany-3-20": analysis_operations,
    **{f"salhany-3-{21 + i}": functools.partial(contours, 10.0 ** -(4 + i)) for i in range(3)},
    **{
        f"salhany-4-{7 + i}": functools.partial(loss_by_bits, taps)
        for i, taps in enumerate((19, 25, 31))
    },
}
