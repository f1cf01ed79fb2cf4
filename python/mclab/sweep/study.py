"""A kind of link, and the scenarios that can be written for it."""

import importlib
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import numpy as np

from ..files.text import AnyPath, check_format, file_or_shipped, is_number, read_text, unknown_name
from . import parameters
from .effects import check_effects
from .estimators import Engine
from .parameters import Parameter

Scenario = dict[str, Any]  # plain data; a swept parameter holds a list
Point = dict[str, Any]  # a scenario with one value for each

SHIPPED = Path(__file__).parents[1] / "scenarios"
_HEAD = ("format", "version", "study")
_MODULES = {"ofdm": "link", "mcdd": "mcdd"}


@dataclass(frozen=True)
class Study:
    name: str
    groups: Mapping[str, Sequence[Parameter]]  # by their heading in the help
    methods: Mapping[str, Callable[[Point], Engine]]  # each refuses a point that it cannot do
    baseline: Callable[[Point, np.ndarray], tuple[str, np.ndarray]]  # a label, and BER by Eb/N0

    @property
    def all_groups(self) -> dict[str, Sequence[Parameter]]:
        curve = [
            Parameter(
                "ebn0", parameters.real(-100, 300), [0.0, 2.0, 4.0, 6.0, 8.0, 10.0], "Eb/N0", "DB"
            ),
            Parameter(
                "method", parameters.word(self.methods), "sim", ", ".join(self.methods), "NAME"
            ),
            Parameter("title", parameters.text, "", "for the plot", "TEXT", sweeps=False),
        ]
        return {"curve": curve, **self.groups, "when a point stops": parameters.stop_rules()}

    @property
    def parameters(self) -> dict[str, Parameter]:
        return {item.name: item for group in self.all_groups.values() for item in group}

    def read(self, given: Mapping[str, Any], folder: Path = Path()) -> Scenario:
        known, scenario = self.parameters, {}
        for key, value in given.items():
            name = key.lower().replace("-", "_")
            if name not in known:
                raise unknown_name("key", key, known)
            if name in scenario:
                raise ValueError(f"{name} is given twice")
            if name == "ebn0" and value is None and given.get("snr") is not None:
                continue
            scenario[name] = known[name].read(value, folder)
        return scenario

    def scenario(self, path: Optional[AnyPath] = None, /, **settings: Any) -> Scenario:
        """As merged(), and names any setting that has no effect."""
        scenario = self.merged(path, **settings)
        check_effects(scenario, self.parameters)
        return scenario

    def merged(self, path: Optional[AnyPath] = None, /, **settings: Any) -> Scenario:
        """The settings override the file, which overrides the defaults."""
        defaults = {name: item.default for name, item in self.parameters.items()}
        scenario = defaults
        for layer in (self._read_file(path) if path else {}, self.read(settings)):
            scenario = {**scenario, **self._one_noise_level(layer)}
        count = math.prod(len(scenario[name]) for name in self.axes(scenario))
        if count > parameters.MAX_POINTS:
            raise ValueError(f"the sweep has {count} points; the limit is {parameters.MAX_POINTS}")
        return scenario

    def _one_noise_level(self, settings: Scenario) -> Scenario:
        """Giving one of ebn0 and snr takes the other away."""
        if "snr" not in self.parameters:
            return settings
        if settings.get("snr") is None:
            return {**settings, "snr": None} if "ebn0" in settings else settings
        if "ebn0" in settings:
            raise ValueError("give either ebn0 or snr")
        return {**settings, "ebn0": None}

    def point(self, **settings: Any) -> Point:
        """A scenario in which nothing is swept."""
        point = self.scenario(**{"ebn0": None if "snr" in settings else 10, **settings})
        if self.axes(point):
            raise ValueError(f"{self.axes(point)[0]} must have one value here")
        return next(self.points(point))

    def _read_file(self, name: AnyPath) -> Scenario:
        path = file_or_shipped(name, SHIPPED, "scenario")
        text = read_text(path)
        try:
            document = {
                key.lower() if key.lower() in _HEAD else key: value
                for key, value in parse_toml(text).items()
            }
            if not document:
                raise ValueError("it holds no settings")
            head = {
                "format": document.pop("format", "mclab-scenario"),
                "version": document.pop("version", 1),
            }
            check_format(head, "mclab-scenario", 1, "it")
            study = document.pop("study", self.name)
            if study != self.name:
                raise ValueError(f"it is a scenario for the {study} link, not the {self.name} link")
            return self.read(document, path.parent)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None

    def axes(self, scenario: Scenario) -> list[str]:
        """The swept parameters, with Eb/N0 last."""
        names = [
            name
            for name, item in self.parameters.items()
            if item.sweeps and isinstance(scenario[name], list)
        ]
        return sorted(names, key=lambda name: (name == "ebn0", name == "method"))

    def numeric_axes(self, scenario: Scenario) -> list[str]:
        return [name for name in self.axes(scenario) if all(map(is_number, scenario[name]))]

    def points(self, scenario: Scenario) -> Iterator[Point]:
        """Each has its Eb/N0, also where the scenario gives `snr` and so has none."""
        axes, snr = self.axes(scenario), self.parameters.get("snr")
        for values in itertools.product(*(scenario[name] for name in axes)):
            point = {**scenario, **dict(zip(axes, values))}
            if point["ebn0"] is None and snr and snr.as_ebn0:
                point["ebn0"] = snr.as_ebn0(point)
            yield point


def parse_toml(text: str) -> dict[str, Any]:
    """The tables of a TOML file. Raises ValueError if it is none."""
    try:
        toml = importlib.import_module("tomllib")
    except ImportError:  # before Python 3.11
        toml = importlib.import_module("tomli")
    try:
        return dict(toml.loads(text))
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def find_study(name: str) -> Study:
    if name not in _MODULES:
        raise unknown_name("kind of link", name, _MODULES)
    study: Study = importlib.import_module(f"..{_MODULES[name]}.study", __package__).STUDY
    return study


def study_of(path: AnyPath) -> Study:
    """The kind of link that a scenario file is for."""
    return find_study(parse_toml(read_text(path)).get("study", "ofdm"))
