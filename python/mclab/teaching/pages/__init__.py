"""A lab as one HTML file, which needs neither GNU Radio nor a network."""

import json
import re
import string
from collections.abc import Callable, Iterable
from html import escape
from pathlib import Path

from ...files.atomic import write_text
from ...files.text import AnyPath
from ..labs.lab import Lab
from .table import MOST_STATES, Grid, grid_of, table_of

_HERE = Path(__file__).parent


def _source(name: str) -> str:
    return (_HERE / name).read_text(encoding="utf-8")


def _unbroken(text: str) -> str:
    """Keeps a line from ending inside 1.8e-3 or -27."""
    return re.sub(r"\S*-\d\S*", r'<span class="number">\g<0></span>', text)


def _controls(lab: Lab, grid: Grid) -> Iterable[str]:
    """A slider counts along its grid, so it cannot rest on a value that was not computed."""
    for slider in lab.sliders:
        values = grid[slider.name]
        yield (
            f"<label>{escape(slider.label)} <output></output>"
            f'<input type="range" id="control-{slider.name}" aria-label="{escape(slider.label)}" '
            f'max="{len(values) - 1}" value="{values.index(slider.default)}"></label>'
        )
    for switch in lab.switches:
        yield (
            f'<label><input type="checkbox" id="control-{switch.name}"'
            f'{" checked" * switch.default}>{escape(switch.label)}</label>'
        )


def export(
    lab: Lab,
    path: AnyPath,
    most_states: int = MOST_STATES,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> None:
    """Replaces the file with the lab's page. A smaller `most_states` gives the sliders fewer
    positions, down to those of the worksheet. `progress` is told how many are computed."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"{path}: a page's name must end in .html")
    if not Path(path).parent.is_dir():
        raise ValueError(f"{path}: there is no folder {Path(path).parent}")
    if Path(path).is_dir():
        raise ValueError(f"{path} is a folder")
    grid = grid_of(lab, most_states)
    table = json.dumps(table_of(lab, grid, progress), separators=(",", ":"), allow_nan=False)
    page = string.Template(_source("page.html")).substitute(
        {key: escape(getattr(lab, key)) for key in ("name", "title", "intro", "question")},
        controls="\n".join(_controls(lab, grid)),
        steps="\n".join(
            f"<li><button><b>{escape(step.do)}</b> {_unbroken(escape(step.text))}</button></li>"
            for step in lab.steps
        ),
        why="\n".join(f"<p>{escape(paragraph)}</p>" for paragraph in lab.why.split("\n\n")),
        table=table.replace("<", r"\u003c"),  # so that no label can end the script
        style=_source("page.css"),
        script=_source("plots.js") + _source("page.js"),
    )
    write_text(path, page)
