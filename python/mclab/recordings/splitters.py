"""The ways to cut a recording into channels, behind one form that `channelize` can write."""

import itertools
import math
import zlib
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from typing import Any, Optional

import numpy as np

from .. import mclab_python as native

PLAN_VERSION = 1


@dataclass(frozen=True)
class Plan:
    """Equal channels, and the filter of each. See `band_plan` and `channel_filter`."""

    channels: int
    oversample: int = 2
    kind: str = "complex"
    grid: str = "edge"
    clean: bool = False
    passband: float = 0
    stopband: float = 0
    attenuation_db: float = 70
    ripple_db: float = 0.1
    taps: tuple[float, ...] = ()

    def native(self, selected: Sequence[int] = ()) -> Any:
        """As the kernels take it."""
        design = (self.clean, self.passband, self.stopband, self.attenuation_db, self.ripple_db)
        filter = native.channel_filter(*design, self.taps)
        return native.band_plan(
            self.channels, self.oversample, self.kind, self.grid, selected, filter
        )

    def edges(self) -> tuple[float, float]:
        """The flat width, and the stopband's distance from the centre, in spacings."""
        passband = self.passband or (0.8 if self.clean or self.oversample == 1 else 1)
        return passband, self.stopband or (0.6 if self.clean else self.oversample - passband / 2)

    def record(self) -> dict[str, Any]:
        """What each channel's metadata keeps. Given taps may be many, so it has their checksum."""
        plan = replace(self, taps=(), stopband=0 if self.taps else self.edges()[1])
        checksum = zlib.crc32(np.array(self.taps, "<f4").tobytes()) if self.taps else None
        return {**asdict(plan), "version": PLAN_VERSION, "taps": checksum}


@dataclass(frozen=True)
class Output:
    """One channel. Frequencies are in cycles per input sample."""

    number: int
    center: float
    width: float  # within which an annotation belongs to it
    decimation: Fraction


@dataclass
class Splitter:
    """`process` turns samples into a row for each output: a list of arrays, or for equal rates one
    array. It is good until the call after next."""

    process: Callable[[np.ndarray], Any]
    outputs: list[Output]
    delay: int  # in input samples
    engine: str
    promise: str  # what an output holds, in words
    record: dict[str, Any] = field(default_factory=dict)  # what joining the channels needs


_TREE_PROMISE = (
    "it fills the middle half of this band; the outer half holds images of other channels"
)


def _equal_outputs(
    centers: Sequence[float], selected: Sequence[int], frame: int, oversample: int
) -> list[Output]:
    return [
        Output(number, center, 1 / frame, Fraction(frame, oversample))
        for number, center in zip(selected or itertools.count(), centers)
    ]


def by_tree(
    channels: int, kind: str, selected: Sequence[int], dc_centered: bool, filter: Any
) -> Splitter:
    """Salhany's tree, with any `halfband_filter`."""
    kernel = native.core.channelizer(channels, kind, selected, dc_centered, filter)
    outputs = _equal_outputs(kernel.centers(), selected, 2 * kernel.decimation(), 2)
    return Splitter(kernel.process, outputs, kernel.delay(), "tree", _TREE_PROMISE)


def _promise(plan: Plan) -> str:
    if plan.taps:
        return f"its filter is {len(plan.taps)} given taps"
    passband, stopband = plan.edges()
    return (
        f"it is flat over {100 * passband:g}% of the spacing, and all beyond {stopband:g} spacings "
        f"from its centre is {plan.attenuation_db:g} dB down"
    )


def by_plan(plan: Plan, selected: Sequence[int] = (), engine: Optional[str] = None) -> Splitter:
    """Equal channels. Without an `engine`, by the cheapest whose outputs hold no images."""
    if not engine and not plan.taps:
        plan = replace(plan, stopband=plan.edges()[1])
    kernel = native.core.band_channelizer(plan.native(selected), engine or "auto")
    outputs = _equal_outputs(kernel.centers(), selected, kernel.frame(), plan.oversample)
    buffers = [np.empty(0, np.complex64)] * 2  # new memory for each piece would double the cost

    def process(samples: np.ndarray) -> Any:
        size = len(outputs) * -(-len(samples) // kernel.frame()) * plan.oversample
        buffers.reverse()
        if len(buffers[0]) < size:
            buffers[0] = np.empty(size, np.complex64)
        return kernel.process(samples, buffers[0][:size].reshape(len(outputs), -1))

    if kernel.engine() == "tree":
        return Splitter(process, outputs, kernel.delay(), "tree", _TREE_PROMISE)
    return Splitter(
        process, outputs, kernel.delay(), kernel.engine(), _promise(plan), plan.record()
    )


def _fast_decimation(most: float) -> int:
    """The largest that has no prime factor above 7, since it becomes one of the FFT's size."""
    decimation = int(min(most, 2**19) * (1 + 1e-12))
    while decimation > 1 and 210**20 % decimation:
        decimation -= 1
    return max(1, decimation)


def by_list(
    channels: Sequence[tuple[float, float]],
    sample_rate: float,
    real: bool = False,
    transition: float = 0.25,
    attenuation_db: float = 70,
    decimation: int = 0,
    numbers: Sequence[int] = (),
) -> Splitter:
    """Channels of any centre and width, in hertz from the recording's centre. Without a
    `decimation`, each gets the largest power of two that it fits."""
    centers, widths = zip(*channels)
    kernel = native.core.channel_bank(
        native.channel_list(sample_rate, centers, widths, [decimation], transition, attenuation_db),
        real,
    )
    outputs = [
        Output(number, center / sample_rate, width / sample_rate, Fraction(step))
        for number, center, width, step in zip(
            numbers or itertools.count(), centers, widths, kernel.decimations()
        )
    ]
    promise = (
        f"it is flat over its width, and all beyond {0.5 + transition:g} widths from its centre is "
        f"{attenuation_db:g} dB down"
    )
    return Splitter(kernel.process, outputs, kernel.delay(), "bank", promise)


def whole_channels(sample_rate: float, spacing: float, kind: str) -> Optional[int]:
    """How many channels of this spacing fill the band, or None if that is no whole number."""
    try:
        return int(native.channels_in(sample_rate, spacing, kind))
    except ValueError:
        return None


def by_raster(
    spacing: float, sample_rate: float, plan: Plan, selected: Sequence[int] = ()
) -> Splitter:
    """Clean channels at the multiples of a spacing that does not divide the band. Each has at least
    the plan's samples per spacing, and room for its edges."""
    highest = math.floor(sample_rate / spacing / 2 - 0.5)
    multiples = range(-highest if plan.kind == "complex" else 0, highest + 1)
    if not 2 <= len(multiples) <= 4096:
        raise ValueError(
            f"a spacing of {spacing:g} Hz gives {len(multiples)} channel(s) in this band; "
            "they must be from 2 to 4096"
        )
    if not set(selected) <= set(range(len(multiples))) or len(set(selected)) < len(selected):
        raise ValueError(f"select each channel once, from 0 to {len(multiples) - 1}")
    plan = replace(plan, clean=True)
    passband, stopband = plan.edges()
    transition = stopband / passband - 0.5
    if not 0.02 <= transition <= 1:
        raise ValueError(
            f"on this raster the stopband must be from {0.52 * passband:g} to {1.5 * passband:g}"
        )
    splitter = by_list(
        [(multiples[k] * spacing, passband * spacing) for k in selected or range(len(multiples))],
        sample_rate,
        plan.kind == "real",
        transition,
        plan.attenuation_db,
        _fast_decimation(sample_rate / spacing / max(plan.oversample, 2 * stopband)),
        selected,
    )
    outputs = [replace(output, width=spacing / sample_rate) for output in splitter.outputs]
    return replace(splitter, outputs=outputs, promise=_promise(plan))
