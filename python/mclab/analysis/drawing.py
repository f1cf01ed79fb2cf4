"""The plots of one sender's findings."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..files import plotting
from . import advice
from .findings import Report

_BLUE, _ORANGE, _GREEN = plotting.COLORS[:3]
_GREY = "#555555"


def _causes(axes: Any, sender: Report, series: Report) -> None:
    rows = advice.ranked(sender)
    shares = [100 * row.share for row in rows]
    axes.barh(range(len(rows)), shares, 0.62, color=[_ORANGE] + [_BLUE] * (len(rows) - 1))
    for place, (row, share) in enumerate(zip(rows, shares)):
        label = {"xytext": (5, 0), "textcoords": "offset points", "fontsize": 9}
        axes.annotate(f"{row.level_db:.1f} dB", (share, place), va="bottom", weight="bold", **label)
        axes.annotate(row.measured, (share, place + 0.04), va="top", color=_GREY, **label)
    axes.set_yticks(range(len(rows)))
    axes.set_yticklabels([row.title for row in rows])
    top = max(shares, default=100)
    axes.set(
        xlim=(0, 2 * top), ylim=(max(len(rows), 4) - 0.5, -0.5), xlabel="Share of the error (%)"
    )
    axes.set_xticks([tick for tick in range(0, 101, 10 if top < 60 else 20) if tick < 1.3 * top])
    axes.set_title(f"What makes the EVM of {sender['evm_db']:.1f} dB")
    axes.grid(False)
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)


def _points(axes: Any, sender: Report, series: Report) -> None:
    points = series["points"]
    axes.plot(points.real, points.imag, ".", color=_BLUE, markersize=2, alpha=0.6, rasterized=True)
    span = (-1.5, 1.5)
    axes.set(title="Equalized points", xlabel="I", ylabel="Q", xlim=span, ylim=span, aspect="equal")


def _at_least(axes: Any, span: float) -> None:
    """Keeps the scatter of a flat line from filling the plot."""
    low, high = axes.get_ylim()
    spare = max(0, span - (high - low)) / 2
    axes.set_ylim(low - spare, high + spare)


def _by_carrier(key: str, title: str, span: float) -> Callable[[Any, Report, Report], None]:
    def draw(axes: Any, sender: Report, series: Report) -> None:
        carriers = sender["carriers"]
        axes.plot(
            carriers["numbers"], np.array(carriers[key], float), ".-", color=_BLUE, linewidth=0.8
        )
        axes.set(title=title, xlabel="Carrier", ylabel="dB")
        _at_least(axes, span)

    return draw


def _by_symbol(axes: Any, sender: Report, series: Report) -> None:
    axes.plot(sender["symbol_evm_db"], ".-", color=_BLUE, linewidth=0.8)
    axes.set(title="EVM by symbol", xlabel="Data symbol", ylabel="dB")
    axes.locator_params("x", integer=True)
    _at_least(axes, 10)


def _nothing(axes: Any, title: str) -> None:
    axes.text(0.5, 0.5, "none seen", ha="center", color=_GREY, transform=axes.transAxes)
    axes.set(title=title, xticks=[], yticks=[])


def _curve(key: str, title: str, unit: str, span: float) -> Callable[[Any, Report, Report], None]:
    def draw(axes: Any, sender: Report, series: Report) -> None:
        curve = sender["details"].get("compression")
        if not curve or not curve["input_db"]:
            return _nothing(axes, title)
        axes.plot(
            curve["input_db"],
            np.array(curve[key]) - curve[key][0],
            "o-",
            color=_ORANGE,
            markersize=4,
        )
        axes.set(title=title, xlabel="Input over its mean power (dB)", ylabel=unit)
        _at_least(axes, span)

    return draw


def _phase_noise(axes: Any, sender: Report, series: Report) -> None:
    spectrum = sender["phase_noise_spectrum"]
    if not spectrum["offsets_hz"]:
        return _nothing(axes, "Phase noise")
    axes.semilogx(spectrum["offsets_hz"], spectrum["dbc_per_hz"], "o-", color=_GREEN, markersize=4)
    axes.set(title="Phase noise", xlabel="Offset (Hz)", ylabel="dBc/Hz")
    _at_least(axes, 20)


_PANELS = {
    "C": _causes,
    "P": _points,
    "E": _by_carrier("evm_db", "EVM by carrier", 10),
    "S": _by_symbol,
    "F": _by_carrier("gain_db", "Flatness", 4),
    "A": _curve("gain_db", "AM/AM", "Gain (dB)", 2),
    "M": _curve("phase_deg", "AM/PM", "Phase (degrees)", 6),
    "N": _phase_noise,
}


def draw(sender: Report, series: Report, brief: bool = False) -> Any:
    """A figure with all the plots, or if `brief` with the main five."""
    figure = plotting.new_figure(11, 6.2 if brief else 9)
    rows = ["ANE"] if brief else ["ESF", "AMN"]
    top, bottom = figure.subfigures(2, 1, height_ratios=[1.35, len(rows)])
    panels = dict(zip("CP", top.subplots(1, 2, gridspec_kw={"width_ratios": [1.9, 1]})))
    panels.update(zip("".join(rows), np.ravel(bottom.subplots(len(rows), 3))))
    for name, axes in panels.items():
        axes.grid(alpha=0.3)
        _PANELS[name](axes, sender, series)
    return figure
