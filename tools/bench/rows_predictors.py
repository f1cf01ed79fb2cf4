"""Predictors beside the simulator."""

import functools
from collections.abc import Callable
from typing import Any

from gnuradio import mclab
from timing import row, seconds_of


def against_simulation(
    name: str, predict: Callable[[], object], simulate: Callable[[], object]
) -> dict[str, Any]:
    return row(name, 1 / seconds_of(predict, 7), "simulation", 1 / seconds_of(simulate), "runs/s")


def at_one_in_ten_million(name: str, **link: Any) -> dict[str, Any]:
    """`auto` at a BER of 1e-7, against simulating it. Both stop at 10%, if they are not exact.

    An amplifier's errors come in bursts, and 10% would take the simulator a minute. It stops at 400
    errors instead, which would be 10% without the bursts.
    """
    link.update(precision=0.1, max_bits=1e11, workers=1)
    errors: dict[str, Any] = {"min_errors": 400} if "ibo" in link else {}
    return against_simulation(
        name, lambda: mclab.ber(method="auto", **link), lambda: mclab.ber(**link, **errors)
    )


POINTS: dict[str, dict[str, Any]] = {
    "predictor_point": dict(qam=16, fft=2048, adc="huynh", adc_level=5, ebn0=15.74),
    "predictor_point_skew": dict(qam=16, fft=2048, adc="ponnuru", adc_level=1, ebn0=15.63),
    "predictor_point_offset": dict(qam=16, cfo=0.05, ebn0=21.64),
    "predictor_point_amplifier": dict(qam=64, ibo=9.44, ebn0=25),
}


def predictor_curve() -> dict[str, Any]:
    link: dict[str, Any] = dict(qam=16, channel="HIPERLAN2_B", cfo=0.05, ebn0="0:2:40", workers=1)
    return against_simulation(
        "predictor_curve",
        lambda: mclab.ber(method="analytic", **link),
        lambda: mclab.ber(precision=0.1, **link),
    )


def mcdd_curve() -> dict[str, Any]:
    """16 points, against simulating one at 1e-5 to 200 errors."""
    return against_simulation(
        "mcdd_curve",
        lambda: mclab.mcdd.ber(method="gqr", ebn0="0:15", workers=1),
        lambda: mclab.mcdd.ber(ebn0=9.6, workers=1),
    )


ROWS: dict[str, Callable[[], dict[str, Any]]] = {
    **{name: functools.partial(at_one_in_ten_million, name, **POINTS[name]) for name in POINTS},
    "predictor_curve": predictor_curve,
    "mcdd_curve": mcdd_curve,
}
