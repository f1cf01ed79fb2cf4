"""The core's table of impairments, as the parameters of a link or of a stream."""

import functools
import math
from typing import Any

from .. import mclab_python as native
from ..sweep.effects import missing_for
from ..sweep.parameters import Parameter, Parse, list_of, real, rows_of, whole, word
from ..sweep.study import Point
from .channels import CHANNEL_KINDS, parse_channel
from .converters import parse_adc

Row = dict[str, Any]  # a parameter as mclab/settings.h describes it

ENTRIES: list[dict[str, Any]] = native.core.impairment_table()

_OBJECTS: dict[str, tuple[Parse, dict[str, Any]]] = {
    "channel": (parse_channel, CHANNEL_KINDS),
    "adc": (parse_adc, {}),
}
_MAX_HERTZ = 1e12


def _value_reader(row: Row, in_hertz: bool) -> tuple[Parse, Any]:
    """How to read the parameter, and its default."""
    kind, low, high = row["kind"], row["low"], row["high"]
    choices = (row["choices"] or "").split()
    default = None if math.isnan(row["default"]) else row["default"]
    if in_hertz:
        low, high = -_MAX_HERTZ if low < 0 else 0, _MAX_HERTZ
    if kind == "number":
        return real(low, high, " seconds" if row["unit"] == "SECONDS" else ""), default
    if kind == "whole":
        return whole(int(low), min(int(high), 2**63 - 1)), None if default is None else int(
            default
        )
    if kind == "word":
        return word(choices), choices[0]
    if kind == "words":
        return list_of(word(choices)), None
    if kind == "list":
        number = real(low, high)
        return list_of(number) if row["width"] == 1 else rows_of(row["width"], number), None
    return _OBJECTS[row["name"]][0], choices[0]


def _parameter(row: Row, of_stream: bool) -> Parameter:
    in_hertz = of_stream and row["is_frequency"]
    parse, default = _value_reader(row, in_hertz)
    return Parameter(
        row["name"],
        parse,
        default,
        row["help"],
        "HZ" if in_hertz else row["unit"],
        sweeps=row["kind"] not in ("words", "list"),
        needs=row["needs"],
        lenient=row["lenient"],
        kinds=_OBJECTS[row["name"]][1] if row["kind"] == "object" else {},
    )


@functools.lru_cache
def rows(of_stream: bool = False) -> list[tuple[dict[str, Any], Row]]:
    """Each parameter that a link has, or a stream, after its entry."""
    return [
        (entry, row)
        for entry in ENTRIES
        for row in entry["parameters"]
        if (entry["in_streams"] and not row["link_only"] if of_stream else not row["stream_only"])
    ]


def groups(of_stream: bool = False) -> dict[str, list[Parameter]]:
    """The parameters by their heading in the help, in the order of the chain."""
    found: dict[str, list[Parameter]] = {}
    for entry, row in rows(of_stream):
        found.setdefault(entry["group"], []).append(_parameter(row, of_stream))
    return found


@functools.lru_cache
def _known(of_stream: bool) -> dict[str, Parameter]:
    return {item.name: item for group in groups(of_stream).values() for item in group}


def named_settings(point: Point, of_stream: bool = False) -> dict[str, Any]:
    """The settings that reach the core by name, less those that this point does not use."""
    known, named = _known(of_stream), {}
    for _, row in rows(of_stream):
        name = row["name"]
        if row["in_config"] or point[name] == known[name].default:
            continue
        if missing_for(name, point, known) is None:
            named[name] = ",".join(point[name]) if row["kind"] == "words" else point[name]
    return named
