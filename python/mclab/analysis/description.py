"""The mclab-signal file: any OFDM frame, described for the analyzer."""

import cmath
import math
import re
from pathlib import Path
from typing import Any

from .. import mclab_python as native
from ..files.text import AnyPath, check_format, file_or_shipped, is_number, read_text, unknown_name
from ..sweep.study import parse_toml

SHIPPED = Path(__file__).parent / "signals"

_NEEDED = ("fft", "prefix", "data_carriers", "known", "constellation")
_OPTIONAL = (
    "format",
    "version",
    "title",
    "pilot_carriers",
    "pilots",
    "pilot_polarity",
    "known_carriers",
    "header_symbols",
    "header_constellation",
    "data_symbols",
)
_SIGNS = {"+": 1, "-": -1, "0": 0}
_MAX_FFT = 8192


def _whole(document: dict[str, Any], key: str) -> int:
    value = document.get(key, 0)
    if not is_number(value) or value != int(value) or not 0 <= value < 2**31:
        raise ValueError(f"{key} must be a whole number, not {value!r}")
    return int(value)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _carriers(value: Any, key: str) -> list[int]:
    """From numbers, and from text such as "-26:-1,1:26"."""
    found: list[int] = []
    for item in (part for entry in _listed(value) for part in str(entry).split(",")):
        span = re.fullmatch(r" *([-+]?\d{1,4}) *(?:: *([-+]?\d{1,4}) *)?", item)
        if not span or int(span[2] or span[1]) < int(span[1]) or len(found) > _MAX_FFT:
            raise ValueError(f"{key} takes numbers and rising ranges such as -26:-1, not {item!r}")
        found += range(int(span[1]), int(span[2] or span[1]) + 1)
    return found


def _number(value: Any, key: str) -> complex:
    """From 1.5, [re, im] or "1-1j"."""
    try:
        if isinstance(value, str):
            return complex(value.replace(" ", "").replace("i", "j"))
        if len(parts := _listed(value)) in (1, 2) and all(map(is_number, parts)):
            return complex(*parts)
    except ValueError:
        pass
    raise ValueError(f'{key} takes numbers such as 1, [1, -1] or "1-1j", not {value!r}')


def _row(value: Any, key: str) -> list[complex]:
    """From a list of numbers, from signs such as "+-0+", or from {values = ..., scale = ...}."""
    if isinstance(value, dict) and value.keys() <= {"values", "scale"}:
        scale = _number(value.get("scale", 1), key)
        return [scale * item for item in _row(value.get("values"), key)]
    if isinstance(value, str) and set(signs := "".join(value.split())) <= _SIGNS.keys():
        return [complex(_SIGNS[sign]) for sign in signs]
    if not isinstance(value, list):
        raise ValueError(
            f'a row of {key} is a list of numbers or signs such as "+-0+", not {value!r}'
        )
    return [_number(item, key) for item in value]


def _rows(value: Any, key: str) -> list[list[complex]]:
    """One row of plain numbers may stand without brackets of its own."""
    is_one = not isinstance(value, list) or bool(value) and is_number(value[0])
    return [_row(row, key) for row in ([value] if is_one else value)]


def _named_points(name: str) -> list[complex]:
    """With unit mean energy."""
    word = {"bpsk": "2", "qpsk": "4"}.get(name.lower(), name.lower())
    if ring := re.fullmatch(r"(\d{1,2})-?psk", word):
        return [cmath.rect(1, 2 * math.pi * i / int(ring[1])) for i in range(int(ring[1]))]
    word = word.removesuffix("qam").removesuffix("-")
    try:
        bits = native.bits_per_symbol(word)
    except ValueError:
        raise ValueError(
            f"unknown constellation {name!r}; give bpsk, qpsk, 8psk, a QAM such as 16 or 4x2,"
            " or {points = [...]}"
        ) from None
    on_q = int(word.partition("x")[2] or 1 << bits // 2)
    on_i = (1 << bits) // on_q
    rms = math.sqrt((on_i**2 + on_q**2 - 2) / 3)
    return [complex(i, q) / rms for i in range(1 - on_i, on_i, 2) for q in range(1 - on_q, on_q, 2)]


def _constellation(value: Any, key: str) -> list[complex]:
    table = value if isinstance(value, dict) else {"name": value}
    for name in table.keys() - {"name", "points", "scale", "turn_deg"}:
        raise unknown_name(f"key in {key}:", name, ("name", "points", "scale", "turn_deg"))
    points = (
        _row(table["points"], key) if "points" in table else _named_points(str(table.get("name")))
    )
    turn = cmath.rect(1, math.radians(_number(table.get("turn_deg", 0), key).real))
    return [point * turn * _number(table.get("scale", 1), key) for point in points]


def _known(document: dict[str, Any], size: int, active: list[int]) -> list[list[complex]]:
    """By FFT bin."""
    signed = sorted(k - size * (2 * k >= size) for k in active)
    rows = []
    for row in _rows(document["known"], "known"):
        carriers = list(range(-(size // 2), size - size // 2)) if len(row) == size else signed
        if "known_carriers" in document:
            carriers = _carriers(document["known_carriers"], "known_carriers")
        if len(row) != len(carriers):
            raise ValueError(
                f"a known symbol has {len(row)} values; give {len(carriers)}, one for each carrier"
                f" from the lowest up, or all {size}"
            )
        by_bin = {carrier % size: value for carrier, value in zip(carriers, row)}
        rows.append([by_bin.get(k, 0j) for k in range(size)])
    return rows


def signal_from_dict(document: dict[str, Any]) -> native.ofdm_signal:
    """The signal that the keys of an mclab-signal file describe."""
    for key in document.keys() - {*_NEEDED, *_OPTIONAL}:
        raise unknown_name("key", key, (*_NEEDED, *_OPTIONAL))
    check_format({"format": "mclab-signal", "version": 1, **document}, "mclab-signal", 1, "it")
    if missing := [key for key in _NEEDED if key not in document]:
        raise ValueError("it needs " + ", ".join(missing))
    size = _whole(document, "fft")
    if not 16 <= size <= _MAX_FFT:
        raise ValueError(f"fft must be from 16 to {_MAX_FFT}, not {size}")
    pilot_carriers = _carriers(document.get("pilot_carriers", []), "pilot_carriers")
    pilot_bins = {carrier % size for carrier in pilot_carriers}
    data = [
        k
        for k in _carriers(document["data_carriers"], "data_carriers")
        if k % size not in pilot_bins
    ]
    pilots = _rows(document.get("pilots", []), "pilots")
    if "pilot_polarity" in document:
        if len(pilots) != 1:
            raise ValueError("pilot_polarity needs one row of pilots to multiply")
        polarity = _row(document["pilot_polarity"], "pilot_polarity")
        pilots = [[sign * pilot for pilot in pilots[0]] for sign in polarity]
    signal = native.ofdm_signal(
        size,
        _whole(document, "prefix"),
        data,
        pilot_carriers,
        pilots,
        _known(document, size, data + pilot_carriers),
        _whole(document, "header_symbols"),
        _constellation(document.get("header_constellation", "bpsk"), "header_constellation"),
        [_constellation(entry, "constellation") for entry in _listed(document["constellation"])],
        _whole(document, "data_symbols"),
    )
    native.core.analyzer(signal, 4096)  # checks the rest, while the file can still be named
    return signal


def load_signal(name: AnyPath) -> native.ofdm_signal:
    """Reads the description of an OFDM signal, for `analyze` and the analyzer block.

    `name` is a TOML file, or "ofdm_tx" for GNU Radio's transmitter with its defaults.
    """
    text = read_text(file_or_shipped(name, SHIPPED, "signal"))
    try:
        return signal_from_dict(parse_toml(text))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
