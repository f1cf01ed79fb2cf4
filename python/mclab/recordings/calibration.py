"""Calibrates a converter from recordings, and corrects recordings."""

import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Optional

import numpy as np

from .. import mclab_python as native
from ..files import plotting
from ..files.recording import Recording
from . import streams

FAULTS = ("gain", "skew", "offset")
TAPS = 65  # a file can afford the longest filter


@dataclass
class Capture:
    """One rail of a recording of the tone."""

    name: str
    rail: str
    samples: np.ndarray
    before: dict[str, float]
    corrected: np.ndarray = field(default_factory=lambda: np.empty(0))
    after: dict[str, float] = field(default_factory=dict)


@dataclass
class Calibration:
    """The faults that were found, how well each is known, and the captures that gave them."""

    adc: native.adc
    standard_errors: dict[str, dict[str, list[float]]]  # by rail and fault; infinite if unknown
    captures: list[Capture]


def correct(
    pieces: Iterable[np.ndarray],
    adc: native.adc,
    real: bool,
    zone: int = 1,
    taps: int = TAPS,
    bandwidth: Optional[float] = None,
) -> Iterator[np.ndarray]:
    """Removes the faults `adc` from a stream that starts on lane 0 and lies in Nyquist zone `zone`,
    with filters of `taps` taps that are good over the share `bandwidth` of the zone. The output
    lines up with the input and is as long.

    The signal is mirrored at both ends. Zeros there would be a step, and the filter would ring.
    """
    if bandwidth is None:
        bandwidth = 0.94 if zone == 1 else 0.88  # a higher zone has two edges to keep clear of
    kernel = native.core.adc_corrector(adc, real, taps, bandwidth, zone)
    delay = kernel.delay()
    margin = -(-max(delay, 1) // adc.lanes) * adc.lanes  # whole lane cycles

    def mirrored(samples: np.ndarray, before: int, after: int) -> np.ndarray:
        return np.pad(samples, (before, after), "reflect", reflect_type="odd")

    def extended() -> Iterator[np.ndarray]:
        tail = None
        for piece in pieces:
            if tail is None:
                tail = piece[:0]
                yield mirrored(piece[: margin + 1], margin, 0)[:margin]
            yield piece
            tail = np.concatenate([tail, piece[-delay - 1 :]])[-delay - 1 :]
        if tail is not None:
            yield mirrored(tail, 0, delay)[len(tail) :]

    yield from streams.without_delay(kernel.process, extended(), margin + delay)


def _rails(recording: Recording) -> dict[str, np.ndarray]:
    limit = native.core.max_tone_record
    if recording.length > limit:
        warnings.warn(f"{recording.paths[0]}: using only its first {limit:,} samples")
    samples = recording.read(limit)
    return {"i": samples.real, "q": samples.imag} if recording.is_complex else {"i": samples}


def _warn_about(capture: Capture) -> None:
    quality = capture.before
    if quality["clipped"]:
        warnings.warn(
            f"{capture.name}: {quality['clipped']:.1%} of the samples are clipped and were left"
            " out; lower the tone's level"
        )
    if 0 < quality["hidden_harmonic"] <= 5:
        warnings.warn(
            f"{capture.name}: harmonic {quality['hidden_harmonic']} falls on an interleaving spur"
            " and counts as mismatch; move the tone a little"
        )


def _warn_about_missing(errors: dict[str, list[float]], lanes: int) -> None:
    missing = [fault for fault in FAULTS if math.isinf(errors[fault][0])]
    if missing == ["skew"]:
        warnings.warn(
            "this tone cannot give the skew, which is left at zero; add a capture of a faster tone"
        )
    elif missing:
        warnings.warn(
            f"this tone cannot give the {' or '.join(missing)}, left at zero; add a strong tone"
            f" away from the multiples of fs/{2 * lanes}"
        )


def calibrate_with_tone(recordings: Sequence[Recording], lanes: int, zone: int = 1) -> Calibration:
    """Each recording must start on lane 0. The rails of complex ones are calibrated apart."""
    estimators: dict[str, Any] = {}
    captures = []
    for recording in recordings:
        name = str(recording.paths[0])
        for rail, samples in _rails(recording).items():
            estimator = estimators.setdefault(rail, native.core.adc_tone(lanes, zone))
            try:
                captures.append(Capture(name, rail, samples, estimator.measure(samples)))
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from None
            _warn_about(captures[-1])

    values = {
        rail: [estimator.values()[fault] for fault in FAULTS]
        for rail, estimator in estimators.items()
    }
    errors = {rail: estimator.standard_errors() for rail, estimator in estimators.items()}
    _warn_about_missing(errors["i"], lanes)
    for capture in captures:
        capture.corrected = np.concatenate(
            list(correct([capture.samples], native.adc(*values[capture.rail]), True, zone))
        )
        edge = min(TAPS // 2, (len(capture.samples) - max(64, 16 * lanes)) // 2)
        capture.after = native.core.adc_tone(lanes, zone).measure(
            capture.corrected[edge : len(capture.corrected) - edge]
        )
    return Calibration(native.adc(*values["i"], *values.get("q", values["i"])), errors, captures)


def calibrate_blind(recordings: Sequence[Recording], lanes: int) -> Calibration:
    """From any wideband signal. The recordings are joined, each starting on lane 0."""
    estimator = native.core.adc_blind(lanes, not recordings[0].is_complex)
    for recording in recordings:
        for piece in recording.pieces(streams.PIECE):
            estimator.process(piece)
        estimator.process(np.zeros(-recording.length % lanes, np.float32))
    status, adc, error = estimator.update()
    if status != "good":
        raise ValueError(f"blind estimation cannot work here: {status}")
    errors = {"gain": [error] * lanes, "skew": [error] * lanes}
    return Calibration(
        adc, {rail: errors for rail in ("iq" if recordings[0].is_complex else "i")}, []
    )


def draw_spectra(capture: Capture, lanes: int) -> Any:
    """A figure of the capture's spectrum in dBc before and after correction, with the places of the
    spurs of `lanes` lanes."""
    from scipy import signal

    figure = plotting.new_figure(8, 5.4)
    figure.suptitle(plotting.literal(capture.name), fontsize=11)
    tone = capture.before["frequency"]
    spurs = np.arange(1, lanes) / lanes + np.array([[0], [tone]])
    panels = figure.subplots(2, sharex=True, sharey=True)
    sides = (
        ("Before", capture.samples, capture.before),
        ("After", capture.corrected, capture.after),
    )
    for axes, color, (name, samples, quality) in zip(panels, plotting.COLORS[1::-1], sides):
        frequency, power = signal.welch(
            samples,
            window="blackmanharris",
            nperseg=min(len(samples), 1 << 14),
            nfft=1 << 16,
            scaling="spectrum",
        )
        level = 10 * np.log10(power / (quality["amplitude"] ** 2 / 2) + 1e-20)
        axes.vlines(
            np.abs(spurs - np.round(spurs)),
            -200,
            10,
            color="0.85",
            linewidth=2,
            label="interleaving spurs",
        )
        axes.plot(frequency, level, color=color, linewidth=0.6)
        axes.set(
            ylabel="dBc", xlim=(-0.005, 0.505), ylim=(10 * np.floor(np.median(level) / 10) - 15, 5)
        )
        axes.set_title(
            "{}: SINAD {sinad_db:.1f} dB, SFDR {sfdr_db:.1f} dB, worst interleaving spur"
            " {worst_spur_dbc:.1f} dBc".format(name, **quality),
            fontsize=10,
        )
    panels[0].legend(fontsize=8, loc="upper right")
    panels[1].set_xlabel("Frequency / sample rate")
    return figure
