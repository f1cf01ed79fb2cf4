"""mclab info: show what a recording holds, and how it was read."""

import argparse
import math
from typing import Any, Optional

from ..files import plotting
from ..files.recording import Recording
from ..files.text import with_prefix
from ..recordings import survey
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--plot", metavar="FILE", help="draw the spectrogram")
    common.add_json_argument(parser)
    common.add_recording_arguments(parser)


def _facts(recording: Recording, levels: survey.Levels) -> dict[str, Any]:
    def dbfs(value: float) -> Optional[float]:
        scale = recording.full_scale
        return 20 * math.log10(value / scale) if value and scale else None

    rate = recording.sample_rate
    return {
        "files": [str(path) for path in recording.paths],
        "kind": recording.kind,
        "datatype": recording.datatype,
        "complex": recording.is_complex,
        "samples": recording.length,
        "sample_rate": rate,
        "seconds": rate and recording.length / rate,
        "frequency": recording.captures[0].frequency,
        "datetime": recording.captures[0].datetime,
        "gaps": recording.gaps(),
        "annotations": len(recording.annotations),
        "description": recording.description,
        "assumed": list(recording.assumed.values()),
        "full_scale": recording.full_scale,
        "rms": levels.rms,
        "rms_dbfs": dbfs(levels.rms),
        "peak": levels.peak,
        "peak_dbfs": dbfs(levels.peak),
        "mean": [levels.mean.real, levels.mean.imag][: 1 + recording.is_complex],
        "clipped": levels.clipped,
        "not_finite": levels.not_finite,
    }


def _print(facts: dict[str, Any]) -> None:
    def level(key: str) -> str:
        decibels = facts[f"{key}_dbfs"]
        return f"{facts[key]:.6g}" + ("" if decibels is None else f" ({decibels:.1f} dBFS)")

    rate, frequency, gaps = facts["sample_rate"], facts["frequency"], facts["gaps"]
    form = [facts["kind"], facts["datatype"], "I and Q" if facts["complex"] else "real"]
    lines = {
        "read as": ", ".join(filter(None, form)),
        "description": "".join(c if c.isprintable() else " " for c in facts["description"]),
        "length": f"{facts['samples']:,} samples" + (f", {facts['seconds']:.6g} s" if rate else ""),
        "sample rate": with_prefix(rate, "S/s") if rate else "not stated",
        "frequency": "not stated" if frequency is None else with_prefix(frequency, "Hz"),
        "recorded": facts["datetime"],
        "gaps": gaps and f"{len(gaps):,}, the first before sample {gaps[0]:,}",
        "annotations": facts["annotations"],
        "rms": level("rms"),
        "peak": level("peak"),
        "mean": ", ".join(f"{value:.4g}" for value in facts["mean"]),
        "clipped": f"{100 * facts['clipped']:.3g}% of the values" if facts["clipped"] else "no",
        "not finite": facts["not_finite"] and f"{facts['not_finite']:,} samples",
    }
    for name, text in lines.items():
        if text:
            print(f"{name:13}{text}")


def run(arguments: argparse.Namespace) -> None:
    if arguments.plot:
        plotting.check_picture_path(arguments.plot)
    recording = common.recording_from(arguments.file, arguments)
    spectrogram = survey.Spectrogram(recording) if arguments.plot else None
    with common.progress_bar(recording.length, "S", unit_scale=True) as bar:
        facts = _facts(recording, survey.measure(recording, spectrogram, bar.update))
    (common.print_json if arguments.json else _print)(facts)
    if spectrogram:
        plotting.save_figure(survey.draw(recording, spectrogram), arguments.plot)
