"""The cheapest filters that meet a target."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, Optional

import numpy as np

from .. import mclab_python as native
from ..sweep.study import Point
from .study import STUDY, analysis_of, carrier_of, chain_of, halfband_of

LTAPS, BITS = range(3, 35, 2), range(2, 25)
DESIGNED = ("ltap", "bits", "detection_taps")
DETECTION_BITS = 16  # rounding to these changes no BER that the analysis can show
_MOST_LOSS_DB, _LONGEST_DETECTION = 20, 64  # the latter in symbols


@dataclass(frozen=True)
class Design:
    """The filters that `design` found, what they lose in dB against ideal QPSK, and their cost."""

    ltap: int
    detection_taps: int
    bits: int
    loss_db: float
    multiplications: float  # real ones in the time of a symbol, for all channels
    carrier: int = 0  # the one that loses most, to which `loss_db` belongs


def _ideal_ebn0(target_ber: float) -> float:
    if not 1e-30 <= target_ber <= 0.1:
        raise ValueError(f"the target BER must be from 1e-30 to 0.1, not {target_ber:g}")
    return 10 * math.log10(NormalDist().inv_cdf(target_ber) ** 2 / 2)


def losses_at(point: Point, target_bers: Sequence[float]) -> list[float]:
    """In dB against ideal QPSK, and infinite above 20."""
    from scipy import optimize

    analysis = analysis_of(point)

    def loss(target: float) -> float:
        ideal = _ideal_ebn0(target)

        def excess(loss_db: float) -> float:
            return math.log(max(analysis.gqr(ideal + loss_db)["ber"], 1e-300) / target)

        return math.inf if excess(_MOST_LOSS_DB) > 0 else optimize.brentq(excess, -1, _MOST_LOSS_DB)

    return [loss(target) for target in target_bers]


def loss_db(target_ber: float, **settings: Any) -> float:
    """The Eb/N0 that a receiver needs beyond ideal QPSK. The settings are those of `ber`."""
    return losses_at(STUDY.point(**settings), [target_ber])[0]


def multiplications(point: Point) -> float:
    """Real ones in the time of a symbol, in the demultiplexer and all detection filters."""
    return float(
        chain_of(point).multiplications() + 2 * point["detection_taps"] * point["channels"]
    )


def _shortest(meets: Callable[[int], bool], lengths: range) -> Optional[int]:
    return next(n for n in lengths if meets(n)) if lengths and meets(lengths[-1]) else None


def _ber(point: Point, carrier: int, ebn0: float) -> float:
    return float(analysis_of({**point, "carrier": carrier}).gqr(ebn0)["ber"])


def _cheapest(point: Point, is_good: Callable[[Point], bool]) -> Optional[Point]:
    """The point with the fewest multiplications, and for those the fewest bits."""

    def meets(**changes: int) -> bool:
        return is_good({**point, "bits": 0, **changes})

    best, least = None, math.inf
    for ltap in LTAPS:
        room = (least - multiplications({**point, "ltap": ltap, "detection_taps": 0})) / (
            2 * point["channels"]
        )
        longest = min(room, _LONGEST_DETECTION * 2 * point["spacing"], 1025)
        taps = _shortest(
            lambda n: meets(ltap=ltap, detection_taps=n), range(3, math.ceil(longest), 2)
        )
        if taps:
            best = {**point, "ltap": ltap, "detection_taps": taps}
            least = multiplications(best)
    if not best:
        return None
    ltap, taps = best["ltap"], best["detection_taps"]
    bits = next((b for b in BITS if meets(ltap=ltap, detection_taps=taps, bits=b)), BITS[-1])
    return {**best, "bits": bits}


def find_design(point: Point, target_ber: float, allowed_db: float) -> Design:
    """The cheapest filters that serve the point's carrier, or every carrier if it names none.

    Each carrier meets other aliases on its way through the tree. To check them all for each
    candidate would be slow, so the search serves a few, and takes in the worst until none fails.
    """
    if not 0 < allowed_db <= 10:
        raise ValueError(f"the loss must be above 0 and at most 10 dB, not {allowed_db:g}")
    if point["structure"] != "multistage":
        raise ValueError("only the multistage structure has halfband filters to design")
    ebn0, served = _ideal_ebn0(target_ber) + allowed_db, [carrier_of(point)]
    carriers = range(point["channels"]) if point["carrier"] is None else [point["carrier"]]
    while best := _cheapest(
        point, lambda one: all(_ber(one, k, ebn0) <= target_ber for k in served)
    ):
        ber, worst = max((_ber(best, k, ebn0), k) for k in carriers)
        if ber <= target_ber or worst in served:
            (loss,) = losses_at({**best, "carrier": worst}, [target_ber])
            filters = best["ltap"], best["detection_taps"], best["bits"]
            return Design(*filters, loss, multiplications(best), worst)
        served.insert(0, worst)
    raise ValueError(
        f"no filters of up to {LTAPS[-1]} halfband taps and {_LONGEST_DETECTION} symbols lose only"
        f" {allowed_db:g} dB on carrier {served[0]}; widen the spacing or allow more"
    )


def design(target_ber: float = 1e-5, loss_db: float = 0.5, **settings: Any) -> Design:
    """`mclab mcdd design` as a function: the cheapest filters that need at most `loss_db` more
    Eb/N0 than ideal QPSK at `target_ber`, on every carrier unless `carrier` names one."""
    for name in DESIGNED:
        if name in settings:
            warnings.warn(f"{name} has no effect, since the design finds it")
    return find_design(STUDY.point(**settings), target_ber, loss_db)


def taps_document(point: Point, found: Design) -> dict[str, Any]:
    """Each filter's taps, and the integers that are proportional to them."""
    chosen = {**point, "ltap": found.ltap, "bits": found.bits}
    halfband = np.array(halfband_of(chosen).taps())
    step = np.linalg.norm(halfband_of({**chosen, "bits": 0}).taps()) / 2**found.bits
    detection = np.array(
        native.detection_filter(2 * point["spacing"], point["rolloff"], found.detection_taps).taps()
    )

    def entry(taps: np.ndarray, step: Any) -> dict[str, Any]:
        return {
            "taps": taps.tolist(),
            "integers": np.rint(taps / step).astype(int).tolist(),
            "step": float(step),
        }

    return {
        "format": "mclab-filters",
        "version": 1,
        "halfband": entry(halfband, step),
        "detection": entry(detection, detection.max() / (2 ** (DETECTION_BITS - 1) - 1)),
    }
