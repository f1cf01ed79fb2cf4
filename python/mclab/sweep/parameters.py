"""The parameters of a scenario. Each takes its value from a flag, a TOML file or Python alike."""

import math
import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, Optional

from ..files.text import parse_number, unknown_name

MAX_POINTS = 100000

# Turns one value into plain data. The folder is where a relative file name starts.
Parse = Callable[[Any, Path], Any]


@dataclass(frozen=True)
class Parameter:
    name: str
    parse: Parse
    default: Any
    help: str
    metavar: str = "X"
    sweeps: bool = True  # a list of values is then an axis of the sweep
    # When it has an effect: "a|b=word" if a is given or b is that word. None for always.
    needs: Optional[str] = None
    lenient: bool = True  # where it has none, that is a warning and not an error
    # Words that `needs` may use for kinds of value: what each stands for, and its test.
    kinds: Mapping[str, tuple[str, Callable[[Any], bool]]] = field(default_factory=dict)
    as_ebn0: Optional[Callable[[dict[str, Any]], float]] = None  # if it replaces a point's Eb/N0

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def read(self, given: Any, folder: Path) -> Any:
        if given is None and self.default is None:
            return None
        try:
            if not self.sweeps:
                return self.parse(given, folder)
            values = [self.parse(item, folder) for item in items_of(given, folder)]
        except ValueError as error:
            cause = str(error).removeprefix(f"{self.name} ")
            raise ValueError(f"{self.name}: {cause}") from None
        if not values:
            raise ValueError(f"{self.name} has no values")
        return values if len(values) > 1 else values[0]


def to_float(value: Any) -> float:
    try:
        if isinstance(value, (str, numbers.Real)) and not isinstance(value, bool):
            typed = isinstance(value, str) and value.replace("\u2212", "-")
            result = parse_number(typed) if typed else float(value)
            if math.isfinite(result):
                return result
    except (ValueError, OverflowError):
        pass
    raise ValueError(f"{value!r} is not a number")


def _steps(text: str) -> list[float]:
    """start:step:stop or start:stop, with both ends. Decimals keep 0:0.1:0.3 exact."""
    parts = [Decimal(repr(to_float(part))) for part in text.split(":")]
    start, step, stop = parts[0], parts[1] if len(parts) > 2 else Decimal(1), parts[-1]
    if len(parts) > 3 or step == 0 or (stop - start) / step < 0:
        raise ValueError(f"{text!r} is not a range start:step:stop that reaches its end")
    if (stop - start) / step >= MAX_POINTS:
        raise ValueError(f"{text!r} has more than {MAX_POINTS} values")
    return [float(start + i * step) for i in range(int((stop - start) / step) + 1)]


def items_of(given: Any, folder: Path) -> list[Any]:
    """The values in a list, an array, or text such as 0:2:10,15."""
    if isinstance(given, os.PathLike):
        return [os.fspath(given)]
    if not isinstance(given, str):
        given = given.tolist() if hasattr(given, "tolist") else given
        return list(given) if isinstance(given, (list, tuple, range)) else [given]
    if os.path.isfile(folder / given):
        return [given]
    items: list[Any] = []
    for item in map(str.strip, given.split(",")):
        if ":" in item and item[0] in "+-.0123456789":
            items += _steps(item)
        else:
            items.append(item)
    return items


def real(low: float, high: float, unit: str = "") -> Parse:
    def parse(value: Any, _: Path) -> float:
        result = to_float(value)
        if not low <= result <= high:
            raise ValueError(f"must be from {low:g} to {high:g}{unit}, not {result:g}")
        return result

    return parse


def whole(low: int, high: int) -> Parse:
    def parse(value: Any, _: Path) -> int:
        exact = type(value) is int or isinstance(value, str) and value.isdecimal()
        result = int(value) if exact else to_float(value)
        if result != int(result) or not low <= result <= high:
            raise ValueError(f"must be a whole number from {low} to {high}, not {value}")
        return int(result)

    return parse


def word(choices: Iterable[str]) -> Parse:
    def parse(value: Any, _: Path) -> str:
        name = str(value).strip().lower()
        if name not in choices:
            raise unknown_name("value", str(value), choices)
        return name

    return parse


def text(value: Any, _: Path) -> str:
    if not isinstance(value, str):
        raise ValueError(f"must be text, not {value!r}")
    return value


def list_of(parse: Parse) -> Parse:
    return lambda given, folder: [parse(item, folder) for item in items_of(given, folder)]


def rows_of(width: int, parse: Parse) -> Parse:
    """Rows of `width` values, as lists or as text such as 1e3:-80,1e5:-105."""

    def parse_rows(given: Any, folder: Path) -> list[list[Any]]:
        given = given.tolist() if hasattr(given, "tolist") else given
        rows = given.split(",") if isinstance(given, str) else given
        if isinstance(rows, Mapping):
            rows = list(rows.items())
        if isinstance(rows, (list, tuple)):
            rows = [row.split(":") if isinstance(row, str) else row for row in rows]
            if all(isinstance(row, (list, tuple)) and len(row) == width for row in rows):
                return [[parse(value, folder) for value in row] for row in rows]
        raise ValueError(
            f"takes groups of {width} numbers, with colons inside a group and commas between"
            f" groups, not {given!r}"
        )

    return parse_rows


def stop_rules() -> Sequence[Parameter]:
    def rule(
        name: str, parse: Parse, default: Optional[float], help: str, metavar: str
    ) -> Parameter:
        return Parameter(name, parse, default, help, metavar, sweeps=False)

    return [
        rule(
            "min_errors",
            whole(1, 10**15),
            None,
            "stop at this many bit errors (default: 200, once the precision is 0.1 too)",
            "N",
        ),
        rule(
            "precision",
            real(1e-6, 1),
            None,
            (
                "stop when half the 95% interval is this fraction of the BER (default: 0.05 if"
                " sampled)"
            ),
            "FRACTION",
        ),
        rule(
            "min_frame_errors",
            whole(1, 10**12),
            30,
            "errors come in bursts, so those two rules also wait for this many bad frames",
            "N",
        ),
        rule("max_bits", whole(1, 10**18), 10**9, "stop after this many bits", "N"),
        rule(
            "max_seconds",
            real(0, 1e9),
            None,
            "stop a point after this long; the counts then depend on the machine",
            "S",
        ),
        rule("seed", whole(0, 2**63 - 1), 0, "fixes every count, for any number of workers", "N"),
    ]
