"""The mclab-ber file, as JSON or CSV. While a sweep runs, it is also the checkpoint."""

import csv
import io
import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import mclab_python as native
from ..files.atomic import write_json, write_text
from ..files.text import AnyPath, check_format, is_number, parse_json_object, read_text
from .corrections import reason_to_recount
from .study import Scenario, Study, find_study
from .table import Table, table_of

FORMAT = "mclab-ber"
VERSION = 1
_MAX_BYTES = 256 << 20
_HEAD = ("format", "version", "mclab_version", "study", "complete", "seed")
_COUNTS = ("index", "frames", "frame_errors", "bits", "errors", "symbols", "symbol_errors")
_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "'")
_NUMBER = re.compile(r"-?\d+([.,]\d*)?([eE][+-]?\d+)?")
_WORDS = {"": None, "true": True, "false": False}


def key_of(parameter: str) -> str:
    """Where a point holds a swept parameter. Its own `bits` are those that were counted."""
    return {"ebn0": "ebn0_db", "bits": "coefficient_bits"}.get(parameter, parameter)


@dataclass
class Results:
    study: str
    scenario: Scenario
    points: list[dict[str, Any]]
    complete: bool = True
    mclab_version: str = native.version

    def column(self, key: str) -> np.ndarray:
        """One key of every point, such as "ebn0_db" or "ber"."""
        return np.array([point[key] for point in self.points])

    def table(self) -> Table:
        """The points as `mclab ber` prints them."""
        axes = find_study(self.study).axes(self.scenario)
        swept = {name: key_of(name) for name in axes if name not in ("ebn0", "method")}
        return table_of(self.points, swept)

    def _repr_html_(self) -> str:
        return self.table().to_html()

    def to_dict(self) -> dict[str, Any]:
        head = (
            FORMAT,
            VERSION,
            self.mclab_version,
            self.study,
            self.complete,
            self.scenario["seed"],
        )
        return {**dict(zip(_HEAD, head)), "scenario": self.scenario, "points": self.points}

    def to_csv(self) -> str:
        """A row for each point. The first also holds the scenario, as JSON."""
        document = self.to_dict()
        keys = list(dict.fromkeys(key for point in self.points for key in point))
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow([*keys, *_HEAD, "scenario"])
        for index, point in enumerate(self.points or [{}]):
            values = [*map(point.get, keys), *map(document.get, _HEAD)]
            writer.writerow([*map(_to_cell, values), "" if index else json.dumps(self.scenario)])
        return text.getvalue()

    def save(self, path: AnyPath) -> None:
        if Path(path).suffix.lower() == ".csv":
            write_text(path, self.to_csv())
        else:
            write_json(path, self.to_dict())


def _to_cell(value: Any) -> Any:
    """A spreadsheet takes a cell that starts with an apostrophe as text, never as a formula."""
    if isinstance(value, bool):
        return str(value).lower()
    return "'" + value if isinstance(value, str) and value.startswith(_FORMULA_START) else value


def _from_cell(cell: str) -> Any:
    if _NUMBER.fullmatch(cell):
        return int(cell) if cell.lstrip("-").isdecimal() else float(cell.replace(",", "."))
    return _WORDS.get(cell.lower(), cell.removeprefix("'"))


def _parse_csv(text: str, path: AnyPath) -> dict[str, Any]:
    header = re.search(r"^(?=.*scenario).*mclab_version.*$", text, re.MULTILINE | re.IGNORECASE)
    if not header:
        return {}
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    try:
        names, *cells = csv.reader(
            io.StringIO(text[header.start() :]),
            delimiter=max(",;\t|", key=header[0].count),
            skipinitialspace=True,
        )
    except csv.Error as error:
        raise ValueError(f"{path} is not valid CSV: {error}") from None
    rows = [
        {
            name.strip().lower(): _from_cell(cell.strip())
            for name, cell in zip(names, row)
            if name.strip()
        }
        for row in cells
        if any(map(str.strip, row))
    ]
    head = next((row for row in rows if row.get("scenario")), None)
    if not head:
        raise ValueError(f"{path} has lost its scenario")
    points = [
        {key: value for key, value in row.items() if key not in (*_HEAD, "scenario")}
        for row in rows
    ]
    return {
        **head,
        "scenario": parse_json_object(str(head["scenario"]), path),
        "points": list(filter(None, points)),
    }


def _check_point(point: Any, number: int, swept: list[str]) -> None:
    for key in ("ebn0_db", "ber", "ci_low", "ci_high", "index", *swept):
        if not isinstance(point, dict) or not is_number(point.get(key)):
            raise ValueError(f"the {key} of point {number} is not a number")
    for key in _COUNTS:
        value = point.get(key)
        if value is None:
            continue
        if not is_number(value) or value != int(value):
            raise ValueError(
                f"the {key} of point {number} must be a whole number "
                f"without thousands marks, not {value!r}"
            )
        point[key] = int(value)


def load_results(path: AnyPath) -> Results:
    text = read_text(path, limit=_MAX_BYTES, protect=False)  # it may be the checkpoint
    document = (
        parse_json_object(text, path) if text.lstrip().startswith("{") else _parse_csv(text, path)
    )
    check_format(document, FORMAT, VERSION, path)
    points, scenario = document.get("points"), document.get("scenario")
    try:
        if not isinstance(points, list) or not isinstance(scenario, dict):
            raise ValueError("its points or its scenario are missing")
        study = find_study(str(document.get("study")))
        # Reading it again gives the parameters of later releases their defaults.
        scenario = study.merged(**scenario)
        swept = [key_of(axis) for axis in study.numeric_axes(scenario)]
        for number, point in enumerate(points, start=1):
            _check_point(point, number, swept)
        return Results(
            study.name,
            scenario,
            points,
            bool(document.get("complete")),
            str(document.get("mclab_version")),
        )
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def earlier_results(path: AnyPath, study: Study, scenario: Scenario) -> list[dict[str, Any]]:
    """The points to resume from. Refuses a file that holds anything else."""
    if not os.path.isfile(path) or os.path.getsize(path) == 0:
        return []
    try:
        earlier = load_results(path)
    except ValueError as error:
        raise ValueError(f"{error}; it was left as it is") from None
    differing = [
        name
        for name in scenario
        if name != "title" and earlier.scenario.get(name) != scenario[name]
    ]
    if earlier.study != study.name or differing:
        raise ValueError(
            f"{path} holds another scenario (it differs in {', '.join(differing[:4])}); "
            "choose another name, or remove it"
        )
    if reason := earlier.points and reason_to_recount(study, scenario, earlier.mclab_version):
        raise stale(path, f"it is from mclab {earlier.mclab_version}, {reason}")
    return earlier.points


def stale(path: AnyPath, reason: str) -> ValueError:
    """The refusal of a checkpoint whose counts this release would not give."""
    return ValueError(
        f"{path} cannot be resumed: {reason}. It was left as it is; choose another name"
    )
