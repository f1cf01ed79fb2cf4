"""Passes a recording through the impairments of a link."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from .. import mclab_python as native
from ..files.adc_file import adc_from_dict
from ..files.recording import Recording
from ..link import parameters
from ..link.channels import channel_of
from ..link.converters import PRESETS, adc_of
from ..sweep.parameters import Parameter, real, whole
from ..sweep.study import Point
from . import streams

GROUPS = {
    "amplifier": parameters.GROUPS["amplifier"],
    "channel": [
        *(
            item
            for item in parameters.GROUPS["channel"]
            if item.name in ("channel", "delays", "rice_k", "spectra")
        ),
        Parameter("doppler", real(0, 1e12), 0, "the largest Doppler frequency", "HZ"),
    ],
    "oscillator and noise": [
        Parameter("cfo", real(-1e12, 1e12), 0, "the frequency offset", "HZ"),
        Parameter("linewidth", real(0, 1e12), 0, "of the Wiener phase noise", "HZ"),
        Parameter(
            "snr",
            real(-100, 300),
            None,
            "adds noise this far below the recording's mean power",
            "DB",
        ),
        Parameter("seed", whole(0, 2**63 - 1), 0, "of the fading and the noise", "N"),
    ],
    "converter": [
        *(item for item in parameters.GROUPS["converter"] if item.name != "adc_full_scale"),
        Parameter(
            "adc_full_scale",
            real(1e-12, 1e12),
            None,
            "where it clips each rail (default: 4 times the rms)",
        ),
    ],
}


def _mean_power(recording: Recording) -> float:
    power = (
        sum(np.sum(np.abs(piece) ** 2, dtype=float) for piece in recording.pieces(streams.PIECE))
        / recording.length
    )
    if not 0 < power < math.inf:
        raise ValueError("the recording is silent, or holds values that are not finite")
    return float(power)


def _add_converter(chain: native.core.impairments, point: Point, power: float) -> None:
    adc = adc_of(point)
    if adc and point["adc"] in PRESETS:  # their offsets are for a signal of unit power
        document = adc.to_dict()
        for rail in "iq":
            document[rail]["offset"] = [
                math.sqrt(power) * offset for offset in document[rail]["offset"]
            ]
        adc = adc_from_dict(document)
    if adc or point["adc_bits"]:
        chain.converter(
            adc or native.adc(), point["adc_bits"], point["adc_full_scale"] or 4 * math.sqrt(power)
        )


def _chain_for(recording: Recording, point: Point) -> native.core.impairments:
    rate = recording.sample_rate
    taps, paths = channel_of({**point, "sample_rate": rate})
    backoffs = [name for name in ("ibo", "obo") if point[name] is not None]
    turns = point["cfo"] or point["linewidth"]
    if len(backoffs) > 1:
        raise ValueError("give either ibo or obo")
    if not recording.is_complex and (backoffs or paths or turns or np.any(np.imag(taps))):
        raise ValueError("a real recording takes only real taps, noise and a converter")
    if (paths or turns) and not rate:
        raise ValueError("the file states no sample rate; give --sample-rate")
    for name, share in (("cfo", 0.5), ("doppler", 0.5), ("linewidth", 0.01)):
        if rate and abs(point[name]) > share * rate:
            raise ValueError(f"{name} must be at most {share * rate:g} Hz at this sample rate")

    chain, power = native.core.impairments(), _mean_power(recording)
    for name in backoffs:
        chain.amplifier(point["amplifier"], point[name], name == "obo", power, point["smoothness"])
    if taps:
        chain.multipath(taps)
    if paths:
        chain.fading(paths, point["delays"] == "sinc", point["doppler"] / rate, point["seed"])
    if turns:
        chain.oscillator(point["cfo"] / rate, point["linewidth"] / rate, point["seed"])
    power *= 1 if recording.is_complex else 2  # a real signal is one rail
    if point["snr"] is not None:
        chain.noise(point["snr"], power, point["seed"])
    _add_converter(chain, point, power)
    return chain


def impair(
    recording: Recording, point: Point, progress: Callable[[int], object]
) -> Iterator[np.ndarray]:
    """The output lines up with the input and is as long."""
    chain = _chain_for(recording, point)
    read = streams.reporting(recording.pieces(streams.PIECE), progress)
    pieces = streams.without_delay(
        chain.process, itertools.chain(read, [np.zeros(chain.delay())]), chain.delay()
    )
    return pieces if recording.is_complex else (piece.real for piece in pieces)
