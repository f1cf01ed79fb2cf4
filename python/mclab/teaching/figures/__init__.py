"""The papers' experiments, run again.

A BER figure is the scenario file NAME.toml, or the files NAME.LABEL.toml drawn together. The others
are functions in `charts`.
"""

import csv
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any, Optional

from ...files import plotting
from ...files.atomic import write_text
from ...sweep import plot, runner
from ...sweep.results import Results, key_of
from ...sweep.study import SHIPPED, study_of
from .charts import CHARTS
from .lines import Rows

_FOLDER = SHIPPED / "figures"
_ABSCISSA = {"rugini-3": "cfo"}
_KEPT = ("ebn0_db", "method", "ber", "ci_low", "ci_high", "upper_bound", "bits", "errors", "frames")


def names() -> list[str]:
    found = {path.name.split(".")[0] for path in _FOLDER.glob("*.toml")}
    return sorted(found | set(CHARTS))


def _run(path: Path, full: bool, workers: Optional[int]) -> Results:
    study = study_of(path)
    scenario = study.scenario(path)
    if full:
        scenario["max_bits"] *= 30
        scenario["min_frame_errors"] *= 10
        scenario.update(
            {"precision": scenario["precision"] / 3}
            if scenario["precision"]
            else {"min_errors": 2000}
        )
    return runner.run(study, scenario, workers, None, None)


def _curves(name: str, full: bool, workers: Optional[int]) -> tuple[Any, Rows]:
    paths = sorted(path for path in _FOLDER.glob("*.toml") if path.name.split(".")[0] == name)
    labels = [path.stem.partition(".")[2].replace("-", " ") for path in paths]
    all_results, rows = [_run(path, full, workers) for path in paths], []
    for path, label, results in zip(paths, labels, all_results):
        swept = [key_of(axis) for axis in study_of(path).axes(results.scenario) if axis != "ebn0"]
        for point in results.points:
            row: dict[str, Any] = {"curve": label} if label else {}
            rows.append(row | {key: point.get(key) for key in (*swept, *_KEPT)})
    return plot.draw(all_results, labels, _ABSCISSA.get(name)), rows


def make(name: str, folder: Path, full: bool = False, workers: Optional[int] = None) -> list[Path]:
    """Writes NAME.png and NAME.csv."""
    chart: Optional[Callable[[bool], tuple[Any, Rows]]] = CHARTS.get(name)
    figure, rows = chart(full) if chart else _curves(name, full, workers)
    table = io.StringIO()
    writer = csv.DictWriter(
        table, list(dict.fromkeys(key for row in rows for key in row)), lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    paths = [folder / f"{name}.png", folder / f"{name}.csv"]
    plotting.save_figure(figure, paths[0])
    write_text(paths[1], table.getvalue())
    return paths
