"""Poggioni's figures that are not BER curves, and Table I."""

import functools
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import mclab_python as native
from ...files import plotting
from ...link import profiles, theory
from ...link import study as link
from .lines import Chart, Drawn, lines, new_axes

_BAD_URBAN, _RURAL = "COST207_BU12", "POGGIONI_RA"
_TABLE_DOPPLERS = (0.0125, 0.025, 0.035, 0.05, 0.07, 0.1, 0.14, 0.2, 0.28, 0.4, 0.45, 0.5, 0.56)


def phi(channel: str, fft_size: int, symbols: int, full: bool) -> Drawn:
    """Figs. 1 and 2: how a superblock's interference energy is distributed."""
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
    return lines(
        rows,
        "model",
        "phi",
        "density",
        xlabel="Interference energy over its mean",
        ylabel="Density",
        title=f"{channel}, N = {fft_size}, Doppler {doppler}",
    )


def simulated_rho(channel: str, doppler: float, superblocks: int, rice_k: float = 0) -> float:
    """Eq. 22 on the exact model, for four symbols with a prefix of N/32.

    The correlation hardly depends on N, so this takes 512 carriers, at the sample rate for which
    the bad-urban channel fills the prefix. Eq. 43 and the paper's columns hold for the scattered
    paths alone: a line of sight adds a spread to the useful energy that the interference lacks.
    """
    paths = profiles.profile(channel, 1.6e6, rice_k)
    return float(native.core.doppler_experiment(paths, doppler, 512, 16, 4).rho(superblocks))


def rho_table(full: bool) -> Drawn:
    """Table I: the simulated columns beside eq. 43, which is also drawn for 1 and 32 symbols."""
    rows: list[dict[str, Any]] = []
    axes = new_axes(
        xlabel="Doppler (carrier spacings)",
        ylabel=r"$\rho_P$",
        title="Correlation of useful and interfering energy",
    )

    def add(symbols: int, source: str, values: list[float], style: str, color: str) -> None:
        label = f"N_S = {symbols}"
        axes.plot(_TABLE_DOPPLERS, values, style, color=color, label=f"{label}, {source}")
        rows.extend(
            {"symbols": label, "doppler": doppler, "rho_p": value, "source": source}
            for doppler, value in zip(_TABLE_DOPPLERS, values)
        )

    for symbols, color in zip((1, 4, 32), plotting.COLORS):
        values = [float(theory.rho_p(doppler, 2048, 64, symbols)) for doppler in _TABLE_DOPPLERS]
        add(symbols, "theory", values, "-", color)
    for name, channel, rice_k, style in (
        ("rural", _RURAL, 0, "x"),
        ("bad urban", _BAD_URBAN, 0, "+"),
        ("rural with its line of sight", _RURAL, 1, "."),
    ):
        values = [
            simulated_rho(channel, d, 30000 if full else 3000, rice_k) for d in _TABLE_DOPPLERS
        ]
        add(4, f"simulated, {name}", values, style, "black")
    axes.legend(fontsize=8)
    return axes.figure, rows


_Timer = Callable[[], float]


def _time_ratio(exact: _Timer, efdom: _Timer, full: bool) -> float:
    """Of the best times. The two take turns, so that a busy spell slows both."""
    times = np.array([(exact(), efdom()) for _ in range(15 if full else 5)]).min(axis=0)
    return float(times[0] / times[1])


def channel_time_ratio(channel: str, fft_size: int, full: bool) -> float:
    """CTR: how many times faster than the exact model EFDOM gives gains and interference."""
    paths = profiles.profile(channel, 8e6)
    models = native.core.doppler_experiment(paths, 0.28, fft_size, 80, 8192 // fft_size)
    return _time_ratio(lambda: models.exact_seconds(40), lambda: models.efdom_seconds(40), full)


def link_time_ratio(channel: str, fft_size: int, full: bool) -> float:
    """BTR: the same for a whole coded frame."""
    point = link.STUDY.point(
        channel=channel,
        doppler=0.28,
        fft=fft_size,
        cp=80,
        frame_symbols=8192 // fft_size,
        code="1/2",
    )
    exact, efdom = (link.METHODS[method](point) for method in ("sim", "efdom"))

    def seconds(engine: Any) -> float:
        start = time.process_time()
        engine.run(10, 0, 40)
        return time.process_time() - start

    return _time_ratio(lambda: seconds(exact), lambda: seconds(efdom), full)


def ratios_by_size(full: bool) -> Drawn:
    """Fig. 8."""
    rows = [
        {"curve": f"{name}, {channel}", "fft": size, "ratio": ratio(channel, size, full)}
        for name, ratio in (("CTR", channel_time_ratio), ("BTR", link_time_ratio))
        for channel in (_BAD_URBAN, _RURAL)
        for size in (256, 1024, 2048, 4096, 8192)
    ]
    return lines(
        rows,
        "curve",
        "fft",
        "ratio",
        xscale="log",
        xlabel="FFT size",
        ylabel="Time of the exact model over EFDOM's",
        title="The channel alone (CTR), and coded frames (BTR)",
    )


def ratios_by_paths(full: bool) -> Drawn:
    """Fig. 9."""
    rows = [
        {
            "curve": f"N = {size}",
            "paths": paths,
            "ratio": channel_time_ratio(f"exp:{paths}:100", size, full),
        }
        for size in (256, 2048, 8192)
        for paths in (1, 10, 20, 40, 80)
    ]
    return lines(
        rows,
        "curve",
        "paths",
        "ratio",
        xlabel="Paths",
        ylabel="Time of the exact model over EFDOM's",
        title="The channel alone (CTR)",
    )


CHARTS: dict[str, Chart] = {
    "poggioni-1": functools.partial(phi, _BAD_URBAN, 2048, 4),
    "poggioni-2": functools.partial(phi, _RURAL, 8192, 1),
    "poggioni-8": ratios_by_size,
    "poggioni-9": ratios_by_paths,
    "poggioni-table-1": rho_table,
}
