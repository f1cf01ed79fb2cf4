"""The methods of `mclab ber`. Each is a function from a point to an engine, in METHODS."""

import contextlib
import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import mclab_python as native
from ..sweep.estimators import Counted, Engine, Sampled, direct
from ..sweep.study import Point, Study
from .parameters import GROUPS
from .settings import settings_of
from .validity import doppler_alone_in_rayleigh, doubt_of, has_amplifier

PREDICTORS = {
    "exact": "exact",
    "gaussian": "approximate",
    "sa-mc": "sampled",
    "sa-is": "sampled",
    "sa-link": "sampled",
    "analytic": "approximate",
    "analytic-series": "approximate",
    "analytic-full": "approximate",
    "analytic-independent": "approximate",
}
_HEAVIEST = {"sa-is": 5, "sa-link": 4}  # one over the share of draws that are true


def simulate(point: Point, method: str = "sim") -> Engine:
    settings = settings_of(point)
    slopes: dict[str, Any] = {"efdom_without": ["flat"]} if method == "efdom-slope" else {}
    link = native.core.link({**settings, "efdom": method != "sim", **slopes})
    kind = "simulated" if method == "sim" else "approximate"
    return Engine(
        Counted(method, kind, link.frame_bits, link.is_bursty),
        link.run,
        doubt_of(method, settings, link.warning),
    )


def open_predictor(point: Point, method: str) -> native.core.predictor:
    settings = settings_of(point)
    try:
        return native.core.predictor(settings, method)
    except ValueError as error:
        raise ValueError(
            f"{method} {error}" if str(error).startswith("assumes") else error
        ) from None


def _sampled(method: str, point: Point, carriers: int) -> Sampled:
    settings = settings_of(point)
    symbols = settings["frame_symbols"] if method == "sa-link" else 1
    bits = symbols * carriers * native.bits_per_symbol(settings["qam"])
    if method == "sa-mc" or not (settings["paths"] or has_amplifier(settings)):
        return Sampled(method, "sampled", bits)  # every draw is true
    others = settings_of({**point, "ibo": None, "obo": None})
    floor = functools.lru_cache(lambda: float(native.core.interference_floor(others)))
    return Sampled(method, "sampled", bits, _HEAVIEST[method], floor)


def predict(point: Point, method: str) -> Engine:
    predictor = open_predictor(point, method)
    doubt = doubt_of(method, settings_of(point), predictor.warning)
    if PREDICTORS[method] == "sampled":
        return Engine(_sampled(method, point, predictor.carriers), predictor.sample, doubt)
    return direct(method, PREDICTORS[method], lambda ebn0: {"ber": predictor.ber(ebn0)}, doubt)


def best(point: Point) -> Engine:
    """The fastest method that is known to hold. The simulator always does."""
    settings = settings_of(point)
    approximations = ["analytic"] if doppler_alone_in_rayleigh(settings) else []
    for method in ("exact", *approximations, "sa-is", "sa-link"):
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
    "efdom-slope": functools.partial(simulate, method="efdom-slope"),
    **{method: functools.partial(predict, method=method) for method in PREDICTORS},
    "auto": best,
}
STUDY = Study("ofdm", GROUPS, METHODS, without_impairments)
