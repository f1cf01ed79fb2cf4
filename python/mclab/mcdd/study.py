"""The parameters and methods of `mclab mcdd ber`."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .. import mclab_python as native
from ..sweep.estimators import Counted, Engine, Sampled, Sums, direct
from ..sweep.parameters import Parameter, list_of, real, whole, word
from ..sweep.study import Point, Study

STRUCTURES = ("multistage", "single-stage", "polyphase")
_TREE = "structure=multistage"


def _ltap(value: Any, folder: Path) -> int:
    ltap: int = whole(3, 257)(value, folder)
    if ltap % 2 == 0:
        raise ValueError(f"counts a centre and pairs of taps, so it must be odd, not {ltap}")
    return ltap


GROUPS = {
    "signal": [
        Parameter("channels", whole(2, 256), 8, "a power of two", "N"),
        Parameter(
            "carrier",
            whole(0, 255),
            None,
            "the wanted one, counted from 0 (default: half the channels; for design, all)",
            "K",
        ),
        Parameter(
            "input",
            word(["analytic", "real", "complex"]),
            "analytic",
            "analytic or real on 0 to fs/2, or complex on the whole band",
            "KIND",
        ),
        Parameter("spacing", real(1, 16), 1.5, "in symbol rates"),
        Parameter("rolloff", real(0.05, 1), 0.5, "of the pulses"),
        Parameter(
            "neighbor_db",
            real(-100, 100),
            0,
            "the power of every other carrier over the wanted one's",
            "DB",
        ),
        Parameter(
            "powers",
            list_of(real(-100, 100)),
            None,
            "added to each carrier's power",
            "DB,DB,...",
            sweeps=False,
        ),
        Parameter(
            "timing",
            word(["aligned", "random"]),
            "aligned",
            "of the carriers' symbols: aligned or random",
            "NAME",
        ),
    ],
    "receiver": [
        Parameter("structure", word(STRUCTURES), "multistage", ", ".join(STRUCTURES), "NAME"),
        Parameter("ltap", _ltap, 9, "the halfband's non-zero taps", "N", needs=_TREE),
        Parameter(
            "design",
            word(["equiripple", "spline"]),
            "equiripple",
            "or spline, Salhany's",
            "NAME",
            needs=_TREE,
        ),
        Parameter("bits", whole(0, 24), 0, "of the halfband's taps, or 0 for no rounding", "B"),
        Parameter(
            "attenuation",
            real(10, 120),
            70,
            "of the other structures' filter",
            "DB",
            needs="structure=single-stage|structure=polyphase",
        ),
        Parameter("detection_taps", whole(3, 1025), 25, "at two samples per spacing", "N"),
    ],
}


def carrier_of(point: Point) -> int:
    """The number of the carrier whose BER is wanted."""
    return int(point["channels"] // 2 if point["carrier"] is None else point["carrier"])


def halfband_of(point: Point) -> native.halfband_filter:
    """The point's halfband. Ltap counts its non-zero taps, so its length is 2 Ltap - 3."""
    return native.halfband_filter(
        point["attenuation"], point["design"], 2 * point["ltap"] - 3, point["bits"]
    )


def chain_of(point: Point) -> native.core.mcdd_chain:
    """The point's signal and receiver, in the form that the core takes."""
    channels, carrier = point["channels"], carrier_of(point)
    powers = point["powers"] or [0] * channels
    if len(powers) != channels:
        raise ValueError(f"powers has {len(powers)} values for {channels} channels")
    if point["bits"] and point["structure"] != "multistage":
        raise ValueError("bits rounds halfband taps, which only the multistage structure has")
    powers = [power + (k != carrier) * point["neighbor_db"] for k, power in enumerate(powers)]
    signal = native.uplink(
        channels, point["input"], point["spacing"], point["rolloff"], payload=0, power_db=powers
    )
    return native.core.mcdd_chain(
        signal, halfband_of(point), point["detection_taps"], [carrier], point["structure"]
    )


def analysis_of(point: Point) -> native.core.mcdd_analysis:
    """The interference on the point's carrier, from which the series give the BER."""
    return native.core.mcdd_analysis(chain_of(point), point["timing"] == "random")


def _rounding_of(point: Point) -> native.core.mcdd_rounding:
    if not point["bits"]:
        raise ValueError(f"{point['method']} models the rounding of taps, so it needs bits")
    return native.core.mcdd_rounding(chain_of(point), point["timing"] == "random")


def by_series(point: Point, method: str) -> Engine:
    """The exact BER, by the series `gqr` or `fse`, with the levels at the decision."""
    analysis = analysis_of(point)
    series, levels = getattr(analysis, method), analysis.levels()
    return direct(method, "exact", lambda ebn0_db: {**series(ebn0_db), **levels})


def gram_charlier(point: Point, joint: bool = False) -> Engine:
    """The mean BER over random rounding errors, by a series. If `joint`, through the thesis's joint
    density of interference and quantization noise."""
    rounding = _rounding_of(point)

    def series(ebn0_db: float) -> dict[str, Any]:
        found = rounding.gram_charlier(ebn0_db, joint)
        ber, half = found["ber"], 2.365 * found["sampling_error"]  # Student's 95%, for 8 copies
        return {**found, "ci_low": max(0, ber - half), "ci_high": min(1, ber + half)}

    return direct("gram-charlier-joint" if joint else "gram-charlier", "approximate", series)


def drawn(point: Point) -> Engine:
    """The mean BER over random rounding errors, by drawing them."""
    rounding = _rounding_of(point)

    def run(ebn0_db: float, first: int, n: int) -> Sums:
        bers = [
            rounding.draw(point["seed"], i).gqr(ebn0_db)["ber"] for i in range(first, first + n)
        ]
        return {"frames": n, "sum": sum(bers), "squares": sum(ber * ber for ber in bers)}

    return Engine(Sampled("drawn", "sampled", 1 << 15), run)  # a draw costs about as many bits


def simulate(point: Point) -> Engine:
    """Counts errors through the real kernels."""
    link = native.core.mcdd_link(chain_of(point), point["timing"] == "random", point["seed"])
    return Engine(Counted("sim", "simulated", link.frame_bits), link.run)


def ideal_qpsk(point: Point, ebn0_db: np.ndarray) -> tuple[str, np.ndarray]:
    """The baseline of a plot: its label, and the BER at each Eb/N0 in dB."""
    return "ideal QPSK", native.core.ideal_ber("4", ebn0_db, np.inf)


METHODS: dict[str, Callable[[Point], Engine]] = {
    "sim": simulate,
    "gqr": functools.partial(by_series, method="gqr"),
    "fse": functools.partial(by_series, method="fse"),
    "gram-charlier": gram_charlier,
    "gram-charlier-joint": functools.partial(gram_charlier, joint=True),
    "drawn": drawn,
    "auto": functools.partial(by_series, method="gqr"),
}
STUDY = Study("mcdd", GROUPS, METHODS, ideal_qpsk)
