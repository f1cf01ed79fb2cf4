"""Where each approximation has been measured against the simulator. Elsewhere a point is warned.

`./dev check prediction --method NAME` measures the points that pass without a warning."""

import functools
import math
from collections.abc import Callable
from typing import Optional

from .. import mclab_python as native
from ..sweep.estimators import Doubt
from .settings import Settings

_LARGEST_RICE_K = 2
_FLOOR_SHARE = 0.2  # a floor that is a smaller part of the BER may be wrong without harm
_HIGH_FLOOR = 1e-2  # a higher floor comes from the body of the interference, not from its tails
# An amplifier's floor is looked for in a thousand frames, which can miss one near this.
_LEAST_WITH_AMPLIFIER = 1e-4
_EFDOM_HOLDS_TO = 4e-4  # in Poggioni's Fig. 3, below which its floor is a third of the true one
_SLOPE_HOLDS_TO = 0.56  # the largest Doppler in Poggioni's figures


def has_amplifier(settings: Settings) -> bool:
    return settings["ibo"] is not None or settings["obo"] is not None


def rice_k(settings: Settings) -> float:
    """Line of sight over scattered power. Infinite without fading."""
    scattered = sum(path.power for path in settings["paths"])
    return float(sum(p.los_power for p in settings["paths"]) / scattered) if scattered else math.inf


def doppler_alone_in_rayleigh(settings: Settings) -> bool:
    """There the interference does not fade with the carrier. Errors come from the fades that sink
    below it, so only its mean power counts, and Rugini's model holds at any BER."""
    return not (settings["cfo"] or has_amplifier(settings) or rice_k(settings))


def _floor_without_fading(method: str, settings: Settings) -> float:
    """Interference that fades with its carrier keeps this floor in any channel, and there the
    shape of its tails counts. The model overstates the floor of a sum of symbols, so its own figure
    is a ceiling. It understates an amplifier's."""
    still = {**settings, "paths": [], "doppler": 0}
    if has_amplifier(settings):
        return float(native.core.interference_floor(still))
    return float(native.core.predictor(still, method.removesuffix("-series")).ber(300))


def _of_gaussian_interference(
    method: str, settings: Settings, ber: float, floor: Callable[[], float]
) -> Optional[str]:
    has_mismatch = settings["adc"] is not None and settings["receiver"] == "plain"
    if not (has_mismatch or settings["cfo"] or settings["doppler"] or has_amplifier(settings)):
        return None
    if method == "analytic-independent" and settings["cfo"] and settings["paths"]:
        return "ignores that interference fades with its carrier, and can be many times too high"
    if (
        rice_k(settings) > _LARGEST_RICE_K
        or (has_amplifier(settings) and ber < _LEAST_WITH_AMPLIFIER)
        or (_FLOOR_SHARE * ber < floor() and min(ber, floor()) < _HIGH_FLOOR)
    ):
        return (
            "takes the interference as Gaussian, which holds only where fades cause the errors."
            " Here it can be wrong by orders of magnitude"
        )
    return None


def doubt_of(method: str, settings: Settings, of_link: Optional[str]) -> Doubt:
    """`of_link` is the core's own warning about the link."""
    floor = functools.lru_cache(lambda: _floor_without_fading(method, settings))

    def doubt(ber: float) -> Optional[str]:
        reason = None
        if method == "efdom" and settings["doppler"] and ber < _EFDOM_HOLDS_TO:
            reason = f"can be three times too low below a BER of {_EFDOM_HOLDS_TO:g}"
        elif method == "efdom-slope" and settings["doppler"] > _SLOPE_HOLDS_TO:
            reason = f"has not been measured above a Doppler of {_SLOPE_HOLDS_TO:g}"
        elif method == "gaussian" or method.startswith("analytic"):
            reason = _of_gaussian_interference(method, settings, ber, floor)
        of_method = reason and f"{method} {reason}. Use method auto"
        return "; ".join(filter(None, [of_link, of_method])) or None

    return doubt
