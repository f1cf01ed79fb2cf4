"""The converter of a scenario."""

from pathlib import Path
from typing import Any, Optional

from .. import mclab_python as native
from ..files.adc_file import adc_from_dict, load_adc
from ..sweep.study import Point
from . import ponnuru

_HUYNH_GAIN = [0.61, -0.75, -0.31, 0.26, 0.82, -0.55, -0.16, -0.95]  # Table I, the 100% level


def huynh(level_percent: float, lanes: int) -> native.adc:
    if lanes > len(_HUYNH_GAIN):
        raise ValueError(f"Huynh's Table I has {len(_HUYNH_GAIN)} lanes, not {lanes}")
    return native.adc(_HUYNH_GAIN[:lanes]).scaled(level_percent / 100)


PRESETS = ("random", "ponnuru", "huynh")


def parse_adc(value: Any, folder: Path) -> Any:
    """A preset's name, or a file's contents, so that a result does not depend on the file."""
    if isinstance(value, native.adc):
        value = value.to_dict()
    if isinstance(value, dict):
        return {"name": str(value.get("name", "adc")), **adc_from_dict(value).to_dict()}
    if str(value).lower() in (*PRESETS, "none"):
        return str(value).lower()
    return {"name": Path(str(value)).name, **load_adc(folder / str(value)).to_dict()}


def adc_of(point: Point) -> Optional[native.adc]:
    source, level, lanes = point["adc"], point["adc_level"], point["adc_lanes"]
    lists = [point[f"adc_{fault}"] or [] for fault in ("gain", "skew", "offset")]
    if any(lists) and source != "none":
        raise ValueError("give either adc or the lists adc_gain, adc_skew and adc_offset")
    if source not in PRESETS and (level is not None or lanes is not None):
        raise ValueError(
            "adc_level and adc_lanes need adc to be "
            + ", ".join(PRESETS)
            + "; adc_scale scales any"
        )
    level, lanes = 10 if level is None else level, lanes or 8
    if source == "random":
        adc = native.adc.draw(lanes, level, point["adc_seed"])
    elif source in PRESETS:
        adc = huynh(level, lanes) if source == "huynh" else ponnuru.adc(level, lanes)
    elif source != "none":
        adc = adc_from_dict(source)
    elif any(lists):
        adc = native.adc(*lists)
    else:
        return None
    return adc.scaled(point["adc_scale"])
