"""Computes everything that a lab's page can show, at every position of its controls."""

import base64
import itertools
import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...files.plotting import COLORS
from ..labs.lab import GREY, Lab, Plot
from .curves import Curves

Grid = dict[str, list[Any]]  # the values of each control, by name

MOST_STATES = 600  # each takes about 9 kB, and a page must stay under 10 MB
_REACH = 1.6  # of the constellation's axes; 64-QAM of unit power reaches 1.08
_GAP = 0xFFFF  # the level that stands for NaN


def grid_of(lab: Lab, most_states: int) -> Grid:
    """The lab's grids, thinned until they have no more than `most_states` combinations. The
    defaults and the worksheet's values always stay."""
    needed = [lab.values(), *(lab.values(**step.changes) for step in lab.steps)]
    kept = {it.name: {values[it.name] for values in needed} for it in lab.sliders}
    grid: Grid = {it.name: sorted({*it.grid, *kept[it.name]}) for it in lab.sliders}
    grid.update({it.name: [False, True] for it in lab.switches})
    while math.prod(map(len, grid.values())) > most_states:
        spare = {name: [it for it in grid[name] if it not in kept[name]] for name in kept}
        if not any(spare.values()):
            break
        name = max(filter(spare.get, spare), key=lambda name: len(grid[name]))
        grid[name].remove(spare[name][len(spare[name]) // 2])
    return grid


class _Store:
    """The arrays and plots of a page. Most are the same at many positions, and are kept once."""

    def __init__(self) -> None:
        self.arrays: dict[tuple[float, float, str], int] = {}
        self.plots: dict[str, int] = {}

    def add_array(self, numbers: ArrayLike) -> int:
        """Packs the numbers as 16-bit levels between their least and their greatest."""
        x = np.asarray(numbers, float)
        known = np.isfinite(x)
        low, high = (x[known].min(), x[known].max()) if known.any() else (0, 0)
        step = (high - low) / (_GAP - 1) or 1
        levels = np.where(known, np.rint((x - low) / step), _GAP).astype("<u2")
        packed = float(low), float(step), base64.b64encode(levels.tobytes()).decode()
        return self.arrays.setdefault(packed, len(self.arrays))

    def add_plot(self, plot: Plot) -> int:
        """Stores heights as they are drawn: as logarithms, if the axis is logarithmic."""

        def height(y: ArrayLike) -> np.ndarray:
            return np.log10(np.maximum(y, 1e-300)) if plot.log_y else np.asarray(y, float)

        low, high = height(plot.y_range).tolist()
        far = 10 * (high - low)  # values beyond this are out of sight, and would waste the levels
        series = [
            {
                "label": it.label,
                "style": it.style,
                "color": "#999999" if it.color == GREY else COLORS[it.color % len(COLORS)],
                "x": self.add_array(it.x),
                "y": self.add_array(height(it.y).clip(low - far, high + far)),
            }
            for it in plot.series
        ]
        fields = {**vars(plot), "series": series, "y_range": (low, high), "names": [*plot.names]}
        return self.plots.setdefault(json.dumps(fields), len(self.plots))


def table_of(lab: Lab, grid: Grid, progress: Callable[[int, int], None]) -> dict[str, Any]:
    """What page.js reads. `states` has an entry for each combination, the last control fastest."""
    positions = [dict(zip(grid, row)) for row in itertools.product(*grid.values())]
    store, curves, states = _Store(), Curves(lab, grid["ebn0"]), []
    for values in positions:
        view = lab.view(values)
        states.append(
            {
                **curves.headline(values, view),
                "ebn0": values["ebn0"],
                "points": [store.add_array(view.points.real), store.add_array(view.points.imag)],
                "curve": store.add_plot(curves.plot(values)),
                "plots": [store.add_plot(plot) for plot in view.plots],
                "readings": [
                    f"{label}: {round(view.readings[name], 1) + 0:.1f}"  # + 0 turns -0.0 into 0.0
                    for name, label in lab.reading_labels.items()
                ],
            }
        )
        progress(len(states), len(positions))
    return {
        "controls": [{"name": name, "values": values} for name, values in grid.items()],
        "steps": [
            [grid[name].index(value) for name, value in lab.values(**step.changes).items()]
            for step in lab.steps
        ],
        "states": states,
        "plots": [json.loads(plot) for plot in store.plots],
        "arrays": list(store.arrays),
        "gap": _GAP,
        "reach": _REACH,
        "colors": COLORS,
    }
