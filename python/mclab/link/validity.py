"""Where each approximation has been measured against the simulator. Elsewhere a point is warned.

`./dev check prediction --method NAME` measures the points that pass without a warning."""

from typing import Optional

import numpy as np

from ..sweep.estimators import Doubt
from .settings import Settings

_LEAST_MEASURED = 1e-6  # the check's lowest BER with an amplifier or a line of sight
_LARGEST_RICE_K = 2
_LARGEST_SHARED = 0.9  # of a channel's power that carriers a quarter of the band apart may share
_EFDOM_HOLDS_TO = 4e-4  # in Poggioni's Fig. 3, below which its floor is a third of the true one


def has_amplifier(settings: Settings) -> bool:
    return settings["ibo"] is not None or settings["obo"] is not None


def rice_k(settings: Settings) -> float:
    """Line of sight over scattered power. Infinite without fading."""
    scattered = sum(path.power for path in settings["paths"])
    return float(sum(p.los_power for p in settings["paths"]) / scattered) if scattered else np.inf


def _is_selective(settings: Settings) -> bool:
    """In a flat channel, interference fades with its carrier, so it acts as without fading."""
    powers, delays = np.array([(path.power, round(path.delay)) for path in settings["paths"]]).T
    active = settings["active"] or settings["fft"]
    apart = (len(active) if isinstance(active, list) else active) / 4 / settings["fft"]
    shared = abs(np.average(np.exp(2j * np.pi * apart * delays), weights=powers)) ** 2
    return bool(shared < _LARGEST_SHARED)


def doppler_alone_in_rayleigh(settings: Settings) -> bool:
    """There the interference does not fade with the carrier. Errors come from the fades that sink
    below it, so only its mean power counts, and Rugini's model holds at any BER."""
    return not (settings["cfo"] or has_amplifier(settings) or rice_k(settings))


def _of_gaussian_interference(method: str, settings: Settings, ber: float) -> Optional[str]:
    if method == "gaussian":
        fades_with_carrier = settings["adc"] is not None and settings["receiver"] == "plain"
    else:
        fades_with_carrier = bool(settings["cfo"]) or has_amplifier(settings)
    if not fades_with_carrier and not (settings["doppler"] and rice_k(settings)):
        return None
    if method == "analytic-independent" and settings["cfo"] and settings["paths"]:
        return "ignores that interference fades with its carrier, and is up to 8 times too high"
    if rice_k(settings) > _LARGEST_RICE_K or (fades_with_carrier and not _is_selective(settings)):
        return (
            "takes the interference as Gaussian. That holds in selective fading with little line"
            " of sight; here it can be wrong by orders of magnitude"
        )
    if ber < _LEAST_MEASURED and (has_amplifier(settings) or rice_k(settings)):
        return f"has not been measured below a BER of {_LEAST_MEASURED:g} on such a link"
    return None


def _reason(method: str, settings: Settings, ber: float) -> Optional[str]:
    if method == "efdom" and settings["doppler"] and ber < _EFDOM_HOLDS_TO:
        return f"can be three times too low below a BER of {_EFDOM_HOLDS_TO:g}"
    if method == "gaussian" or method.startswith("analytic"):
        return _of_gaussian_interference(method, settings, ber)
    return None


def doubt_of(method: str, settings: Settings, of_link: Optional[str]) -> Doubt:
    """`of_link` is the core's own warning about the link."""

    def doubt(ber: float) -> Optional[str]:
        reason = _reason(method, settings, ber)
        of_method = reason and f"{method} {reason}. Use method auto"
        return "; ".join(filter(None, [of_link, of_method])) or None

    return doubt
