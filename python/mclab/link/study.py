"""The methods of `mclab ber`. Each is a function from a point to an engine, in METHODS."""

import contextlib
import functools
from collections.abc import Callable

import numpy as np

from .. import mclab_python as native
from ..sweep.estimators import Counted, Engine, Sampled, direct
from ..sweep.study import Point, Study
from .parameters import GROUPS
from .settings import settings_of

PREDICTORS = {
    "exact": "exact",
    "gaussian": "approximate",
    "sa-mc": "sampled",
    "sa-is": "sampled",
    "analytic": "approximate",
    "analytic-series": "approximate",
    "analytic-full": "approximate",
    "analytic-independent": "approximate",
}
_BEST_FIRST = ("exact", "analytic-full", "sa-is", "sa-mc")


def simulate(point: Point, method: str = "sim") -> Engine:
    link = native.core.link({**settings_of(point), "efdom": method == "efdom"})
    kind = "simulated" if method == "sim" else "approximate"
    return Engine(Counted(method, kind, link.frame_bits, link.is_bursty), link.run)


def open_predictor(point: Point, method: str) -> native.core.predictor:
    settings = settings_of(point)
    try:
        return native.core.predictor(settings, method)
    except ValueError as error:
        raise ValueError(
            f"{method} {error}" if str(error).startswith("assumes") else error
        ) from None


def predict(point: Point, method: str) -> Engine:
    predictor = open_predictor(point, method)
    if PREDICTORS[method] == "sampled":
        bits = predictor.carriers * native.bits_per_symbol(point["qam"])
        return Engine(Sampled(method, "sampled", bits), predictor.sample)
    return direct(method, PREDICTORS[method], lambda ebn0_db: {"ber": predictor.ber(ebn0_db)})


def best(point: Point) -> Engine:
    """Simulates where no predictor applies."""
    for method in _BEST_FIRST:
        with contextlib.suppress(ValueError):
            return predict(point, method)
    return simulate(point)


def without_impairments(point: Point, ebn0_db: np.ndarray) -> tuple[str, np.ndarray]:
    """The same constellation and channel."""
    kept = {
        name: point[name]
        for name in ("qam", "fft", "active", "carriers", "channel", "sample_rate", "rice_k")
    }
    label = "no impairments" + (", uncoded" if point["code"] != "none" else "")
    try:
        predictor = open_predictor(STUDY.merged(**kept), "exact")
    except ValueError:  # the channel outlasts the FFT
        return label + ", AWGN", native.core.ideal_ber(point["qam"], ebn0_db, np.inf)
    return label, np.array([predictor.ber(value) for value in ebn0_db.clip(-100, 300)])


METHODS: dict[str, Callable[[Point], Engine]] = {
    "sim": simulate,
    "efdom": functools.partial(simulate, method="efdom"),
    **{method: functools.partial(predict, method=method) for method in PREDICTORS},
    "auto": best,
}
STUDY = Study("ofdm", GROUPS, METHODS, without_impairments)
