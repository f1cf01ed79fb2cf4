"""From a point of a scenario to what the core takes."""

from typing import Any

from .. import mclab_python as native
from ..sweep.study import Point
from .channels import channel_of, sample_rate_of, with_unit_gain
from .converters import adc_of
from .table import named_settings

Settings = dict[str, Any]

_CODEWORD_BINS = 8192  # Poggioni's N times N_S
_SYMBOLS_AFTER_TRAINING = 32
_SYMBOLS_TO_LEARN_FROM = 16  # about as many as in a subframe of LTE
_FEWEST_TO_LEARN_FROM = 3  # for a measure of the noise, and a channel's slope


def _frame_symbols(point: Point) -> int:
    learns = point["estimator"] != "ideal" or point["cancel"]
    if point["code"] != "none":
        fewest = _FEWEST_TO_LEARN_FROM if learns else 1
        return int(max(fewest, min(512, _CODEWORD_BINS // point["fft"])))
    if learns:
        return _SYMBOLS_TO_LEARN_FROM
    return _SYMBOLS_AFTER_TRAINING if point["receiver"] == "zf-estimated" else 1


def settings_of(point: Point) -> Settings:
    """Fills in the defaults that depend on other parameters."""
    for one, other in (("active", "carriers"), ("ibo", "obo")):
        if point[one] is not None and point[other] is not None:
            raise ValueError(f"give either {one} or {other}")
    taps, paths = channel_of(point)
    memory = (
        native.core.profile_memory(paths, point["delays"] == "sinc")
        if paths
        else max(0, len(taps) - 1)
    )
    if point["amplifier"] == "memory" and point["ibo"] is not None and point["oversample"] == 1:
        memory += int(max((term[1] for term in point["amplifier_terms"] or []), default=2))
    if point["cp"] is None and memory > point["fft"]:
        raise ValueError(
            f"the channel is {memory} samples long, more than the FFT: raise fft, lower"
            " sample_rate, or give cp"
        )
    return {
        **point,
        "active": point["carriers"] or point["active"] or 0,
        "cp": min(point["fft"], -(-memory // 8) * 8) if point["cp"] is None else point["cp"],
        "frame_symbols": point["frame_symbols"] or _frame_symbols(point),
        "taps": with_unit_gain(taps, point),
        "paths": paths,
        "adc": adc_of(point),
        "efdom": False,
        "named": {**named_settings(point), "sample_rate": sample_rate_of(point)},
    }
