"""Why a recording gives few frames, or none.

A cause that a flag can mend is named only once decoding an excerpt with that flag has succeeded.
The others are measured.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Optional

import numpy as np

from .. import mclab_python as native
from ..files.recording import Recording
from ..recordings.receiving import LOWEST_RATE
from . import symptoms
from .symptoms import Excerpt

_FORMATS = "ci16_le cf32_le ci8 cu8 ci16_be cf32_be cu16_le cu16_be ci32_le ci32_be cf64_le cf64_be"
_USUAL_RATES = 1e6 * np.array([23.04, 28.8, 30.72, 100 / 3, 46.08, 61.44, 122.88, 245.76])
_OCCUPIED = 53 / 64  # the share of their own sample rate that frames fill

# The SNR of a carrier in dB at which one frame in ten fails, by the rate in Mb/s, without echoes.
_NEEDED_SNR = {6: 1, 9: 3, 12: 4, 18: 6, 24: 9, 36: 13, 48: 17, 54: 18, 65: 20}

_SKIPPED = {
    "skipped_n_40_mhz": "802.11n at 40 MHz",
    "skipped_n_streams": "802.11n with several streams or space-time coding",
    "skipped_n_ldpc": "802.11n with the LDPC code",
    "skipped_n_sounding": "802.11n for sounding",
    "skipped_ac": "802.11ac",
    "skipped_ax": "802.11ax or later",
}


@dataclass(frozen=True)
class Hint:
    """A cause, a sentence about it, and the flags of `mclab rx` that mend it, if any do."""

    cause: str
    text: str
    flags: Mapping[str, Any] = field(default_factory=dict)  # True for one without a value

    @property
    def flag(self) -> Optional[str]:
        """The flags as they are typed."""
        words = []
        for name, value in self.flags.items():
            text = f"{value / 1e6:.8g}e6" if isinstance(value, float) else value
            words += [name] if value is True else [name, text]
        return " ".join(words) or None


@dataclass(frozen=True)
class Reading:
    """A way to read a recording. The rates and the offset are in Hz."""

    kind: str
    sample_rate: float
    frame_rate: float
    offset: float = 0.0
    swap_iq: bool = False
    shape: Mapping[str, Any] = field(default_factory=dict)  # of the lab frame
    datatype: Optional[str] = None  # if it is not the recording's own


@dataclass(frozen=True)
class _Trial:
    reading: Reading
    frames: list[dict[str, Any]]
    counts: dict[str, int]

    @property
    def score(self) -> tuple[int, int, float]:
        """Good CRCs count first, then headers. Noise can pass for one 802.11 header, hardly for
        three. Last comes the EVM."""
        headers = self.counts["preambles"] - self.counts["bad_headers"]
        if self.reading.kind != "lab" and headers < 3:
            headers = 0
        evm = np.median([frame["evm_db"] for frame in self.frames] or [0])
        return sum(frame["crc_ok"] for frame in self.frames), headers, -float(evm)

    def beats(self, other: "_Trial") -> bool:
        (good, headers, _), (other_good, other_headers, _) = self.score, other.score
        return good > 1.2 * other_good or not other_good and headers > 2 * other_headers


def _try(excerpt: Excerpt, reading: Reading) -> _Trial:
    receiver = native.core.burst_receiver(
        native.frame_format(reading.kind, **reading.shape), reading.frame_rate
    )
    if reading.sample_rate < LOWEST_RATE * reading.frame_rate:
        return _Trial(reading, [], receiver.counts())
    samples = excerpt.tuned(
        reading.frame_rate / reading.sample_rate,
        reading.offset / reading.sample_rate,
        reading.swap_iq,
    )
    frames = receiver.process(samples) + receiver.finish()
    return _Trial(reading, frames, receiver.counts())


def _tunings(excerpt: Excerpt, given: Reading, thorough: bool) -> Iterator[Reading]:
    """The sample rates and offsets that the spectrum suggests, with I and Q either way round."""
    centre, width = excerpt.band()
    guess = _OCCUPIED * given.frame_rate / width
    # The width is good to a few percent, and a radio's rate is a round number.
    step = given.frame_rate / 40 * 2 ** max(0, math.floor(math.log2(guess / given.frame_rate)))
    rounds = step * (round(guess / step) + np.arange(-4, 5))
    near = [
        r for r in {*rounds, *_USUAL_RATES} if abs(r / guess - 1) < 0.08 and r >= given.frame_rate
    ]
    near.sort(key=lambda rate: abs(rate - guess))
    for swap_iq in (given.swap_iq, not given.swap_iq):
        reading, seen = replace(given, swap_iq=swap_iq), -centre if swap_iq else centre
        yield reading
        for rate in dict.fromkeys(
            [given.sample_rate, given.frame_rate, *near[: 8 if thorough else 3]]
        ):
            offset = seen * rate if abs(seen * rate) > given.frame_rate / 20 else 0
            yield replace(reading, sample_rate=float(rate), offset=float(offset))
        # Other signals may have misled that. These steps are within the receiver's own search.
        reach = min(16, int(4 * given.sample_rate / given.frame_rate)) if thorough else 0
        for place in range(-reach, reach + 1):
            yield replace(reading, offset=place * given.frame_rate / 8)


def _best(excerpt: Excerpt, given: Reading, thorough: bool) -> _Trial:
    kinds = [given.kind, "wifi-n" if given.kind == "lab" else "lab"]
    trials = []
    for kind in kinds[: 2 if thorough else 1]:
        # The lab frame has the recording's own rate, unless it was given one.
        own = native.core.frame_kinds()[kind]["sample_rate"] or given.sample_rate
        first = given if kind == given.kind else replace(given, kind=kind, frame_rate=own, shape={})
        readings = {repr(one): one for one in _tunings(excerpt, first, thorough)}.values()
        trials += [_try(excerpt, one) for one in readings]
        if any(trial.score[0] for trial in trials):
            break
    # The first that is nearly the best changes least.
    top = max(trials, key=lambda trial: trial.score)
    return next(
        (t for t in trials if t.score[:2] >= top.score[:2] and t.score[2] > top.score[2] - 1), top
    )


def _polished(excerpt: Excerpt, trial: _Trial, given: Reading) -> _Trial:
    """Centres the offset that was found, and looks for a lab frame's constellation and code."""
    reading = trial.reading
    if trial.frames and reading.offset != given.offset:
        exact = reading.offset + np.median([frame["cfo_hz"] for frame in trial.frames])
        step = reading.frame_rate / 40
        centred = _try(excerpt, replace(reading, offset=float(step * round(exact / step))))
        trial = trial if trial.beats(centred) else centred
    if reading.kind == "lab" and trial.frames and not trial.score[0]:
        for qam in ("2", "4", "16", "64", "256", "1024"):
            for code in ("none", "1/2", "2/3", "3/4", "5/6", "7/8"):
                shape = {**reading.shape, "qam": qam, "code": code}
                other = _try(excerpt, replace(trial.reading, shape=shape))
                if other.counts["bit_errors"] < 0.1 * other.counts["bits"] and (
                    trial.counts["bit_errors"] > 0.3 * trial.counts["bits"]
                ):
                    return other
    return trial


def _differences(given: Reading, found: Reading) -> Iterator[Hint]:
    if found.datatype:
        text = f"The samples are stored as {found.datatype}."
        yield Hint("format", text, {"--format": found.datatype})
    if found.swap_iq != given.swap_iq:
        if found.swap_iq:
            yield Hint(
                "swapped", "I and Q are swapped, or the spectrum is mirrored.", {"--swap-iq": True}
            )
        else:
            yield Hint("swapped", "I and Q were not swapped.", {"--no-swap-iq": True})
    if found.sample_rate != given.sample_rate:
        text = (
            f"The sample rate is {found.sample_rate / 1e6:g} MS/s, not {given.sample_rate / 1e6:g},"
            " unless the frames have a --frame-rate of"
            f" {found.frame_rate * given.sample_rate / found.sample_rate / 1e6:.4g} MS/s."
        )
        yield Hint("sample_rate", text, {"--sample-rate": found.sample_rate})
    if found.offset != given.offset:
        side = "above" if found.offset > 0 else "below"
        place = f"{abs(found.offset) / 1e6:g} MHz {side}" if found.offset else "at"
        text = f"The signal lies {place} the centre of the recording."
        yield Hint("off_centre", text, {"--offset": found.offset})
    if found.kind != given.kind:
        text = (
            f"These are frames of another kind: {native.core.frame_kinds()[found.kind]['summary']}."
        )
        yield Hint("frame", text, {"--frame": found.kind})
    if shape := {
        f"--{key}": value for key, value in found.shape.items() if given.shape.get(key) != value
    }:
        yield Hint("frame", "The lab frames have another constellation or code.", shape)


def are_needed(counts: Mapping[str, int]) -> bool:
    """True if a receiver found nothing, or over a fifth of what it should have read failed."""
    failed = counts["crc_errors"] + counts["bad_headers"] + counts["lost"]
    return not counts["preambles"] or 4 * failed > counts["frames"] - counts["crc_errors"]


def of_skipped(counts: Mapping[str, int]) -> list[Hint]:
    """What a receiver's counts say of frames that it does not read."""
    found = [
        Hint("skipped", f"{counts[key]:,} frames are {name}, which this receiver does not read.")
        for key, name in _SKIPPED.items()
        if key in counts
    ]
    if n := counts.get("skipped_n"):
        found.insert(0, Hint("skipped", f"{n:,} frames are 802.11n.", {"--frame": "wifi-n"}))
    return found


def _failures(trial: _Trial) -> Iterator[Hint]:
    """Of frames that were found, and came with a bad CRC."""
    bad = [frame for frame in trial.frames if not frame["crc_ok"]]
    if not bad:
        return
    snr, evm = (float(np.median([frame[key] for frame in bad])) for key in ("snr_db", "evm_db"))
    if "rate_mbps" not in bad[0]:
        if trial.counts["bit_errors"] > 0.3 * trial.counts["bits"] and snr > 8:
            yield Hint("frame", "The headers are good but not the data: check --frame-symbols.")
        return
    rate = sorted(frame["rate_mbps"] for frame in bad)[len(bad) // 2]
    needed = np.interp(rate, list(_NEEDED_SNR), list(_NEEDED_SNR.values()))
    if snr < needed + 3:  # the estimate's error, and mild echoes
        text = (
            f"There is too little signal: the bad frames have an SNR of {snr:.0f} dB, and"
            f" {rate:g} Mb/s"
            f" needs {needed:.0f} dB, or more with echoes. Raise the gain, or move closer."
        )
        yield Hint("weak", text)
    else:
        text = (
            f"The bad frames have enough signal, at an SNR of {snr:.0f} dB, but an EVM of"
            f" {evm:.0f} dB:"
            " they are distorted, fade or collide. See mclab analyze."
        )
        yield Hint("distorted", text)


def _measured(excerpt: Excerpt, trial: _Trial) -> Iterator[Hint]:
    """The causes that no flag mends."""
    reading = trial.reading
    if 1 < (n_values := len(np.unique(excerpt.samples.real))) < 8:
        text = f"There is too little signal: I takes only {n_values} values. Raise the gain."
        yield Hint("weak", text)
    elif (share := symptoms.clipped_share(excerpt.samples)) > 0.01:
        text = (
            f"The signal is clipped: {share:.0%} of its samples are at the limit. Lower the gain."
        )
        yield Hint("clipping", text)
    elif trial.frames:
        yield from _failures(trial)
    elif symptoms.has_barker_code(excerpt, reading.sample_rate):
        text = (
            "The signal is 802.11b, which is not OFDM. Record at 5 GHz, or turn off the"
            " sender's b rates."
        )
        yield Hint("802.11b", text)
    elif trial.counts["bad_headers"] >= 2:
        text = (
            "There are preambles, but no header can be read: too little signal, or another"
            " kind of frame."
        )
        yield Hint("weak", text)
    elif trial.counts["preambles"]:
        return
    elif symptoms.is_only_noise(excerpt):
        text = (
            "There is too little signal: nothing stands above the noise. Check the antenna,"
            " the frequency and the gain."
        )
        yield Hint("weak", text)
    else:
        text = "There is a signal, but no preamble of a known kind in it. See mclab info --plot."
        yield Hint("unknown", text)


def find(
    recording: Recording, given: Reading, reopen: Optional[Callable[[str], Recording]] = None
) -> list[Hint]:
    """Looks for what keeps the frames of `recording` from decoding. For a file without a header,
    `reopen` reads it as another datatype."""
    excerpt = Excerpt(recording)
    trial = _try(excerpt, given)
    if are_needed(trial.counts):
        best, in_excerpt = _best(excerpt, given, thorough=True), excerpt
        for datatype in _FORMATS.split() if reopen and not best.score[0] else ():
            assert reopen
            if datatype != recording.datatype and (other := Excerpt.of(reopen, datatype)):
                tried = _best(other, replace(given, datatype=datatype), thorough=False)
                if tried.score[:2] > (0, 0) and tried.score > best.score:
                    best, in_excerpt = tried, other
        if best.beats(trial):
            trial, excerpt = best, in_excerpt
        trial = _polished(excerpt, trial, given)
    found = [*_differences(given, trial.reading), *of_skipped(trial.counts)]
    if are_needed(trial.counts):
        found += _measured(excerpt, trial)
    return found
