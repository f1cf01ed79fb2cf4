"""Predictors beside the simulator."""

from collections.abc import Callable
from typing import Any

from gnuradio import mclab
from timing import row, seconds_of


def against_simulation(
    name: str, predict: Callable[[], object], simulate: Callable[[], object]
) -> dict[str, Any]:
    return row(name, 1 / seconds_of(predict, 7), "simulation", 1 / seconds_of(simulate), "runs/s")


def predictor_point() -> dict[str, Any]:
    """A BER of 1.0e-7, against simulating it to 10%."""
    link: dict[str, Any] = dict(qam=16, fft=2048, adc="huynh", adc_level=5, ebn0=15.74, workers=1)
    return against_simulation(
        "predictor_point",
        lambda: mclab.ber(method="exact", **link),
        lambda: mclab.ber(precision=0.1, max_bits=1e11, **link),
    )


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
    "predictor_point": predictor_point,
    "predictor_curve": predictor_curve,
    "mcdd_curve": mcdd_curve,
}
