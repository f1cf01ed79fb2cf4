"""Turns the kernel's report on one sender into plain lists, and adds what follows from it."""

import math
from typing import Any

import numpy as np

from .amplifier import equivalent_rapp

Report = dict[str, Any]

CAUSES = (
    "noise",
    "phase_noise",
    "compression",
    "tx_iq",
    "rx_iq",
    "interleaving",
    "spur",
    "isi",
    "unexplained",
)
_FEW_SYMBOLS = 30  # below which a cause 10 dB under the largest can go unseen


def _plain(value: Any) -> Any:
    """As JSON takes it, with None for NaN."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in sorted(value.items())}
    if isinstance(value, (list, np.ndarray)):
        return [_plain(item) for item in value]
    if isinstance(value, (float, np.floating)):
        return float(f"{value:.7g}") if math.isfinite(value) else None
    return int(value) if isinstance(value, np.integer) else value


def _frames(series: Report, key: str) -> list[np.ndarray]:
    return np.split(series[key], np.cumsum(series["frame_symbols"]).astype(int)[:-1])


def by_carrier(report: Report) -> Report:
    """The active carriers, ascending, with the EVM and the gain of each in dB."""
    series, size = report["series"], report["fft_size"]
    numbers = np.arange(size) - size // 2
    numbers = numbers[np.isfinite(series["bin_gain_db"][numbers])]
    return {
        "numbers": numbers,
        "evm_db": series["bin_evm_db"][numbers],
        "gain_db": series["bin_gain_db"][numbers],
    }


def _evm_by_symbol(series: Report) -> np.ndarray:
    """The mean over the frames, from the first data symbol on."""
    sums, counts = np.zeros((2, int(max(series["frame_symbols"]))))
    for evm, first in zip(_frames(series, "symbol_evm"), series["frame_first_data"].astype(int)):
        sums[: len(evm) - first] += evm[first:]
        counts[: len(evm) - first] += 1
    levels: np.ndarray = 10 * np.log10(sums[counts > 0] / counts[counts > 0] + 1e-15)
    return levels


def _slow_phase_noise(report: Report, n_active: int) -> tuple[list[float], list[float]]:
    """The spectrum below one carrier spacing, in octaves, from the symbols' common phases."""
    series, rate = report["series"], report["sample_rate"]
    firsts, strides = series["frame_first_data"].astype(int), series["frame_stride"]
    noise = 10 ** ((report["causes"]["noise"] or -300) / 10) / (2 * n_active)
    offsets, densities, floors = [], [], []
    for phases, first, stride in zip(_frames(series, "symbol_phase"), firsts, strides):
        # Steps have a nearly flat spectrum, so that the slowest wander does not leak upwards.
        steps = np.diff(np.unwrap(phases[first:]))
        if len(steps) >= 6:
            cycles = np.fft.rfftfreq(len(steps), 1.0)[1:]
            response = (2 * np.sin(np.pi * cycles)) ** 2 * rate / stride
            offsets.append(cycles * rate / stride)
            densities.append(np.abs(np.fft.rfft(steps)[1:]) ** 2 / len(steps) / response)
            floors.append(np.full(len(cycles), noise * stride / rate))
    if not offsets:
        return [], []
    offset, density, floor = map(np.concatenate, (offsets, densities, floors))
    octaves, found = np.floor(np.log2(offset)), []
    for octave in np.unique(octaves):
        chosen = octaves == octave
        excess = np.mean(density[chosen] - floor[chosen])
        if chosen.sum() >= 4 and excess > 3 * np.mean(floor[chosen]) / math.sqrt(chosen.sum()):
            found.append((math.exp(np.mean(np.log(offset[chosen]))), 10 * math.log10(excess)))
    return [it[0] for it in found], [it[1] for it in found]


def _spectrum(report: Report, n_active: int) -> Report:
    fast = report["details"].get("phase_noise", {"offsets_hz": [], "dbc_per_hz": []})
    known = np.isfinite(fast["dbc_per_hz"])
    offsets, levels = _slow_phase_noise(report, n_active)
    return {
        "offsets_hz": [*offsets, *np.array(fast["offsets_hz"])[known]],
        "dbc_per_hz": [*levels, *np.array(fast["dbc_per_hz"])[known]],
    }


def _cautions(report: Report, flatness_db: float) -> list[str]:
    details, found = report["details"], []
    if report["data_unused"]:
        found.append(
            "The data could not be decided reliably, so frames without a good CRC gave only their"
            " known symbols. These have low peaks and hide compression, so the true EVM may be"
            " worse. Send a sparser constellation for a full split."
        )
    if report["frames_left_out"]:
        found.append("The frames with a bad CRC were too poor to decide, and are left out.")
    if report["fitted_symbols"] < _FEW_SYMBOLS:
        found.append(
            f"Only {report['fitted_symbols']} symbols were fitted, so a weak cause counts as noise."
        )
    if details.get("unexplained", {}).get("either_iq_db") is not None:
        found.append(
            "The IQ imbalance may be at either end: with no frequency offset, the two look alike."
            " It is counted as unexplained. Detune one radio by a few kHz."
        )
    if details.get("compression", {}).get("place") == "samples" and flatness_db < 3:
        found.append(
            "The compression acts on the samples alone. With a flat channel, clipping before the"
            " transmitter's DAC and clipping in the receiver look alike."
        )
    for frequency in details.get("spur", {}).get("frequencies_hz", []):
        eighths = 8 * frequency / report["sample_rate"]
        if round(eighths) and abs(eighths - round(eighths)) < 1e-3:
            found.append(
                "A spur lies at a multiple of an eighth of the sample rate, where the offsets of an"
                " interleaved converter would put one too."
            )
    if not report["dc_is_apart"] and report["leakage_dbc"] is not None:
        found.append("With no frequency offset, the leakage includes the receiver's DC.")
    return list(dict.fromkeys(found))


def explain(report: Report) -> Report:
    """From a report of the block or the kernel to a sender's entry in `mclab analyze --json`."""
    carriers = by_carrier(report)
    n_active, flatness = len(carriers["numbers"]), float(np.ptp(carriers["gain_db"]))
    found = {key: value for key, value in report.items() if key != "series"}
    details = {name: dict(values) for name, values in (report["details"] or {}).items()}
    report = {**report, "details": details}
    if curve := details.get("compression"):
        occupied = n_active / report["fft_size"]
        curve.update(equivalent_rapp(report["causes"]["compression"], curve, occupied))
        curve["is_like_rapp"] &= curve["place"] != "converter"  # whose curve is of one rail
    found.update(
        details=details,
        cautions=_cautions(report, flatness),
        flatness_db=flatness,
        carriers=carriers,
        symbol_evm_db=_evm_by_symbol(report["series"]),
        phase_noise_spectrum=_spectrum(report, n_active),
    )
    found = _plain(found)
    causes = found.pop("causes")
    return {
        "evm_db": found.pop("evm_db"),
        "causes": {name: causes[name] for name in CAUSES},
        **found,
    }
