"""What the charts share. A chart is a function of `full`, which asks for a longer run."""

from collections.abc import Callable
from typing import Any

from ...files import plotting

Rows = list[dict[str, Any]]
Drawn = tuple[Any, Rows]  # a Matplotlib figure, and the numbers behind it
Chart = Callable[[bool], Drawn]


def new_axes(**labels: Any) -> Any:
    """A figure's only axes. The labels are Matplotlib's keywords."""
    axes = plotting.new_figure().add_subplot(**labels)
    axes.grid(True, alpha=0.3)
    return axes


def lines(rows: Rows, group: str, x: str, y: str, style: str = "o-", **labels: Any) -> Drawn:
    """Draws the column y against x, with one curve for each value of the column `group`."""
    axes = new_axes(**labels)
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
