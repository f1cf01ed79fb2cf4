"""Pass or fail against the transmitter limits of 802.11a/g.

The limits were compared among instrument manuals and test programs, not with the standard.
"""

import math
from typing import Optional

import numpy as np

from .findings import Report, by_carrier

CAUTION = (
    "The receiver's own faults and the channel count too, so a failure may not be the"
    " transmitter's. The spectral mask is not checked."
)

_EVM_DB = {6: -5, 9: -8, 12: -10, 18: -13, 24: -16, 36: -19, 48: -22, 54: -25}  # by Mb/s
_LEAKAGE_DBC = -15
_FLATNESS_DB = {
    (1, 16): (-4, 4),
    (17, 26): (-6, 4),
}  # by carriers, as of 2024; up to 2007, 2 dB tighter
_LEGACY_LEAD = 3  # symbols before the data; 802.11n has 1
_ENOUGH_FRAMES, _ENOUGH_SYMBOLS = 20, 16


def _check(
    name: str, value: float, limit: float, unit: str, passed: Optional[bool], note: str = ""
) -> Report:
    verdict = {True: "pass", False: "fail", None: "unsure"}[passed]
    figures = {"value": round(float(value), 2), "limit": limit, "unit": unit}
    return {"name": name, **figures, "verdict": verdict, "note": note}


def _evm_checks(report: Report) -> list[Report]:
    series, checks = report["series"], []
    n_data = series["frame_symbols"] - series["frame_first_data"]
    legacy = (series["frame_first_data"] == _LEGACY_LEAD) & (n_data > 0)
    for rate, limit in _EVM_DB.items():
        if (chosen := legacy & (series["frame_rate_mbps"] == rate)).any():
            evm = 20 * math.log10(np.mean(np.sqrt(series["frame_trained_evm"][chosen])) + 1e-8)
            few = np.sum(n_data[chosen] >= _ENOUGH_SYMBOLS) < _ENOUGH_FRAMES
            note = f"under {_ENOUGH_FRAMES} frames of {_ENOUGH_SYMBOLS} symbols" * int(few)
            checks.append(_check(f"EVM at {rate} Mb/s", evm, limit, "dB", evm <= limit, note))
    if report["data_unused"]:
        lost = "the data could not be decided"
        checks.append(_check("EVM of the known symbols", report["evm_db"], -25, "dB", None, lost))
    return checks


def _flatness_checks(report: Report) -> list[Report]:
    carriers, checks = by_carrier(report), []
    distance, powers = np.abs(carriers["numbers"]), 10 ** (carriers["gain_db"] / 10)
    levels = 10 * np.log10(powers / np.mean(powers[distance <= 16]))
    for (first, last), (low, high) in _FLATNESS_DB.items():
        band = levels[(first <= distance) & (distance <= last)]
        dips = band.min() - low < high - band.max()
        worst, limit = (band.min(), low) if dips else (band.max(), high)
        name = f"flatness, carriers {first} to {last}"
        checks.append(_check(name, worst, limit, "dB", bool(low <= worst <= high)))
    return checks


def wifi_checks(report: Report, center_frequency: Optional[float]) -> list[Report]:
    """For the kernel's report on an 802.11 sender. Errors in ppm are of both radios together."""
    if not np.any(report["series"]["frame_first_data"] == _LEGACY_LEAD):
        return []
    checks = _evm_checks(report)
    ppm = 25 if center_frequency and 2e9 < center_frequency < 3e9 else 20
    if center_frequency:
        error = 1e6 * report["cfo_hz"] / center_frequency
        checks.append(_check("frequency error", error, ppm, "ppm", abs(error) <= ppm))
    margin, doubt = ppm - abs(report["clock_ppm"]), 3 * report["clock_uncertainty_ppm"]
    passed = margin > 0 if abs(margin) > doubt else None
    checks.append(_check("clock error", report["clock_ppm"], ppm, "ppm", passed))
    if (leakage := report["leakage_dbc"]) is not None:
        passed = leakage <= _LEAKAGE_DBC or (False if report["dc_is_apart"] else None)
        checks.append(_check("carrier leakage", leakage, _LEAKAGE_DBC, "dBc", passed))
    return checks + _flatness_checks(report)
