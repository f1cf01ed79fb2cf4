"""Analyzes a recording or an array."""

import dataclasses
import itertools
import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Optional, Union

import numpy as np

from .. import mclab_python as native
from ..files.atomic import write_text
from ..files.recording import Recording
from ..files.samples import open_recording
from ..files.text import AnyPath
from ..recordings import receiving
from . import findings, limits, twin
from .description import load_signal

Signal = Union[str, "os.PathLike[str]", native.frame_format, native.ofdm_signal]


class NoFrames(ValueError):
    """The signal holds no frame that could be analyzed."""


class Analysis(dict[str, Any]):
    """What `mclab analyze --json` prints: the findings of the sender that sent the most, and under
    "senders" those of all. Each method's `sender` counts in that list, from 0."""

    def __init__(
        self, senders: list[findings.Report], series: list[findings.Report], faults: list[Any]
    ) -> None:
        super().__init__({"format": "mclab-analysis", "version": 1, **senders[0]}, senders=senders)
        self.series, self._faults = series, faults

    def twin(self, sender: int = 0) -> dict[str, Any]:
        """The measured radio, as keyword arguments for `mclab.ber`."""
        return twin.scenario_of(self["senders"][sender], self.series[sender]["channel"])

    def write_twin(self, path: AnyPath, sender: int = 0) -> None:
        """The same as a scenario file."""
        write_text(path, twin.scenario_text(self.twin(sender), self["senders"][sender]["evm_db"]))

    def write_report(self, path: AnyPath, title: str = "A signal") -> None:
        """Writes one HTML page with the tables and the plots."""
        from . import report  # needs Matplotlib, which is slow to load

        write_text(path, report.page(title, self["senders"], self.series))

    def corrected_pieces(
        self, pieces: Iterable[np.ndarray], sender: int = 0
    ) -> Iterator[np.ndarray]:
        """The analyzed stream, from its first sample on, without the receiver's own faults."""
        faults, done = self._faults[sender], 0
        held = np.zeros(faults.margin, np.complex64)
        for piece in itertools.chain(pieces, [held]):
            held = np.concatenate([held, piece])
            yield (out := faults.remove(done, held))
            held, done = held[len(out) :], done + len(out)

    def correct(self, samples: np.ndarray, sender: int = 0) -> np.ndarray:
        """The analyzed samples without the receiver's IQ imbalance, DC and interleaving."""
        return np.concatenate([*self.corrected_pieces([np.asarray(samples)], sender)])


def _as_recording(source: Any, sample_rate: Optional[float]) -> Recording:
    if isinstance(source, (str, os.PathLike)):
        return open_recording(source, sample_rate=sample_rate, needs_iq=True)
    if isinstance(source, Recording):
        return dataclasses.replace(source, sample_rate=sample_rate or source.sample_rate)
    samples = np.asarray(source)
    if samples.ndim != 1 or not np.iscomplexobj(samples):
        raise ValueError("give a file's name, or one row of complex samples")

    def pieces(size: int) -> Iterator[np.ndarray]:
        return (samples[first : first + size] for first in range(0, len(samples), size))

    return Recording([], len(samples), True, pieces, sample_rate)


def _as_signal(signal: Signal) -> Union[native.frame_format, native.ofdm_signal]:
    if not isinstance(signal, (str, os.PathLike)):
        return signal
    return (
        native.frame_format(signal) if signal in native.core.frame_kinds() else load_signal(signal)
    )


def analyze(
    source: Union[AnyPath, Recording, np.ndarray],
    signal: Signal = "wifi",
    sample_rate: Optional[float] = None,
    *,
    frame_rate: Optional[float] = None,
    offset: float = 0,
    swap_iq: bool = False,
    depth: int = 1 << 17,
    progress: Callable[[int], object] = lambda samples: None,
) -> Analysis:
    """Splits the error of the OFDM frames in a file or an array among its causes.

        mclab.analyze("capture.sigmf-meta")["causes"]["phase_noise"]

    `signal` is "wifi", "wifi-n", "lab", a `frame_format`, or a description as for `load_signal`.
    `frame_rate` is the frames' own sample rate, where the recording has another, and `offset` how
    many Hz they lie above its centre. `depth` is the size of the sample that is fitted, in FFT
    bins. Raises ValueError if there are no frames.
    """
    recording, frames = _as_recording(source, sample_rate), _as_signal(signal)
    kind = (
        native.core.frame_kinds()[native.core.kind_of(frames)]
        if isinstance(frames, native.frame_format)
        else {}
    )
    rate = frame_rate or kind.get("sample_rate") or recording.sample_rate
    if not rate:
        raise ValueError("the sample rate is not known; give it with --sample-rate or sample_rate")
    kernel = native.core.analyzer(frames, depth)
    for piece in receiving.stretches(recording, rate, None, progress, offset, swap_iq):
        kernel.interrupt() if piece is None else kernel.process(piece)
    kernel.interrupt()
    if not (found := kernel.diagnose(rate)):
        raise NoFrames("no frame was found that could be analyzed")
    senders = [findings.explain(report) for report, _ in found]
    if kind.get("sample_rate"):  # only 802.11 has a rate of its own
        tuned = recording.captures[0].frequency
        for sender, (report, _) in zip(senders, found):
            sender["limits"] = limits.wifi_checks(report, tuned and tuned + offset)
    ratio = receiving.rate_ratio(recording, rate)
    if ratio != 1 or offset:
        for sender in senders:
            sender["cautions"].append(
                "The recording was resampled or shifted first. A converter's interleaving, and"
                " after a shift the receiver's IQ imbalance, then count as noise or spurs."
            )
    faults = [it if ratio == 1 else it.resampled(float(ratio)) for _, it in found]
    return Analysis(senders, [report["series"] for report, _ in found], faults)
