"""The charts of a design: Salhany's Figs. 3-21 to 3-23 and 4-7 to 4-9."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..files import plotting
from ..sweep.study import Point
from .designing import Design, losses_at

_LEVELS = [0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5]


def loss_grid(
    point: Point, ltaps: Sequence[int], lengths: Sequence[int], targets: Sequence[float]
) -> np.ndarray:
    """By target, detection length and halfband length, without rounding."""
    grid = [
        [
            losses_at({**point, "bits": 0, "ltap": ltap, "detection_taps": taps}, targets)
            for ltap in ltaps
        ]
        for taps in lengths
    ]
    return np.moveaxis(np.array(grid), 2, 0)


def draw_contours(
    axes: Any, ltaps: Sequence[int], lengths: Sequence[int], losses: np.ndarray, target: float
) -> None:
    """Draws one plane of `loss_grid`, whose losses are in dB at the BER `target`."""
    shown = np.log(losses.clip(1e-3, 30))
    axes.contourf(ltaps, lengths, shown, np.log(_LEVELS), cmap="Blues", extend="both", alpha=0.5)
    lines = axes.contour(
        ltaps, lengths, shown, np.log(_LEVELS), colors="0.2", linestyles="-", linewidths=0.8
    )
    axes.clabel(lines, fmt=lambda level: f"{np.exp(level):.2g} dB", fontsize=8)
    axes.set(
        xlabel="Halfband taps (Ltap)",
        ylabel="Detection taps",
        xticks=ltaps,
        title=f"Loss at BER {target:g}",
    )


def draw_loss_by_bits(
    axes: Any, point: Point, ltaps: Sequence[int], bits: Sequence[int], target: float
) -> np.ndarray:
    """Draws the loss in dB at the BER `target`, and returns it by halfband length and bits."""
    losses = np.array(
        [
            [losses_at({**point, "ltap": ltap, "bits": b}, [target])[0] for b in bits]
            for ltap in ltaps
        ]
    )
    for ltap, row, color in zip(ltaps, losses, plotting.COLORS):
        axes.semilogy(bits, row, "o-", color=color, markersize=4, label=f"Ltap {ltap}")
    axes.set(
        xlabel="Coefficient bits",
        ylabel=f"Loss at BER {target:g} (dB)",
        title=f"{point['detection_taps']} detection taps",
    )
    axes.grid(True, "both", alpha=0.3)
    axes.legend()
    return losses


def draw_design(point: Point, found: Design, target: float) -> Any:
    """A Matplotlib figure of the worst carrier's losses around a design, which a star marks."""
    point = {**point, "carrier": found.carrier}
    figure = plotting.new_figure(12, 7.5)
    rows = figure.subplots(2, 3)
    ltaps = range(3, max(13, found.ltap + 4) + 1, 2)
    step = 2 * (1 + found.detection_taps // 20)
    lengths = range(max(3, found.detection_taps - 4 * step), found.detection_taps + 10 * step, step)
    targets = [min(0.1, target * 10), target, max(1e-30, target / 10)]
    for axes, losses, ber in zip(rows[0], loss_grid(point, ltaps, lengths, targets), targets):
        draw_contours(axes, ltaps, lengths, losses, ber)
    for more, axes in enumerate(rows[1]):
        longer = {**point, "detection_taps": found.detection_taps + 3 * step * more}
        draw_loss_by_bits(
            axes,
            longer,
            range(found.ltap, found.ltap + 9, 4),
            range(3, max(12, found.bits + 2) + 1),
            target,
        )
    star = dict(marker="*", color="black", markersize=13, clip_on=False, zorder=5)
    rows[0][1].plot(found.ltap, found.detection_taps, **star)
    rows[1][0].plot(found.bits, found.loss_db, **star)
    return figure
