"""A scenario for `mclab ber` that has the measured radio's faults."""

import cmath
import json
import math
from typing import Any

import numpy as np

from .findings import Report

_FLAT_DB = 0.5  # a channel whose gains scatter less is taken as flat


def _image(fault: Report) -> complex:
    """The mirror image's amplitude over the signal's."""
    q_over_i = cmath.rect(10 ** (-fault["gain_db"] / 20), math.radians(fault["phase_deg"]))
    return (1 - q_over_i) / (1 + q_over_i)


def _imbalance(fault: Report, level_db: float) -> Report:
    """A scenario has no skew between I and Q, so gain and phase grow to give the same level."""
    growth = (
        10 ** (level_db / 20) / abs(_image(fault)) if fault["skew_samples"] and _image(fault) else 1
    )
    if fault["skew_samples"] and not _image(fault):
        return {"gain_db": 0.0, "phase_deg": math.degrees(2 * 10 ** (level_db / 20))}
    return {key: fault[key] * growth for key in ("gain_db", "phase_deg")}


def _taps(sender: Report, response: np.ndarray) -> np.ndarray:
    """The taps within the prefix and at the echoes that give the first frame's channel."""
    size, echoes = sender["fft_size"], sender["details"].get("isi", {}).get("delays_samples", [])
    numbers = np.array([k for k in sender["carriers"]["numbers"] if response[k]])
    if not echoes and np.std(20 * np.log10(np.abs(response[numbers]))) < _FLAT_DB:
        return np.ones(1, complex)
    late = [int(delay) - sender["window"] for delay in echoes]
    delays = np.unique([*range(sender["prefix"] + 1), *(delay for delay in late if delay > 0)])
    waves = np.exp(-2j * np.pi * np.outer(numbers, delays + sender["window"]) / size)
    # The ridge keeps the idle carriers from taking any gain they like.
    normal = waves.conj().T @ waves + 1e-3 * len(numbers) * np.eye(len(delays))
    taps = np.zeros(delays[-1] + 1, complex)
    taps[delays] = np.linalg.solve(normal, waves.conj().T @ response[numbers])
    return taps


def _with_images_apart(taps: np.ndarray, sender: Report, tx: Report, rx: Report) -> np.ndarray:
    """A frequency offset makes the two ends' images add in power. The twin has none, so its channel
    is turned until they stand at right angles."""
    numbers = np.array(sender["carriers"]["numbers"])
    gains = np.fft.fft(taps, sender["fft_size"])
    shared = _image(rx) * np.conj(_image(tx) * np.sum(gains[numbers] * gains[-numbers]))
    return taps * cmath.rect(1, (cmath.phase(shared) - math.pi / 2) / 2)


def _ranges(numbers: list[int]) -> str:
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    return ",".join(f"{run[0]}:{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _converter(sender: Report) -> Report:
    """Its offsets are scaled to the simulated signal, which has unit power on each carrier."""
    found = sender["details"]["interleaving"]
    power = len(sender["carriers"]["numbers"]) / sender["fft_size"]
    scale = math.sqrt(power) / 10 ** (sender["power_db"] / 20)
    rails = {
        rail: {**found[rail], "offset": [scale * offset for offset in found[rail]["offset"]]}
        for rail in "iq"
    }
    return {"name": "measured", "lanes": found["lanes"], **rails}


def scenario_of(sender: Report, response: np.ndarray) -> Report:
    """The keys of the scenario. `response` is a frame's channel, by FFT bin."""
    causes, details = sender["causes"], sender["details"]
    spacing = sender["sample_rate"] / sender["fft_size"]
    rest = details.get("unexplained", {})
    # What the simulator has no model of counts as noise.
    like_noise = [
        causes["noise"],
        *(rest.get(f"{k}_db") for k in ("drift", "bursts", "narrow", "flutter", "clock")),
    ]
    noise = sum(10 ** (level / 10) for level in like_noise if level is not None)
    keys: Report = {
        "fft": sender["fft_size"],
        "cp": sender["prefix"],
        "carriers": _ranges(sender["carriers"]["numbers"]),
        "qam": [4, 16, 64, 256],
        "snr": -10 * math.log10(noise) if noise else 30 - sender["evm_db"],
    }
    if amplifier := details.get("compression"):
        keys.update(
            amplifier="rapp", ibo=amplifier["backoff_db"], smoothness=amplifier["smoothness"]
        )
        keys.update({"oversample": 4} if amplifier["place"] == "transmitter" else {})
    if oscillator := details.get("phase_noise"):
        keys["linewidth"] = oscillator["linewidth_hz"] / spacing
    ends = {
        end: _imbalance(details[end], causes[end]) for end in ("tx_iq", "rx_iq") if end in details
    }
    if rest.get("either_iq"):
        ends["rx_iq"] = _imbalance(rest["either_iq"], rest["either_iq_db"])
    for end, fault in ends.items():
        keys.update({f"{end.removeprefix('rx_')}_{key}": value for key, value in fault.items()})
    if tones := details.get("spur"):
        strongest = tones["frequencies_hz"][np.argmax(tones["levels_db"])]
        keys.update(tone_dbc=causes["spur"], tone_at=(strongest - sender["cfo_hz"]) / spacing)
    if "interleaving" in details:
        keys["adc"] = _converter(sender)
    taps = _taps(sender, response)
    if len(ends) == 2:
        taps = _with_images_apart(taps, sender, ends["tx_iq"], ends["rx_iq"])
    if len(taps) > 1 or len(ends) == 2:
        keys["channel"] = {"name": "measured", "taps": [[tap.real, tap.imag] for tap in taps]}
    return keys


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return f"{value:.5g}" if isinstance(value, float) else json.dumps(value)


def scenario_text(keys: Report, evm_db: float) -> str:
    """The scenario as a TOML file."""
    lines = [
        f"# A radio with an EVM of {evm_db:.1f} dB, as mclab analyze measured it, for mclab ber.",
        "# The frequency and clock errors are left out, since a receiver removes them.",
        "version = 1",
        *(f"{key} = {_toml(value)}" for key, value in keys.items()),
    ]
    return "\n".join(lines) + "\n"
