"""The words for a sender's findings, which the table, the report and the display share."""

from collections.abc import Callable
from typing import NamedTuple

from ..files.text import with_prefix
from .findings import Report

TITLES = {
    "noise": "noise",
    "phase_noise": "phase noise",
    "compression": "compression",
    "tx_iq": "IQ imbalance, transmitter",
    "rx_iq": "IQ imbalance, receiver",
    "interleaving": "converter interleaving",
    "spur": "spurs",
    "isi": "echoes beyond the prefix",
    "unexplained": "unexplained",
}

# By the key in the details: what it is, and what to do.
_UNEXPLAINED = {
    "either_iq_db": ("IQ imbalance at either end", "Detune one radio, to see which end it is."),
    "drift_db": (
        "a channel or gain that moves",
        "Fix the receiver's gain, or send shorter frames.",
    ),
    "bursts_db": ("bursts", "Look for another sender, or for dropped samples."),
    "narrow_db": ("on a few carriers", "Look for a narrow interferer."),
    "flutter_db": ("a fluttering amplitude", "Look for supply ripple, or a fast gain control."),
    "clock_db": ("the clock's error", "Share a reference clock, or resample."),
}


class Row(NamedTuple):
    """One cause that was found."""

    cause: str
    title: str
    level_db: float
    uncertainty_db: float
    share: float  # of the error's power
    mended_evm_db: float
    measured: str
    advice: str


def hertz(value: float, digits: int = 3) -> str:
    """Such as 90.1 kHz."""
    return with_prefix(float(f"{value:.{digits}g}"), "Hz")


def _imbalance(it: Report) -> str:
    skew = f", skew {it['skew_samples']:+.3f} samples" if it["skew_samples"] else ""
    return f"{it['gain_db']:+.2f} dB, {it['phase_deg']:+.2f} degrees{skew}"


def _compression(it: Report) -> tuple[str, str]:
    kind = "a clipper" if it["smoothness"] > 10 else f"Rapp p = {it['smoothness']:g}"
    advice = {
        "transmitter": "Lower the transmitter's drive, or predistort.",
        "samples": "Lower the digital level at the transmitter, or else the receiver's gain.",
        "receiver": "Lower the receiver's gain.",
        "converter": "I and Q clip apart, as in a converter: lower the receiver's gain.",
    }
    text = f"like {kind} at {it['backoff_db']:.1f} dB back-off"
    if not it["is_like_rapp"] and len(it["input_db"]) > 3:
        gain, phase = (it[key][-2] - it[key][1] for key in ("gain_db", "phase_deg"))
        text = f"{gain:+.2f} dB, {phase:+.1f} degrees at {it['input_db'][-2]:+.0f} dB of the mean"
    return text, advice[it["place"]]


def _interleaving(it: Report) -> tuple[str, str]:
    gain, skew = (
        max(abs(value) for rail in "iq" for value in it[rail][key]) for key in ("gain", "skew")
    )
    return (
        f"{it['lanes']} lanes, gain to {gain:.1%}, skew to {skew:.3f} samples",
        "Remove it with --correct, or calibrate the converter.",
    )


def _unexplained(it: Report) -> tuple[str, str]:
    parts = sorted((key for key in _UNEXPLAINED if it[key] is not None), key=lambda key: -it[key])
    text = "; ".join(_UNEXPLAINED[key][0] for key in parts)
    if parts[0] == "either_iq_db":
        text = text.replace("end", f"end, {_imbalance(it['either_iq'])}", 1)
    return text, _UNEXPLAINED[parts[0]][1]


_WORDS: dict[str, Callable[[Report], tuple[str, str]]] = {
    "noise": lambda it: (
        f"SNR {it['snr_db']:.1f} dB",
        "Raise the signal's level at the receiver, or the receiver's gain.",
    ),
    "phase_noise": lambda it: (
        f"like a linewidth of {hertz(it['linewidth_hz'])}",
        "Use a cleaner oscillator or reference, or a wider carrier spacing.",
    ),
    "compression": _compression,
    "tx_iq": lambda it: (_imbalance(it), "Run the transmitter's IQ calibration."),
    "rx_iq": lambda it: (
        _imbalance(it),
        "Remove it with --correct, or run the receiver's IQ calibration.",
    ),
    "interleaving": _interleaving,
    "spur": lambda it: (
        "at " + ", ".join(hertz(frequency, 4) for frequency in it["frequencies_hz"]),
        "Retune: a spur that keeps its place in the band is one of the radios' own.",
    ),
    "isi": lambda it: (
        f"the strongest at a delay of about {it['delays_samples'][0]:.0f} samples",
        "Lengthen the prefix, or widen a filter that rings.",
    ),
    "unexplained": _unexplained,
}


def ranked(sender: Report) -> list[Row]:
    """The causes that were found, the largest first."""
    levels = {name: level for name, level in sender["causes"].items() if level is not None}
    total = sum(10 ** (level / 10) for level in levels.values())
    rows = []
    for name in sorted(levels, key=lambda name: -levels[name]):
        it = sender["details"][name]
        share = 10 ** (levels[name] / 10) / total
        figures = levels[name], it["uncertainty_db"] or 0.0, share, it["mended_evm_db"] or -150.0
        rows.append(Row(name, TITLES[name], *figures, *_WORDS[name](it)))
    return rows


def heading(sender: Report) -> str:
    """Who sent how much."""
    frames, bad = sender["frames"], sender["crc_errors"]
    return (
        f"{sender['address'] or 'Sender'} at {hertz(sender['cfo_hz'])}: {frames:,} frame"
        + "s" * (frames != 1)
        + f", {bad:,} with a bad CRC" * (bad > 0)
        + f", EVM {sender['evm_db']:.1f} dB ({10 ** (sender['evm_db'] / 20):.1%})"
    )


def readings(sender: Report) -> list[tuple[str, str]]:
    """What an instrument would list, by name."""

    def dbc(key: str) -> str:
        return "none seen" if sender[key] is None else f"{sender[key]:.1f} dBc"

    return [
        ("equalized EVM", f"{sender['equalized_evm_db']:.1f} dB"),
        ("frequency error", hertz(sender["cfo_hz"], 4)),
        ("clock error", "{clock_ppm:+.1f} +- {clock_uncertainty_ppm:.1f} ppm".format(**sender)),
        ("carrier leakage", dbc("leakage_dbc")),
        *[("receiver's DC", dbc("dc_dbc"))] * sender["dc_is_apart"],
        ("flatness", f"{sender['flatness_db']:.1f} dB peak to peak"),
        ("crest factor", f"{sender['crest_db']:.1f} dB"),
        ("fitted", "{fitted_symbols:,} symbols of {fitted_frames:,} frames".format(**sender)),
    ]
