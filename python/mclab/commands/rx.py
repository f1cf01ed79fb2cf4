"""mclab rx: decode the 802.11a/g/n or lab frames in a recording, or say why they fail."""

import argparse
import contextlib
import functools
import io
import json
import shutil
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, Optional

from .. import mclab_python as native
from ..files import plotting
from ..files.adc_file import load_adc
from ..files.datatypes import parse_datatype
from ..files.recording import Recording
from ..frames import csi, exports, hints
from ..recordings import calibration, receiving
from . import common

# The format and the width of each. The rows are written as they come, so the widths are fixed.
_COLUMNS = {
    "start": ("d", 10),
    "counter": ("d", 7),
    "rate_mbps": ("g", 9),
    "bytes": ("d", 5),
    "cfo_hz": (".0f", 8),
    "snr_db": (".1f", 6),
    "evm_db": (".1f", 6),
    "errors": ("d", 6),
    "payload": ("s", 0),
}

# By the name in frame_format: the flag, its type, its metavariable and its default.
_SETTINGS: dict[str, tuple[str, Callable[[str], object], str, str]] = {
    "qam": ("--qam", str, "QAM", "4"),
    "code": ("--code", str, "RATE", "none"),
    "fft_size": ("--fft", common.whole, "N", "64"),
    "prefix": ("--cp", common.whole, "N", "16"),
    "active": ("--active", common.whole, "N", "13/16 of the FFT"),
    "training_symbols": ("--training", common.whole, "N", "8"),
    "data_symbols": ("--frame-symbols", common.whole, "N", "100"),
}


def add_frame_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the flags that choose a kind of frame and its shape."""
    kinds = native.core.frame_kinds()
    listed = "; ".join(f"{name}: {kind['summary']}" for name, kind in kinds.items())
    parser.add_argument("--frame", choices=kinds, default="wifi", help=f"{listed} (default: wifi)")
    parser.add_argument(
        "--frame-rate",
        type=common.number,
        metavar="HZ",
        help="the sample rate of the frames themselves (default: 20e6 for 802.11, else the file's)",
    )
    lab = parser.add_argument_group("the lab frame")
    for name, (flag, convert, metavar, default) in _SETTINGS.items():
        lab.add_argument(
            flag, dest=name, type=convert, metavar=metavar, help=f"(default: {default})"
        )


def _shape(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in _SETTINGS if (value := getattr(arguments, name)) is not None}


def _frame_rate(arguments: argparse.Namespace, recording: Recording) -> float:
    own = native.core.frame_kinds()[arguments.frame]["sample_rate"]
    if not (rate := arguments.frame_rate or own or recording.sample_rate):
        raise ValueError("the file states no sample rate; give --sample-rate")
    if rate < 0:
        raise ValueError(f"--frame-rate must be above 0, not {rate:g}")
    return float(rate)


def frame_from(
    arguments: argparse.Namespace, recording: Recording
) -> tuple[native.frame_format, float]:
    """The frame that those flags describe, and its own sample rate in samples/s."""
    kind = native.core.frame_kinds()[arguments.frame]
    given = _shape(arguments)
    for name in given:
        if name not in kind["settings"]:
            warnings.warn(f"{_SETTINGS[name][0]} has no effect with --frame {arguments.frame}")
    return native.frame_format(arguments.frame, **given), _frame_rate(arguments, recording)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    add_frame_arguments(parser)
    parser.add_argument(
        "--plot", metavar="FILE", help="draw the points, the channel and the measurements"
    )
    parser.add_argument("--payloads", action="store_true", help="add each payload, in hexadecimal")
    common.add_json_argument(parser)
    mending = parser.add_argument_group("when no frames come")
    mending.add_argument(
        "--swap-iq", action=argparse.BooleanOptionalAction, help="exchange I and Q, or do not"
    )
    mending.add_argument(
        "--offset",
        type=common.number,
        default=0.0,
        metavar="HZ",
        help="how far the signal lies above the recording's centre",
    )
    mending.add_argument("--auto", action="store_true", help="apply the flags that the hints name")
    export = parser.add_argument_group("export")
    export.add_argument(
        "--pcap", metavar="FILE", help="write a capture for Wireshark; - is the standard output"
    )
    export.add_argument(
        "--csi",
        type=Path,
        metavar="FILE",
        help="write each frame's channel, time, sender and level, as .npz or .npy",
    )
    export.add_argument(
        "--annotate",
        dest="output",
        type=Path,
        metavar="OUT.sigmf-meta",
        help="copy the recording to SigMF, with an annotation for each frame",
    )
    mismatch = parser.add_argument_group("converter mismatch").add_mutually_exclusive_group()
    mismatch.add_argument("--adc", metavar="ADC.json", help="remove this mismatch first")
    mismatch.add_argument(
        "--lanes",
        type=common.whole,
        metavar="L",
        help="estimate it from the recording, and remove it",
    )
    common.add_recording_arguments(parser)


def _mismatch(
    arguments: argparse.Namespace, recording: Recording, frame: native.frame_format, rate: float
) -> Optional[native.adc]:
    if arguments.adc:
        return load_adc(arguments.adc)
    if not arguments.lanes:
        return None
    if not native.core.frame_kinds()[arguments.frame]["trains_lanes"]:
        return calibration.calibrate_blind([recording], arguments.lanes).adc
    tuning = {"offset": arguments.offset, "swap_iq": arguments.swap_iq, "each": lambda facts: None}
    if adc := receiving.receive(recording, frame, rate, lanes=arguments.lanes, **tuning).adc:
        return adc
    raise ValueError("there are too few frames to estimate the mismatch from")


def _open(arguments: argparse.Namespace) -> Recording:
    return common.recording_from(arguments.file, arguments, needs_iq=True)


def _open_as(arguments: argparse.Namespace, datatype: str) -> Recording:
    with contextlib.redirect_stderr(io.StringIO()):  # what it assumes has been said
        return _open(argparse.Namespace(**{**vars(arguments), "format": datatype}))


def _find_hints(arguments: argparse.Namespace, recording: Recording) -> list[hints.Hint]:
    rate = _frame_rate(arguments, recording)
    if not recording.is_complex:
        return []
    given = hints.Reading(
        arguments.frame,
        recording.sample_rate or rate,
        rate,
        arguments.offset,
        bool(arguments.swap_iq),
        _shape(arguments),
    )
    # Only a file that is nothing but samples can have been given the wrong format.
    is_raw = False
    if recording.datatype and len(recording.paths) == 1:
        size = 2 * parse_datatype(recording.datatype)[0].itemsize
        stored = recording.paths[0].stat().st_size - (arguments.header_bytes or 0)
        is_raw = stored // size == recording.length and "sigmf" not in recording.paths[0].suffix
    return hints.find(recording, given, functools.partial(_open_as, arguments) if is_raw else None)


def _apply(arguments: argparse.Namespace, found: list[hints.Hint]) -> list[hints.Hint]:
    """Sets the flags that the hints name, and returns those hints."""
    parser = argparse.ArgumentParser()
    add_arguments(parser)
    for hint in found:
        if hint.flag:
            words = [
                name if value is True else f"{name}={value}" for name, value in hint.flags.items()
            ]
            parser.parse_args([*words, "--", arguments.file], arguments)
    return [hint for hint in found if hint.flag]


class _Listing:
    """Writes the frames as they come: as a table, or as the first entry of a JSON object."""

    def __init__(self, file: IO[str], as_json: bool, payloads: bool) -> None:
        self._file, self._as_json, self._payloads, self._is_first = file, as_json, payloads, True

    def add(self, frame: receiving.Frame) -> None:
        facts = {key: value for key, value in frame.items() if key not in ("channel", "payload")}
        if self._payloads:
            facts["payload"] = frame["payload"].hex()
        if self._as_json:
            self._file.write(f"{'' if self._is_first else ','}\n    {json.dumps(facts)}")
        else:
            columns = {key: form for key, form in _COLUMNS.items() if key in facts}
            if self._is_first:
                print(
                    " CRC",
                    *(key.rjust(n) for key, (_, n) in columns.items()),
                    sep="  ",
                    file=self._file,
                )
            cells = (format(facts[key], form).rjust(n) for key, (form, n) in columns.items())
            print("good" if facts["crc_ok"] else " bad", *cells, sep="  ", file=self._file)
        self._is_first = False


def _summary(counts: dict[str, int], found: list[hints.Hint]) -> Iterator[str]:
    yield (
        "{frames} frames, {crc_errors} with a bad CRC; {lost} lost, {skipped} of other kinds."
        " {preambles} preambles, {bad_headers} with a bad header."
    ).format(**counts)
    if counts["bits"]:
        yield "{bit_errors:,} errors in {bits:,} bits.".format(**counts)
    for hint in found:
        yield f"Hint: {hint.text}" + (f" Give {hint.flag}" if hint.flag else "")
    if any(hint.flag for hint in found):
        yield "--auto applies these flags."


def _check_exports(arguments: argparse.Namespace) -> None:
    if arguments.plot:
        plotting.check_picture_path(arguments.plot)
    if arguments.pcap == "-" and (arguments.json or sys.stdout.isatty()):
        raise ValueError("--pcap - needs the standard output to itself, in a pipe or a file")
    if arguments.output and arguments.output.suffix not in (".sigmf-meta", ".sigmf-data"):
        raise ValueError("--annotate needs a name that ends in .sigmf-meta")
    named = [
        Path(name).resolve()
        for name in (arguments.plot, arguments.pcap, arguments.csi, arguments.output)
        if name
    ]
    if len(set(named)) < len(named):
        raise ValueError("--plot, --pcap, --csi and --annotate each need a file of their own")


def _check_rate(arguments: argparse.Namespace, recording: Recording) -> None:
    rate = _frame_rate(arguments, recording)
    try:
        receiving.rate_ratio(recording, rate)
    except ValueError as error:
        flags = " ".join(hint.flag for hint in _find_hints(arguments, recording) if hint.flag)
        raise ValueError(f"{error}{f'. Frames do decode with {flags}' if flags else ''}") from None


def _decode(
    arguments: argparse.Namespace, recording: Recording, listing: Optional[_Listing]
) -> tuple[receiving.Reception, Optional[native.adc]]:
    frame, rate = frame_from(arguments, recording)
    if arguments.pcap and not native.core.frame_kinds()[arguments.frame]["is_802_11"]:
        raise ValueError(f"--pcap needs 802.11 frames, not --frame {arguments.frame}")
    adc = _mismatch(arguments, recording, frame, rate)
    with contextlib.ExitStack() as stack:
        takers: list[Callable[[receiving.Frame], None]] = [listing.add] if listing else []
        place = exports.Place(recording, rate, arguments.offset, bool(arguments.swap_iq))
        if arguments.pcap:
            takers.append(stack.enter_context(exports.capturing(arguments.pcap, place)))
        if arguments.csi:
            takers.append(stack.enter_context(csi.writing(arguments.csi)))
        if arguments.output:
            fft_size = arguments.frame == "lab" and arguments.fft_size or 64
            takers.append(
                stack.enter_context(exports.annotating(arguments.output, place, fft_size))
            )

        def each(facts: receiving.Frame) -> None:
            for take in takers:
                take(facts)

        with common.progress_bar(recording.length, "S", unit_scale=True) as bar:
            tuning = arguments.offset, bool(arguments.swap_iq)
            found = receiving.receive(recording, frame, rate, adc, 0, bar.update, *tuning, each)
    return found, adc


def run(arguments: argparse.Namespace) -> None:
    _check_exports(arguments)
    recording, applied = _open(arguments), []
    if arguments.auto and (applied := _apply(arguments, _find_hints(arguments, recording))):
        for hint in applied:
            print(f"mclab: {hint.text} Using {hint.flag}", file=sys.stderr)
        recording = _open(arguments)
    _check_rate(arguments, recording)

    # The frames wait on disk, so that an error leaves no half of a listing.
    with tempfile.TemporaryFile("w+") as spool:
        listing = _Listing(spool, arguments.json, arguments.payloads)
        found, adc = _decode(arguments, recording, None if arguments.pcap == "-" else listing)
        counts, advice = found.counts, hints.of_skipped(found.counts)
        if hints.are_needed(counts):
            advice += [
                hint for hint in _find_hints(arguments, recording) if hint.cause != "skipped"
            ]
        if arguments.plot:
            plotting.save_figure(receiving.draw(found), arguments.plot)
        spool.seek(0)
        sys.stdout.write('{\n  "frames": [' if arguments.json else "")
        shutil.copyfileobj(spool, sys.stdout)
    if not arguments.json:
        print(
            *_summary(counts, advice), sep="\n", file=sys.stderr if arguments.pcap == "-" else None
        )
        return
    rest: dict[str, Any] = {
        "counts": counts,
        "hints": [
            {"cause": hint.cause, "text": hint.text, "flag": hint.flag, "applied": hint in applied}
            for hint in applied + advice
        ],
        **({"adc": adc.to_dict()} if adc else {}),
    }
    print("\n  ]," + json.dumps(rest, indent=2, allow_nan=False)[1:])
