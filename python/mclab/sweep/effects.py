"""Finds the settings that have no effect, from the `needs` of each parameter."""

import itertools
import warnings
from collections.abc import Collection, Iterator, Mapping
from typing import Any, Optional

from .parameters import Parameter

Parameters = Mapping[str, Parameter]
Values = Mapping[str, Any]


def _needs(item: Parameter, known: Parameters) -> Iterator[tuple[Parameter, str]]:
    """The alternatives. Each is a parameter, and the word that it must be, or "" for any value."""
    for need in (item.needs or "").split("|"):
        name, _, word = need.partition("=")
        if name in known:
            yield known[name], word


def _is_met(other: Parameter, word: str, value: Any) -> bool:
    if not word:
        return bool(value != other.default)
    if word in other.kinds:
        return other.kinds[word][1](value)
    return word in value if isinstance(value, list) else bool(value == word)


def _describe(other: Parameter, word: str) -> str:
    return other.kinds[word][0] if word in other.kinds else f"{other.name} {word}".strip()


def _either(phrases: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def needs_in_words(item: Parameter, known: Parameters) -> str:
    """What gives this setting an effect, or nothing if it always has one."""
    return _either([_describe(*need) for need in _needs(item, known) if need[0] is not item])


def missing_for(name: str, point: Values, known: Parameters) -> Optional[str]:
    """What the point lacks for this setting to have an effect, in words, or None if it has one."""
    item, cause = known[name], None
    if not item.needs:
        return None
    for other, word in _needs(item, known):
        if _is_met(other, word, point[other.name]):
            cause = None if other is item else missing_for(other.name, point, known)
            if cause is None:
                return None
    return cause or needs_in_words(item, known)


def _depends_on(item: Parameter, known: Parameters) -> set[str]:
    others = [other for other, _ in _needs(item, known) if other is not item]
    return {item.name}.union(*(_depends_on(other, known) for other in others))


def check_effects(scenario: Values, known: Parameters, given: Collection[str] = ()) -> None:
    """Names each setting that no point of the sweep uses, in a warning or an error.

    A setting counts if it differs from its default, or is among those `given`.
    """
    for name, item in known.items():
        if not item.needs or name not in given and scenario[name] == item.default:
            continue
        axes = [
            other
            for other in _depends_on(item, known)
            if known[other].sweeps and isinstance(scenario[other], list)
        ]
        causes = [
            missing_for(name, {**scenario, **dict(zip(axes, values))}, known)
            for values in itertools.product(*(scenario[axis] for axis in axes))
        ]
        if None not in causes:
            message = f"{name} has no effect without {causes[0]}"
            if not item.lenient:
                raise ValueError(message)
            warnings.warn(message)
