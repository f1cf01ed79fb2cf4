"""The mclab-adc file: a converter's mismatch, as JSON."""

from typing import Any

from .. import mclab_python as native
from .atomic import write_json
from .text import AnyPath, check_format, is_number, parse_json_object, read_text, unknown_name

FORMAT = "mclab-adc"
VERSION = 1
_FAULTS = ("gain", "skew", "offset")


def _lower_keys(table: dict[str, Any]) -> dict[str, Any]:
    return {key.strip().lower(): value for key, value in table.items()}


def _read_rail(rail: object, name: str) -> list[list[float]]:
    if not isinstance(rail, dict):
        raise ValueError(f"{name!r} must be an object with the lists gain, skew and offset")
    faults = _lower_keys(rail)
    for key, values in faults.items():
        if key not in _FAULTS:
            raise unknown_name(f"key in {name!r}:", key, _FAULTS)
        if not isinstance(values, list) or not all(map(is_number, values)):
            raise ValueError(f"the {key} of {name!r} must be a list of numbers")
    return [faults.get(key, []) for key in _FAULTS]


def adc_from_dict(document: dict[str, Any]) -> native.adc:
    """The reverse of `adc.to_dict()`."""
    lanes = document.get("lanes")
    if lanes is not None and (not is_number(lanes) or lanes not in range(1, 65)):
        raise ValueError(f"lanes must be a whole number from 1 to 64, not {lanes!r}")
    i = _read_rail(document.get("i"), "i")
    q = i if document.get("q") is None else _read_rail(document["q"], "q")
    return native.adc(*i, *q, lanes=int(lanes or 0))


def load_adc_with_zone(path: AnyPath) -> tuple[native.adc, int]:
    """The mismatch in an mclab-adc file, and the Nyquist zone (from 1) that it was measured in."""
    document = _lower_keys(parse_json_object(read_text(path, legacy=True), path))
    check_format(document, FORMAT, VERSION, path)
    try:
        zone = document.get("zone", 1)
        if zone not in range(1, 17):
            raise ValueError(f"zone must be a whole number from 1 to 16, not {zone!r}")
        return adc_from_dict(document), int(zone)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def load_adc(path: AnyPath) -> native.adc:
    """The mismatch in an mclab-adc file: gain as a fraction, skew in samples, and offset in the
    signal's units."""
    return load_adc_with_zone(path)[0]


def save_adc(path: AnyPath, adc: native.adc, **notes: Any) -> None:
    """Writes `adc` as an mclab-adc file. `notes` become further keys, which readers ignore."""
    document = {"format": FORMAT, "version": VERSION, **adc.to_dict()}
    if document["q"] == document["i"]:
        del document["q"]
    write_json(path, {**document, **notes})
