"""The figures that are not BER curves. Each returns the picture and the rows behind it."""

import functools
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import mclab_python as native
from ...files import plotting
from ...link import ponnuru, profiles, theory
from ...link import study as link
from ...mcdd import drawing
from ...mcdd import study as mcdd

Rows = list[dict[str, Any]]

_BAD_URBAN, _RURAL = "COST207_BU12", "POGGIONI_RA"


def _axes(**labels: Any) -> Any:
    axes = plotting.new_figure().add_subplot(**labels)
    axes.grid(True, alpha=0.3)
    return axes


def _lines(
    rows: Rows, group: str, x: str, y: str, style: str = "o-", **labels: Any
) -> tuple[Any, Rows]:
    axes = _axes(**labels)
    for name, color in zip(dict.fromkeys(row[group] for row in rows), plotting.COLORS):
        axes.plot(
            *zip(*((row[x], row[y]) for row in rows if row[group] == name)),
            style,
            color=color,
            markersize=4,
            label=name,
        )
    axes.legend()
    return axes.figure, rows


def interference(full: bool) -> tuple[Any, Rows]:
    rows: Rows = []
    for lanes in (6, 8):
        powers = native.interference(ponnuru.adc(10, lanes), ponnuru.FFT_SIZE)[1]
        rows += [
            {
                "converter": f"{lanes} lanes",
                "carrier": k,
                "level_db": 10 * np.log10(power / powers[1]),
            }
            for k, power in enumerate(powers)
            if power > 1e-9
        ]
    return _lines(
        rows,
        "converter",
        "carrier",
        "level_db",
        "o",
        xlabel="Interfering carrier",
        ylabel="Level (dB)",
        title="What reaches carrier 1 at 10% mismatch",
    )


def phi(channel: str, fft_size: int, symbols: int, full: bool) -> tuple[Any, Rows]:
    paths, prefix, doppler = profiles.profile(channel, 8e6), fft_size // 32, 0.14
    prefix = max(prefix, native.core.profile_memory(paths, False))
    measured = native.core.measure_phi(
        paths, doppler, fft_size, prefix, symbols, 30000 if full else 3000
    )
    counts, edges = np.histogram(measured, 40, (0, 4))
    middles = (edges[1:] + edges[:-1]) / 2
    curves = {
        "exact model": counts / len(measured) / edges[1],
        "EFDOM": theory.phi_density(middles, paths, doppler, fft_size, prefix, symbols),
    }
    rows = [
        {"model": name, "phi": x, "density": y}
        for name, values in curves.items()
        for x, y in zip(middles, values)
    ]
    return _lines(
        rows,
        "model",
        "phi",
        "density",
        xlabel="Interference energy over its mean",
        ylabel="Density",
        title=f"{channel}, N = {fft_size}, Doppler {doppler}",
    )


def rho_table(full: bool) -> tuple[Any, Rows]:
    rows = [
        {
            "symbols": f"N_S = {symbols}",
            "doppler": doppler,
            "rho_p": float(theory.rho_p(doppler, 2048, 64, symbols)),
        }
        for symbols in (1, 4, 32)
        for doppler in (0.01, 0.035, 0.07, 0.14, 0.21, 0.28, 0.42, 0.56)
    ]
    return _lines(
        rows,
        "symbols",
        "doppler",
        "rho_p",
        xlabel="Doppler (carrier spacings)",
        ylabel=r"$\rho_P$",
        title="Correlation of useful and interfering energy",
    )


def _time_ratio(full: bool, **settings: Any) -> float:
    """How many times faster EFDOM runs a frame than the exact model."""
    point, seconds = (
        link.STUDY.point(
            doppler=0.28, cp=settings["fft"] // 2 if settings["fft"] < 256 else 80, **settings
        ),
        [],
    )
    for engine in (link.METHODS[method](point) for method in ("sim", "efdom")):
        runs = []
        for _ in range(15 if full else 5):
            start = time.process_time()
            engine.run(10, 0, 40)
            runs.append(time.process_time() - start)
        seconds.append(min(runs))
    return seconds[0] / seconds[1]


def ratios_by_size(full: bool) -> tuple[Any, Rows]:
    rows = [
        {
            "curve": f"{name}, {channel}",
            "fft": size,
            "ratio": _time_ratio(
                full, channel=channel, fft=size, frame_symbols=8192 // size, code=code
            ),
        }
        for name, code in (("CTR", "none"), ("BTR", "1/2"))
        for channel in (_BAD_URBAN, _RURAL)
        for size in (256, 1024, 2048, 4096, 8192)
    ]
    return _lines(
        rows,
        "curve",
        "fft",
        "ratio",
        xscale="log",
        xlabel="FFT size",
        ylabel="Time of the exact model over EFDOM's",
        title="Uncoded (CTR) and coded (BTR) frames",
    )


def ratios_by_paths(full: bool) -> tuple[Any, Rows]:
    rows = [
        {
            "curve": f"N = {size}",
            "paths": paths,
            "ratio": _time_ratio(
                full, channel=f"exp:{paths}:100", fft=size, frame_symbols=8192 // size
            ),
        }
        for size in (256, 2048, 8192)
        for paths in (1, 10, 20, 40, 80)
    ]
    return _lines(
        rows,
        "curve",
        "paths",
        "ratio",
        xlabel="Paths",
        ylabel="Time of the exact model over EFDOM's",
        title="Uncoded frames (CTR)",
    )


def contours(full: bool) -> tuple[Any, Rows]:
    ltaps, lengths, axes = range(3, 15, 2), range(7, 33, 2), _axes()
    (losses,) = drawing.loss_grid(mcdd.STUDY.point(design="spline"), ltaps, lengths, [1e-4])
    drawing.draw_contours(axes, ltaps, lengths, losses, 1e-4)
    return axes.figure, [
        {"ltap": ltap, "detection_taps": taps, "loss_db": loss}
        for taps, row in zip(lengths, losses)
        for ltap, loss in zip(ltaps, row)
    ]


def loss_by_bits(detection_taps: int, full: bool) -> tuple[Any, Rows]:
    ltaps, all_bits, axes = (5, 9, 13), range(3, 13), _axes()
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


CHARTS: dict[str, Callable[[bool], tuple[Any, Rows]]] = {
    "ponnuru-5": interference,
    "poggioni-1": functools.partial(phi, _BAD_URBAN, 2048, 4),
    "poggioni-2": functools.partial(phi, _RURAL, 8192, 1),
    "poggioni-8": ratios_by_size,
    "poggioni-9": ratios_by_paths,
    "poggioni-table-1": rho_table,
    "salhany-3-21": contours,
    **{
        f"salhany-4-{7 + i}": functools.partial(loss_by_bits, taps)
        for i, taps in enumerate((19, 25, 31))
    },
}
