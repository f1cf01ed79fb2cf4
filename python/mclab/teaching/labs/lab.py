"""What describes a lab. Its window, its page and its tests all read this, and it needs no Qt."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Optional

import numpy as np
from numpy.typing import ArrayLike

from ...link import theory
from ...sweep.study import find_study

Values = Mapping[str, Any]  # the position of each slider and switch, by name
Trust = Literal["holds", "approximate", "none"]
GREY = -1


@dataclass(frozen=True)
class Slider:
    """`grid` holds the few values that a page computes, among them those of the worksheet."""

    name: str
    label: str
    start: float
    stop: float
    step: float
    default: float
    grid: Sequence[float]


@dataclass(frozen=True)
class Switch:
    """Turns a remedy on."""

    name: str
    label: str
    default: bool = False


@dataclass(frozen=True)
class Step:
    """A line of a worksheet. `changes` moves controls from their defaults. `expect` has a field
    for each of `numbers`, which are `ber` or the readings of the lab's view."""

    do: str
    expect: str
    changes: Values = field(default_factory=dict)
    numbers: Mapping[str, float] = field(default_factory=dict)

    @property
    def text(self) -> str:
        """The expectation, with its numbers."""
        shown = {
            name: short(value) if name == "ber" else f"{value:g}"
            for name, value in self.numbers.items()
        }
        return self.expect.format(**shown)


@dataclass(frozen=True)
class Series:
    """One trace. NaN breaks a line, and `color` counts in the project's colours, or is GREY."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "dashed", "dots", "bars", "area"] = "line"
    color: int = 0


@dataclass(frozen=True)
class Plot:
    """`y_range` is fixed, so that a slider moves the traces and not the axis. `names` stand in for
    the numbers 0, 1, ... on the x axis."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    y_range: tuple[float, float]
    log_y: bool = False
    names: Sequence[str] = ()


@dataclass(frozen=True)
class View:
    """A sample of received points, the plots of the mechanism, and the numbers that they show."""

    points: np.ndarray
    plots: Sequence[Plot]
    readings: Mapping[str, float] = field(default_factory=dict)
    sent: Optional[np.ndarray] = None  # what `points` should be, in labs that may lack a prediction


class Lab:
    """A lab fills in these fields, `link` and `view`. Its flowgraph is examples/labs/NAME.grc."""

    name: str
    title: str
    intro: str
    why: str
    question: str
    sliders: Sequence[Slider]
    switches: Sequence[Switch]
    steps: Sequence[Step]
    study = "ofdm"
    qam = 16
    rice_k = np.inf  # of the ideal curve: no fading
    noisy_plots = False  # whether the plots change with Eb/N0
    reading_labels: Mapping[str, str] = {"evm": "Error (dB)"}  # of the readings worth showing

    def link(self, values: Values) -> dict[str, Any]:
        """The settings that describe the link, apart from Eb/N0."""
        raise NotImplementedError

    def view(self, values: Values) -> View:
        """Sends a short signal through the link's blocks. The same values give the same view."""
        raise NotImplementedError

    def trust(self, values: Values) -> Trust:
        """How well the BER of `settings` stands for that of the lab's flowgraph."""
        return "holds"

    def values(self, **changes: Any) -> dict[str, Any]:
        """All the controls: their defaults, with these changes."""
        defaults: dict[str, Any] = {it.name: it.default for it in self.sliders}
        defaults.update({it.name: it.default for it in self.switches})
        if unknown := changes.keys() - defaults.keys():
            raise ValueError(f"the lab has no {min(unknown)}, only {', '.join(defaults)}")
        return {**defaults, **changes}

    def settings(self, values: Values) -> dict[str, Any]:
        """Keyword arguments for `mclab.ber`, or for `mclab.mcdd.ber` if that is the study."""
        return {**self.link(values), "ebn0": values["ebn0"]}

    def ideal(self, ebn0_db: ArrayLike) -> np.ndarray:
        """The uncoded BER without the lab's fault."""
        return theory.ideal_ber(ebn0_db, self.qam, self.rice_k)

    def markdown(self) -> str:
        """The worksheet as text."""
        rows = "\n".join(f"| {step.do} | {step.text} |" for step in self.steps)
        table = f"| Do | Expect |\n|---|---|\n{rows}"
        why = [textwrap.fill(it, 100) for it in (*self.why.split("\n\n"), self.question)]
        parts = [f"# {self.title}", textwrap.fill(self.intro, 100), "## Try", table, "## Why", *why]
        return "\n\n".join(parts) + "\n"


def ebn0_slider(default: float, *grid: float) -> Slider:
    """The slider that every lab has."""
    return Slider("ebn0", "Eb/N0 (dB)", 0, 40, 0.5, default, sorted({default, *grid}))


def short(ber: float) -> str:
    """Two digits, as in 1.8e-3."""
    return f"{ber:.1e}".replace("e-0", "e-") if ber else "0"


def curve(
    study: str, settings: Mapping[str, Any], ebn0_db: Iterable[float], max_bits: int = 10**6
) -> Iterator[dict[str, Any]]:
    """The best prediction at each of a rising row of Eb/N0, as the points of `mclab ber`. It ends
    with the first that `max_bits` can only bound."""
    kind = find_study(study)
    point = kind.point(**{"method": "auto", "max_bits": max_bits, **settings})
    engine = kind.methods[point["method"]](point)
    for ebn0 in ebn0_db:
        *_, summary = engine.summaries({**point, "ebn0": float(ebn0)})
        yield {"upper_bound": False, **summary, "ebn0": float(ebn0)}
        if summary.get("upper_bound"):
            return
