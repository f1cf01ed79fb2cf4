"""BER curves on a semilog figure."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from ..files import plotting
from ..files.text import is_number, unknown_name
from .results import Results, key_of
from .study import Point, find_study

_MARKERS = "osD^<>Ph"
_DASHES = ["-", "-.", (0, (5, 1.5)), (0, (1, 1))]
_LOWEST_SHOWN = 1e-16
_DECADES_BELOW_SIMULATION = 2
# A BER curve bends downwards, so a long straight line between two points passes well below it.
_MOST_DECADES_JOINED = 1.5


@dataclass
class Curve:
    setting: str  # the swept values other than the method
    point: Point  # the first one's
    rows: list[dict[str, Any]]


def _choose_x(results: Results, wanted: Optional[str]) -> str:
    numeric = find_study(results.study).numeric_axes(results.scenario) or ["ebn0"]
    name = wanted.replace("-", "_") if wanted else numeric[-1]
    if name not in (*numeric, "ebn0"):
        raise unknown_name("swept number", name, numeric)
    return name


def _curves(results: Results, x: str, name: str) -> Iterator[Curve]:
    study = find_study(results.study)
    others = [axis for axis in study.axes(results.scenario) if axis not in (x, "method")]
    points = list(study.points(results.scenario))
    curves: dict[Any, Any] = {}
    for row in results.points:
        point = points[int(row["index"]) % len(points)]
        values = [(axis, row.get(key_of(axis))) for axis in others]
        parts = [
            f"{axis} {value:g}"
            if is_number(value)
            else f"{axis} {value}"
            if axis == "qam"
            else str(value)
            for axis, value in values
        ]
        setting = ", ".join(filter(None, [name, *parts]))
        curves.setdefault((setting, point["method"]), Curve(setting, point, [])).rows.append(row)
    yield from curves.values()


def _draw_curve(axes: Any, curve: Curve, x: str, style: dict[str, Any], joined: bool) -> Any:
    rows = sorted(curve.rows, key=lambda row: row[key_of(x)])
    xs, ber, low, high = (
        np.array([row[key] for row in rows], float)
        for key in (key_of(x), "ber", "ci_low", "ci_high")
    )
    bound = np.array([bool(row.get("upper_bound")) for row in rows])
    if np.array_equal(low, high):
        return axes.plot(
            xs,
            np.maximum(ber, 1e-300),
            color=style["color"],
            linestyle=style["dash"],
            linewidth=1.3,
            marker="_" if len(xs) == 1 else "",
        )[0]
    axes.plot(
        xs[bound],
        ber[bound],
        linestyle="",
        marker=r"$\downarrow$",
        markersize=9,
        color=style["color"],
    )
    for i in range(len(xs) - 1) if joined else ():
        ends = np.maximum(ber[i : i + 2], 1e-300)
        if not bound[i : i + 2].any() and np.ptp(np.log10(ends)) <= _MOST_DECADES_JOINED:
            axes.plot(xs[i : i + 2], ends, color=style["color"], linewidth=1.1, zorder=1.5)
    spread = np.abs([ber - low, high - ber])[:, ~bound]
    return axes.errorbar(
        xs[~bound],
        ber[~bound],
        spread,
        color=style["color"],
        marker=style["marker"],
        markersize=4.5,
        markerfacecolor="white",
        linestyle="",
        elinewidth=0.9,
        capsize=2,
    )


def _draw_baselines(axes: Any, curves: Sequence[tuple[str, Curve]]) -> dict[str, Any]:
    ebn0 = [row["ebn0_db"] for _, curve in curves for row in curve.rows]
    grid = np.linspace(
        min(ebn0) - (min(ebn0) == max(ebn0)), max(ebn0) + (min(ebn0) == max(ebn0)), 81
    )
    legend, drawn = {}, set()
    for study, curve in curves:
        label, ber = find_study(study).baseline(curve.point, grid)
        if ber.tobytes() not in drawn:
            drawn.add(ber.tobytes())
            legend[label] = axes.plot(
                grid, np.maximum(ber, 1e-300), "--", color="0.35", linewidth=1, zorder=1
            )[0]
    return legend


def _limits(rows: Sequence[dict[str, Any]]) -> tuple[float, float]:
    lowest = min(max(row["ber"], _LOWEST_SHOWN) for row in rows)
    counted = [row["ber"] for row in rows if row.get("bits")]
    if counted:
        lowest = max(lowest, min(counted) / 10**_DECADES_BELOW_SIMULATION)
    highest = max(max(row["ci_high"] for row in rows), 10 * lowest)
    return 10 ** np.floor(np.log10(0.7 * lowest)), min(1, 10 ** np.ceil(np.log10(highest)))


def draw_on(
    axes: Any, all_results: Sequence[Results], names: Sequence[str] = (), x: Optional[str] = None
) -> None:
    """`names` tell several results apart. A setting keeps its colour across methods."""
    x = _choose_x(all_results[0], x)
    curves = [
        (results.study, curve)
        for results, name in zip(all_results, itertools.chain(names, itertools.repeat("")))
        for curve in _curves(results, _choose_x(results, x), name)
    ]
    if not curves:
        raise ValueError("there are no points to plot yet")
    settings = list(dict.fromkeys(curve.setting for _, curve in curves))
    methods = list(dict.fromkeys(curve.point["method"] for _, curve in curves))
    lines = list(
        dict.fromkeys(
            curve.point["method"]
            for _, curve in curves
            if curve.rows[0]["ci_low"] == curve.rows[0]["ci_high"]
        )
    )
    legend = {}
    for _, curve in curves:
        method = curve.point["method"]
        color = settings.index(curve.setting) if len(settings) > 1 else methods.index(method)
        style = {
            "color": plotting.COLORS[color % len(plotting.COLORS)],
            "marker": _MARKERS[
                (methods.index(method) if len(methods) > 1 else color) % len(_MARKERS)
            ],
            "dash": _DASHES[lines.index(method) % len(_DASHES)] if method in lines else "-",
        }
        label = ", ".join(
            filter(None, [curve.setting, curve.rows[0].get("method") if len(methods) > 1 else ""])
        )
        legend[label or method] = _draw_curve(axes, curve, x, style, joined=not lines)
    rows = [row for _, curve in curves for row in curve.rows]
    if x == "ebn0":
        legend.update(_draw_baselines(axes, curves))
    if any(row.get("upper_bound") for row in rows):
        legend["no errors: upper bound"] = axes.plot(
            [], [], linestyle="", marker=r"$\downarrow$", markersize=9, color="0.35"
        )[0]

    axes.set(
        yscale="log",
        ylim=_limits(rows),
        ylabel="Bit error rate",
        xlabel="$E_b/N_0$ (dB)" if x == "ebn0" else x.replace("_", " "),
    )
    axes.set_title(plotting.literal(all_results[0].scenario["title"]), fontsize=11)
    axes.grid(which="major", color="0.82", linewidth=0.6)
    axes.grid(which="minor", axis="y", color="0.93", linewidth=0.4)
    place = (
        {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "borderaxespad": 0}
        if len(legend) > 6
        else {}
    )
    axes.legend(legend.values(), map(plotting.literal, legend), fontsize=8, **place)


def draw(all_results: Sequence[Results], names: Sequence[str] = (), x: Optional[str] = None) -> Any:
    figure = plotting.new_figure(7.2, 4.6)
    draw_on(figure.add_subplot(), all_results, names, x)
    return figure
