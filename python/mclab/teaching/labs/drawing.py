"""Draws a lab's plots with Matplotlib."""

from typing import Any

import numpy as np

from ...files.plotting import COLORS, literal
from .lab import GREY, Plot


def draw(axes: Any, plot: Plot) -> None:
    """Draws on empty axes. The legend goes above them, where it hides nothing."""
    bottom = plot.y_range[0]
    for series in plot.series:
        x, y = np.asarray(series.x, float), np.asarray(series.y, float)
        color = "#999999" if series.color == GREY else COLORS[series.color % len(COLORS)]
        look = {"color": color, "label": literal(series.label)}
        if series.style == "bars":  # as one outline, which is much faster than a patch for each
            half = 0.4 * (np.diff(np.unique(x)).min() if len(np.unique(x)) > 1 else 1)
            edges = (x[:, None] + half * np.array([-1, -1, 1, 1])).ravel()
            tops = np.where([False, True, True, False], np.fmax(y, bottom)[:, None], bottom)
            axes.fill_between(edges, bottom, tops.ravel(), linewidth=0, **look)
        elif series.style == "area":
            axes.fill_between(x, bottom, y, alpha=0.3, linewidth=0, **look)
        elif series.style == "dots":
            axes.plot(x, y, "o", markersize=np.interp(len(x), (16, 50, 200), (9, 5, 2)), **look)
        else:
            style, width = "--" if series.style == "dashed" else "-", 1.5 + (series.color != GREY)
            axes.plot(x, y, style, linewidth=width, **look)
    axes.set(xlabel=literal(plot.x_label), ylabel=literal(plot.y_label))
    axes.set(yscale="log" if plot.log_y else "linear", ylim=plot.y_range)
    if plot.log_y:  # as plain text: Matplotlib's cache of formulas can fail among several windows
        axes.yaxis.set_major_formatter(lambda y, _: "1" if y == 1 else f"1e{np.log10(y):.0f}")
    axes.minorticks_off()
    axes.margins(x=0.02)
    axes.grid(alpha=0.3)
    if plot.names:
        axes.set_xticks(range(len(plot.names)), [literal(name) for name in plot.names])
    if labels := sum(bool(series.label) for series in plot.series):
        spacing = {"handlelength": 1.2, "columnspacing": 0.9, "handletextpad": 0.4}
        place = {"loc": "lower center", "bbox_to_anchor": (0.46, 1), "borderaxespad": 0}
        axes.legend(ncol=min(labels, 3), frameon=False, **spacing, **place)
