"""Passes a recording through the impairments of a link."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Optional

import numpy as np

from .. import mclab_python as native
from ..files.adc_file import adc_from_dict
from ..files.recording import Recording
from ..link import table
from ..link.channels import channel_of
from ..link.converters import PRESETS, adc_of
from ..sweep.parameters import Parameter, whole
from ..sweep.study import Point
from . import streams

GROUPS = table.groups(of_stream=True)
GROUPS["noise"].append(Parameter("seed", whole(0, 2**63 - 1), 0, "of all that is random", "N"))
PARAMETERS = {item.name: item for group in GROUPS.values() for item in group}


def _mean_power(recording: Recording) -> float:
    power = (
        sum(np.sum(np.abs(piece) ** 2, dtype=float) for piece in recording.pieces(streams.PIECE))
        / recording.length
    )
    if not 0 < power < math.inf:
        raise ValueError("the recording is silent, or holds values that are not finite")
    return float(power)


def _converter(point: Point, power: float) -> Optional[native.adc]:
    adc = adc_of(point)
    if not adc or point["adc"] not in PRESETS:
        return adc
    document = adc.to_dict()
    for rail in "iq":  # a preset's offsets are for a signal of unit power
        document[rail]["offset"] = [math.sqrt(power) * value for value in document[rail]["offset"]]
    return adc_from_dict(document)


def impairer_for(
    point: Point, sample_rate: Optional[float], power: float, is_real: bool = False
) -> native.core.impairer:
    """The chain for a stream of this mean power. Settings that are left out have their defaults."""
    point = {**{name: item.default for name, item in PARAMETERS.items()}, **point}
    taps, paths = channel_of({**point, "sample_rate": sample_rate})
    if point["ibo"] is not None and point["obo"] is not None:
        raise ValueError("give either ibo or obo")
    settings = {
        **point,
        "taps": taps,
        "paths": paths,
        "adc": _converter(point, 2 * power if is_real else power),  # a real signal is one rail
        "named": table.named_settings(point, of_stream=True),
    }
    try:
        if paths and not sample_rate and not is_real:
            raise ValueError("a fading channel needs the sample rate")
        return native.core.impairer(settings, sample_rate or 0, power, is_real)
    except ValueError as error:
        if str(error).endswith("needs the sample rate"):
            raise ValueError(
                f"{error}, which the file does not state; give --sample-rate"
            ) from None
        raise


def impair(
    recording: Recording, point: Point, progress: Callable[[int], object]
) -> Iterator[np.ndarray]:
    """The output lines up with the input. It is as long, unless the sampling clock is off."""
    chain = impairer_for(
        point, recording.sample_rate, _mean_power(recording), not recording.is_complex
    )
    read = streams.reporting(recording.pieces(streams.PIECE), progress)
    pieces = streams.without_delay(
        chain.process, itertools.chain(read, [np.zeros(chain.flush)]), chain.delay
    )
    pieces = _first(round(recording.length * chain.ratio), pieces)
    return pieces if recording.is_complex else (piece.real for piece in pieces)


def _first(length: int, pieces: Iterator[np.ndarray]) -> Iterator[np.ndarray]:
    for piece in pieces:
        if length > 0:
            yield piece[:length]
        length -= len(piece)
