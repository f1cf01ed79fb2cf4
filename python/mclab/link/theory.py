"""The predictors, as functions that take and return arrays. Settings are the flags of `mclab
ber`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import mclab_python as native
from ..sweep.curves import ber
from .study import STUDY, open_predictor


def ideal_ber(ebn0_db: ArrayLike, qam: Any = 4, rice_k: float = np.inf) -> np.ndarray:
    """The exact BER without impairments, in the shape of `ebn0_db`.

    `rice_k` is the linear ratio of line-of-sight to scattered power: 0 for Rayleigh fading, and
    infinite for none.
    """
    return np.asarray(native.core.ideal_ber(qam, ebn0_db, rice_k))


def predict(ebn0_db: ArrayLike, method: str = "auto", **settings: Any) -> np.ndarray:
    """The BER by any method, in the shape of `ebn0_db`. Swept settings add leading axes."""
    values = np.asarray(ebn0_db, float)
    results = ber(ebn0=values.ravel(), method=method, **settings)
    swept = [len(results.scenario[name]) for name in STUDY.axes(results.scenario) if name != "ebn0"]
    return results.column("ber").reshape((*swept, *values.shape))


def _predictor(method: str, settings: dict[str, Any]) -> native.core.predictor:
    return open_predictor(STUDY.point(**settings), method)


def carrier_ber(ebn0_db: ArrayLike, method: str = "analytic", **settings: Any) -> np.ndarray:
    """The BER of each active carrier, along a last axis, by a method that is not sampled."""
    return np.asarray(
        np.vectorize(_predictor(method, settings).by_carrier, signature="()->(n)")(ebn0_db)
    )


def conditional_ber(
    ebn0_db: ArrayLike, labels: ArrayLike, gains: ArrayLike = 1, **settings: Any
) -> np.ndarray:
    """Huynh eq. 13: the BER of one symbol, given each active carrier's label and channel gain."""
    predictor, channel = _predictor("sa-mc", settings), np.broadcast_to(gains, np.shape(labels))
    return np.asarray(
        np.vectorize(lambda value: predictor.conditional(value, labels, channel))(ebn0_db)
    )


def ici_power(doppler: ArrayLike, fft_size: int) -> np.ndarray:
    """The share of the power that Doppler, in carrier spacings, turns into interference between
    carriers (Poggioni eq. 7)."""
    return np.asarray(native.core.ici_power(doppler, fft_size, 0, 1))


def rho_p(doppler: ArrayLike, fft_size: int, prefix: int, symbols: int) -> np.ndarray:
    """Poggioni eq. 43: how the useful energy and the interference of a codeword of so many OFDM
    symbols correlate. Doppler is in carrier spacings, and the prefix in samples."""
    return np.asarray(native.core.rho_p(doppler, fft_size, prefix, symbols))


def phi_density(
    phi: ArrayLike,
    paths: list[native.path],
    doppler: float,
    fft_size: int,
    prefix: int,
    symbols: int,
) -> np.ndarray:
    """The density of a codeword's interference over its mean, at each `phi` (Poggioni eqs. 20
    and 42). The other arguments are the channel's paths, and those of `rho_p`."""
    return np.asarray(native.core.phi_density(phi, paths, doppler, fft_size, prefix, symbols))
