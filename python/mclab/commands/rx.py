"""mclab rx: decode the 802.11a/g or lab frames in a recording."""

import argparse
import warnings
from collections.abc import Callable
from typing import Optional

from .. import mclab_python as native
from ..files import plotting
from ..files.adc_file import load_adc
from ..files.recording import Recording
from ..recordings import calibration, receiving
from . import common

_COLUMNS = {
    "start": "d",
    "counter": "d",
    "rate_mbps": "d",
    "bytes": "d",
    "cfo_hz": ".0f",
    "snr_db": ".1f",
    "evm_db": ".1f",
    "errors": "d",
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


def frame_from(
    arguments: argparse.Namespace, recording: Recording
) -> tuple[native.frame_format, float]:
    """The frame that those flags describe, and its own sample rate in samples/s."""
    kind = native.core.frame_kinds()[arguments.frame]
    given = {name: value for name in _SETTINGS if (value := getattr(arguments, name)) is not None}
    for name in given:
        if name not in kind["settings"]:
            warnings.warn(f"{_SETTINGS[name][0]} has no effect with --frame {arguments.frame}")
    rate = arguments.frame_rate or kind["sample_rate"] or recording.sample_rate
    if not rate:
        raise ValueError("the file states no sample rate; give --sample-rate")
    return native.frame_format(arguments.frame, **given), rate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    add_frame_arguments(parser)
    parser.add_argument(
        "--plot", metavar="FILE", help="draw the points, the channel and the measurements"
    )
    parser.add_argument("--payloads", action="store_true", help="add each payload, in hexadecimal")
    common.add_json_argument(parser)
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
    if adc := receiving.receive(recording, frame, rate, lanes=arguments.lanes).adc:
        return adc
    raise ValueError("there are too few frames to estimate the mismatch from")


def _print_frames(found: receiving.Reception) -> None:
    if found.frames:
        columns = {
            key: form
            for key, form in {**_COLUMNS, "payload": "s"}.items()
            if key in found.frames[0]
        }
        common.print_table(
            ["CRC", *columns],
            [
                [
                    "good" if frame["crc_ok"] else "bad",
                    *(format(frame[key], form) for key, form in columns.items()),
                ]
                for frame in found.frames
            ],
        )
    summary = "{frames} frames, {crc_errors} with a bad CRC; {lost} lost, {skipped} of other kinds."
    print(summary.format(**found.counts))
    if found.counts["bits"]:
        print("{bit_errors:,} errors in {bits:,} bits.".format(**found.counts))


def run(arguments: argparse.Namespace) -> None:
    if arguments.plot:
        plotting.check_picture_path(arguments.plot)
    recording = common.recording_from(arguments.file, arguments)
    frame, rate = frame_from(arguments, recording)
    adc = _mismatch(arguments, recording, frame, rate)
    with common.progress_bar(recording.length, "S", unit_scale=True) as bar:
        found = receiving.receive(recording, frame, rate, adc, progress=bar.update)
    for facts in found.frames:
        payload = facts.pop("payload")
        facts.update({"payload": payload.hex()} if arguments.payloads else {})
    if arguments.json:
        common.print_json(
            {
                "frames": found.frames,
                "counts": found.counts,
                **({"adc": adc.to_dict()} if adc else {}),
            }
        )
    else:
        _print_frames(found)
    if arguments.plot:
        plotting.save_figure(receiving.draw(found), arguments.plot)
