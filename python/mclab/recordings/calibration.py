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
from .alignment import Estimate, align

FAULTS = ("gain", "skew", "offset")
TAPS = 65  # a file can afford the longest filter
_FEWEST_CYCLES = 3  # the fit needs two, and this leaves it a margin
_POOR_SINAD_DB = 15  # under 2.2 effective bits, which no working converter has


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
    if gaps := [gap for gap in recording.gaps() if gap < limit]:
        warnings.warn(f"{recording.paths[0]}: using only the {gaps[0]:,} samples before its gap")
        limit = gaps[0]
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


def _measure(estimator: Any, name: str, samples: np.ndarray) -> dict[str, float]:
    try:
        return dict(estimator.measure(samples))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _tone_estimate(name: str, rails: dict[str, np.ndarray], lanes: int, zone: int) -> Estimate:
    values, errors = [], []
    for samples in rails.values():
        _measure(estimator := native.core.adc_tone(lanes, zone), name, samples)
        values += [estimator.values()[fault] for fault in FAULTS]
        errors += [estimator.standard_errors()[fault] for fault in FAULTS]
    return Estimate(name, np.array(values), np.array(errors))


def _check_correction(capture: Capture, adc: native.adc, zone: int) -> None:
    """Corrects the capture and measures it again, which is the test of the whole calibration."""
    capture.corrected = np.concatenate(list(correct([capture.samples], adc, True, zone)))
    edge = min(TAPS // 2, (len(capture.samples) - max(64, 16 * adc.lanes)) // 2)
    # The ends, where the filter lacks samples, are left out unless the tone needs them.
    edge *= capture.before["frequency"] * (len(capture.samples) - 2 * edge) > _FEWEST_CYCLES
    capture.after = _measure(
        native.core.adc_tone(adc.lanes, zone),
        f"{capture.name}, once corrected",
        capture.corrected[edge : len(capture.corrected) - edge],
    )
    before, after = capture.before["sinad_db"], capture.after["sinad_db"]
    if after < before - 1:
        warnings.warn(
            f"{capture.name}: correction lowers the SINAD from {before:.1f} to {after:.1f} dB; "
            "the tone may be too near the edge of its zone, or in another --zone"
        )
    elif after < _POOR_SINAD_DB:
        warnings.warn(
            f"{capture.name}: the SINAD is only {after:.1f} dB after correction, so this is no "
            "clean tone; check --lanes, and with `mclab info` how the file was read"
        )


def calibrate_with_tone(recordings: Sequence[Recording], lanes: int, zone: int = 1) -> Calibration:
    """Lane 0 is that of the first recording's first sample, and the others are aligned to it. The
    rails of complex ones are calibrated apart."""
    records = [(str(recording.paths[0]), _rails(recording)) for recording in recordings]
    shifts, widening = [0], 1.0
    if len(records) > 1:
        shifts, widening = align([_tone_estimate(*record, lanes, zone) for record in records])
    estimators = {rail: native.core.adc_tone(lanes, zone) for rail in records[0][1]}
    captures = []
    for (name, rails), shift in zip(records, shifts):
        for rail, samples in rails.items():
            quality = _measure(estimators[rail], name, samples[shift:])
            captures.append(Capture(name, rail, samples[shift:], quality))
            _warn_about(captures[-1])

    values, errors = {}, {}
    for rail, estimator in estimators.items():
        values[rail] = [estimator.values()[fault] for fault in FAULTS]
        errors[rail] = {
            fault: [widening * error for error in row]
            for fault, row in estimator.standard_errors().items()
        }
    _warn_about_missing(errors["i"], lanes)
    for capture in captures:
        _check_correction(capture, native.adc(*values[capture.rail]), zone)
    return Calibration(native.adc(*values["i"], *values.get("q", values["i"])), errors, captures)


def _blind(recordings: Sequence[Recording], shifts: Sequence[int], lanes: int) -> Any:
    """The status, the faults and their standard error, from the recordings joined."""
    estimator = native.core.adc_blind(lanes, not recordings[0].is_complex)
    for recording, shift in zip(recordings, shifts):
        for piece in streams.without_delay(np.asarray, recording.pieces(streams.PIECE), shift):
            estimator.process(piece)
        estimator.process(np.zeros((shift - recording.length) % lanes, np.float32))
    return estimator.update()


def _blind_estimate(recording: Recording, lanes: int) -> Estimate:
    status, adc, error = _blind([recording], [0], lanes)
    faults = adc.to_dict()
    values = np.array([faults[rail][fault] for rail in "iq" for fault in ("gain", "skew")])
    errors = np.full(values.shape, error if status == "good" else math.inf)
    return Estimate(str(recording.paths[0]), values, errors)


def calibrate_blind(recordings: Sequence[Recording], lanes: int) -> Calibration:
    """From any wideband signal. A recording that is too short to show which lane it starts on is
    taken to start on lane 0."""
    shifts, widening = [0], 1.0
    if len(recordings) > 1:
        shifts, widening = align([_blind_estimate(recording, lanes) for recording in recordings])
    status, adc, error = _blind(recordings, shifts, lanes)
    if status != "good":
        raise ValueError(f"blind estimation cannot work here: {status}")
    errors = {"gain": [widening * error] * lanes, "skew": [widening * error] * lanes}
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
